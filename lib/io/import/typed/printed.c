/* A printed matrix may have a banner with its shape, a common factor, labels on its rows and
 * columns, and dots for zeros. A wide one is cut into panels of columns, one below the other. Every
 * shape and label is checked against the numbers, so a copy with a part missing is refused. */
#include "io/import/typed/printed.h"

#include "base/bounds.h"
#include "io/import/text/headings.h"
#include "io/import/typed/expression.h"

#include <ctype.h>
#include <stdlib.h>

#define JULIA_ZERO "\xE2\x8B\x85"

enum line_kind {
    LINE_OTHER,
    LINE_JULIA_BANNER,  /* 2×3 Matrix{Float64}: */
    LINE_R_BANNER,      /* 2 x 3 sparse Matrix of class "dgCMatrix" */
    LINE_SPARSE_BANNER, /* Compressed Column Sparse (rows = 2, cols = 3, nnz = 1 [17%]) */
    LINE_FACTOR,        /* 1.0e+03 * */
    LINE_COLUMNS,       /* Columns 1 through 8 */
    LINE_R_COLUMNS,     /* [,1] [,2] */
    LINE_R_ROW,         /* [1,] 0.5 2 */
    LINE_R_VECTOR,      /* [1] 0.5 2 */
};

struct line {
    enum line_kind kind;
    size_t number[3]; /* the whole numbers in its pattern */
    struct cell factor;
};

struct printed {
    struct builder *out;
    struct input *input;
    struct error *err;
    struct row row;
    struct line banner;
    bool has_factor, has_labels;
    size_t panel_rows, panel_cols; /* the rows so far in this panel, and its width or 0 */
};

/* Returns what follows the pattern at the start of `c`, or NULL. In the pattern, a space stands for
 * any blanks or none, and # for a whole number, which is stored. */
static const char *match(const char *c, const char *pattern, size_t *numbers) {
    for (c = skip_blanks(c); *pattern; pattern++) {
        char *end;
        if (*pattern == ' ') {
            c = skip_blanks(c);
        } else if (*pattern == '#' && isdigit((unsigned char)*c)) {
            *numbers++ = strtoul(c, &end, 10);
            c = end;
        } else if (*pattern == '#' || *c++ != *pattern) {
            return NULL;
        }
    }
    return c;
}

static bool is_all(const char *rest) {
    return rest && !rest[strspn(rest, " \t:")];
}

static bool is_followed_by_numbers(const char *rest) {
    return rest && isblank((unsigned char)*rest) && *skip_blanks(rest) &&
           !strchr("*/;'[%", *skip_blanks(rest));
}

static bool find_factor(struct cell *factor, const char *text) {
    const char *older = match(text, "Common scale factor is ", NULL);
    const char *c = older ? older : skip_blanks(text);
    *factor = (struct cell){c, strcspn(c, " \t*")};
    c += factor->length;
    return cell_fits(*factor, PLAIN_POINT) && is_all(older ? c : match(c, "*", NULL));
}

static struct line classify(const char *text) {
    struct line l = {LINE_OTHER, {1, 1}};
    size_t *n = l.number;
    if (strchr(text, '{') && match(text, "#-element", n))
        return (struct line){LINE_JULIA_BANNER, {n[0], 1}};
    const char *rest = match(text, "#\xC3\x97#", n);
    if (rest && *rest == ' ' && strchr(rest, '{'))
        l.kind = LINE_JULIA_BANNER;
    else if (strstr(text, "Matrix of class") && match(text, "# x #", n))
        l.kind = LINE_R_BANNER;
    else if (match(text, "Compressed Column Sparse (rows = #, cols = #, nnz = #", n))
        l.kind = LINE_SPARSE_BANNER;
    else if (find_factor(&l.factor, text))
        l.kind = LINE_FACTOR;
    else if (is_all(match(text, "Columns # through #", n)) ||
             is_all(match(text, "Columns # and #", n)) || is_all(match(text, "Columns # to #", n)))
        l.kind = LINE_COLUMNS;
    else if (is_all(match(text, "Column #", n)))
        l = (struct line){LINE_COLUMNS, {n[0], n[0]}};
    else if (match(text, "[,#]", n))
        l.kind = LINE_R_COLUMNS;
    else if (is_followed_by_numbers(match(text, "[#,]", n)))
        l.kind = LINE_R_ROW;
    else if (is_followed_by_numbers(match(text, "[#]", n)))
        l.kind = LINE_R_VECTOR;
    return l;
}

/* A command may stand above what it printed. */
static bool is_prompt(const char *text) {
    size_t count;
    return match(text, ">", NULL) || match(text, "julia>", NULL) ||
           match(text, "octave:#>", &count);
}

/* A lone "Column 1" is a spreadsheet's header, since no program would cut a matrix so. */
bool printed_detect(const struct input *input) {
    bool above_numbers = true;
    for (size_t k = 0; k < input->sampled; k++) {
        const char *text = input->sample[k].text;
        const struct line line = above_numbers ? classify(text) : (struct line){LINE_OTHER};
        if (line.kind == LINE_FACTOR)
            return k + 1 == input->sampled || !typed_opens(input->sample[k + 1].text);
        if (line.kind != LINE_OTHER && (line.kind != LINE_COLUMNS || line.number[1] > 1))
            return true;
        const char *dot = strstr(text, JULIA_ZERO); /* but not in a unit, such as N⋅m */
        if (dot && (dot == text || dot[-1] == ' ') && strchr(" ", dot[strlen(JULIA_ZERO)]) &&
            !line_begins_with_word(text))
            return true;
        if (typed_opens(text))
            break;
        above_numbers = above_numbers && line_begins_with_word(text);
    }
    return false;
}

static bool end_panel(struct printed *p) {
    struct decimals *m = &p->out->matrix;
    if (p->panel_rows == 0 && p->panel_cols == 0)
        return true;
    if (p->panel_rows == 0 || (m->cols > 0 && p->panel_rows != m->rows))
        return FAIL_INPUT(
            p->err, "the matrix is ragged or truncated: the columns from %zu on have %zu rows",
            m->cols + 1, p->panel_rows);
    m->rows = p->panel_rows;
    m->cols += p->panel_cols;
    p->panel_rows = p->panel_cols = 0;
    return true;
}

static bool expect_label(const struct printed *p, const char *what, size_t found, size_t expected) {
    return found == expected ||
           FAIL_INPUT(p->err,
                      "the label says %s %zu where %s %zu is due: a part is missing or "
                      "repeated",
                      what, found, what, expected);
}

static bool begin_panel(struct printed *p, size_t first, size_t width) {
    if (!end_panel(p) || !expect_label(p, "column", first, p->out->matrix.cols + 1))
        return false;
    p->panel_cols = width;
    return true;
}

static bool put_cell(const struct printed *p, size_t i, size_t j, struct cell cell) {
    if (i >= MAX_DIMENSION || j >= MAX_DIMENSION)
        return FAIL_INPUT(p->err, "the matrix is past the limit of %d rows or columns",
                          MAX_DIMENSION);
    if (cell_is(cell, JULIA_ZERO) || (p->banner.kind == LINE_R_BANNER && cell_is(cell, ".")))
        cell = (struct cell){"0", 1};
    return builder_put(p->out, i, j, cell, PLAIN_POINT, KEEP_SIGNS, p->err);
}

static bool take_row(struct printed *p, bool labelled) {
    const size_t width = p->row.count - labelled;
    for (size_t j = 0; j < width; j++)
        if (!put_cell(p, p->panel_rows, p->out->matrix.cols + j, p->row.cells[labelled + j]))
            return false;
    if (width == 0 || (p->panel_cols && width != p->panel_cols))
        return FAIL_INPUT(p->err, "the matrix is ragged: the row has %zu numbers instead of %zu",
                          width, p->panel_cols);
    p->panel_cols = width;
    p->panel_rows++;
    return true;
}

/* Octave lists a sparse matrix by its entries: (1, 2) -> 0.5 */
static bool take_entry(struct printed *p) {
    size_t place[2];
    const char *value = match(p->input->line, "(#, #) -> ", place);
    if (!value || place[0] - 1 >= p->banner.number[0] || place[1] - 1 >= p->banner.number[1])
        return FAIL_INPUT(p->err, "'%.40s' is not an entry of the sparse matrix", p->input->line);
    row_split(&p->row, value, SEPARATOR_TAB);
    return put_cell(p, place[0] - 1, place[1] - 1, p->row.cells[0]);
}

/* R repeats the names of columns above each panel, whose rows then all have labels. */
static bool take_other(struct printed *p) {
    const char *text = p->input->line;
    const bool begun = p->out->cells > 0, begins_with_word = line_begins_with_word(text);
    if (p->banner.kind == LINE_SPARSE_BANNER)
        return take_entry(p);
    if (p->has_labels && p->panel_cols > 0 && p->row.count == p->panel_cols + 1)
        return take_row(p, true);
    const struct census census = row_census(&p->row, 0);
    if (p->banner.kind == LINE_R_BANNER && begins_with_word && census.of[CELL_WORD] < p->row.count)
        return take_row(p, true);
    if (begun ? (p->has_labels || p->banner.kind == LINE_R_BANNER) &&
                    census.of[CELL_WORD] == p->row.count
              : is_prompt(text) || line_is_title(text)) {
        input_note_skipped(p->input, begun ? HEADING_HEADER : HEADING_TITLE);
        return !begun || end_panel(p);
    }
    return take_row(p, false);
}

static bool take_line(struct printed *p) {
    const struct line line = classify(p->input->line);
    const size_t first = line.number[0];
    row_split(&p->row, p->input->line, SEPARATOR_SPACE);
    switch (line.kind) {
    case LINE_OTHER:
        return take_other(p);
    case LINE_COLUMNS:
        return begin_panel(p, first, line.number[1] - first + 1);
    case LINE_R_COLUMNS:
        p->has_labels = true;
        return begin_panel(p, first, p->row.count);
    case LINE_R_ROW:
        p->has_labels = true;
        return expect_label(p, "row", first, p->panel_rows + 1) && take_row(p, true);
    case LINE_R_VECTOR:
        return begin_panel(p, first, 0) && take_row(p, true);
    default:
        break;
    }
    if (p->out->cells > 0 ||
        (line.kind == LINE_FACTOR ? p->has_factor : p->banner.kind != LINE_OTHER))
        return FAIL_INPUT(p->err, "'%.40s' follows the matrix; a file holds only one",
                          skip_blanks(p->input->line));
    if (line.kind != LINE_FACTOR) {
        p->banner = line;
        return true;
    }
    p->has_factor = true;
    cell_spell(&p->out->factor, line.factor, PLAIN_POINT);
    return true;
}

static bool check_banner(const struct printed *p) {
    struct decimals *m = &p->out->matrix;
    const size_t *says = p->banner.number;
    if (p->banner.kind != LINE_SPARSE_BANNER)
        return p->banner.kind == LINE_OTHER || (m->rows == says[0] && m->cols == says[1]) ||
               FAIL_INPUT(p->err, "the banner says %zu x %zu, but the numbers are %zu x %zu",
                          says[0], says[1], m->rows, m->cols);
    if (says[0] > MAX_DIMENSION || says[1] > MAX_DIMENSION)
        return FAIL_INPUT(p->err, "the matrix is past the limit of %d rows or columns",
                          MAX_DIMENSION);
    m->rows = says[0];
    m->cols = says[1];
    return (p->out->cells == says[2] && p->panel_rows == 0) ||
           FAIL_INPUT(p->err, "the banner says %zu entries, but there are %zu", says[2],
                      p->out->cells);
}

bool printed_read(struct builder *out, struct input *input, struct error *err) {
    struct printed p = {.out = out, .input = input, .err = err};
    bool ok = true;
    for (size_t idle = 0; ok && (ok = input_next(input, err)) && input->line;) {
        const size_t before = out->cells;
        ok = take_line(&p);
        idle = out->cells > before ? 0 : idle + 1;
        ok = ok && (idle < SAMPLE_LINES ||
                    FAIL_INPUT(err, "there are no numbers in %d lines", SAMPLE_LINES));
    }
    free(p.row.cells);
    return ok && (p.banner.kind == LINE_SPARSE_BANNER || end_panel(&p)) && check_banner(&p);
}
