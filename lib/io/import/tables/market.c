/* Reads the array and coordinate forms of a Matrix Market file, and fills in a symmetric half. */
#include "io/import/tables/market.h"

#include "base/bounds.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum symmetry { GENERAL, SYMMETRIC, SKEW, HERMITIAN };

struct listed {
    size_t i, j, line;
};

struct market {
    struct builder *out;
    struct input *input;
    struct error *err;
    struct row row;
    bool coordinate, pattern, is_complex;
    enum symmetry symmetry;
    size_t entries;        /* as the header claims */
    struct listed *places; /* of the coordinates so far, to find one given twice */
    size_t placed, capacity;
};

bool market_detect(const struct input *input) {
    return line_after_market_banner(input->sample[0].text) != NULL;
}

static bool take_row(struct market *m, size_t cells, const char *what) {
    if (!input_next(m->input, m->err))
        return false;
    if (!m->input->line)
        return FAIL_INPUT(m->err, "the file is truncated: expected %s", what);
    row_split(&m->row, m->input->line, SEPARATOR_SPACE);
    return m->row.count == cells ||
           FAIL_INPUT(m->err, "expected %s, found '%.60s'", what, m->input->line);
}

static bool take_banner(struct market *m) {
    if (!input_next(m->input, m->err))
        return false;
    row_split(&m->row, line_after_market_banner(m->input->line), SEPARATOR_SPACE);
    if (m->row.count != 4)
        return FAIL_INPUT(m->err, "expected a banner such as '%s', found '%.60s'",
                          "%%MatrixMarket matrix array real general", m->input->line);
    const struct cell format = m->row.cells[1], field = m->row.cells[2], kind = m->row.cells[3];
    m->coordinate = cell_is(format, "coordinate");
    m->pattern = m->coordinate && cell_is(field, "pattern");
    m->symmetry = cell_is(kind, "skew-symmetric") ? SKEW
                  : cell_is(kind, "symmetric")    ? SYMMETRIC
                  : cell_is(kind, "hermitian")    ? HERMITIAN
                                                  : GENERAL;
    if (!cell_is(m->row.cells[0], "matrix") || !(m->coordinate || cell_is(format, "array")))
        return FAIL_INPUT(m->err, "expected 'matrix array' or 'matrix coordinate' in the banner");
    m->is_complex = cell_is(field, "complex");
    if (!m->pattern && !m->is_complex && !cell_is(field, "real") && !cell_is(field, "double") &&
        !cell_is(field, "integer") && !cell_is(field, "unsigned-integer"))
        return FAIL_INPUT(m->err, "the matrix must be real or complex, not '%.*s'",
                          CELL_SHOWN(field));
    return m->symmetry != GENERAL || cell_is(kind, "general") ||
           FAIL_INPUT(m->err, "the symmetry '%.*s' is not known", CELL_SHOWN(kind));
}

static bool parse_count(const struct market *m, size_t k, size_t least, size_t most,
                        const char *what, size_t *count) {
    const struct cell cell = m->row.cells[k];
    if (cell.length == 0 || strspn(cell.text, "0123456789") != cell.length)
        return FAIL_INPUT(m->err, "%s must be a whole number, not '%.*s'", what, CELL_SHOWN(cell));
    *count = strtoul(cell.text, NULL, 10);
    return (*count >= least && *count <= most) ||
           FAIL_INPUT(m->err, "%s is %.*s, outside the limits of %zu to %zu", what,
                      CELL_SHOWN(cell), least, most);
}

static bool take_sizes(struct market *m) {
    size_t rows, cols;
    if (!take_row(m, m->coordinate ? 3 : 2,
                  m->coordinate ? "the numbers of rows, columns and entries"
                                : "the numbers of rows and columns") ||
        !parse_count(m, 0, 1, MAX_DIMENSION, "the number of rows", &rows) ||
        !parse_count(m, 1, 1, MAX_DIMENSION, "the number of columns", &cols))
        return false;
    if (m->symmetry != GENERAL && rows != cols)
        return FAIL_INPUT(m->err, "a symmetric matrix cannot be %zu x %zu", rows, cols);
    m->out->matrix.rows = rows;
    m->out->matrix.cols = cols;
    m->entries = rows * cols;
    if (m->coordinate && !parse_count(m, 2, 0, rows * cols, "the number of entries", &m->entries))
        return false;
    return m->entries <= MAX_TABLE_CELLS ||
           FAIL_INPUT(m->err, "the table is past the limit of %d numbers", MAX_TABLE_CELLS);
}

/* `value` has a second cell if the matrix is complex. */
static bool put_value(const struct market *m, size_t i, size_t j, const struct cell *value,
                      unsigned negate) {
    return builder_put(m->out, i, j, value[0], PLAIN_POINT, negate, m->err) &&
           (!m->is_complex || builder_put_imaginary(m->out, i, j, value[1], negate, m->err));
}

static bool put_entry(const struct market *m, size_t i, size_t j, const struct cell *value) {
    static const unsigned MIRRORED[] = {[SYMMETRIC] = KEEP_SIGNS,
                                        [SKEW] = NEGATE_REAL | NEGATE_IMAGINARY,
                                        [HERMITIAN] = NEGATE_IMAGINARY};
    const struct text *words = m->out->words;
    const size_t before[] = {words[0].length, words[1].length};
    if (!put_value(m, i, j, value, KEEP_SIGNS))
        return false;
    if (i == j && m->symmetry == SKEW && words[0].length + words[1].length > before[0] + before[1])
        return FAIL_INPUT(m->err, "the diagonal of a skew-symmetric matrix must be zero");
    if (i == j && m->symmetry == HERMITIAN && words[1].length > before[1])
        return FAIL_INPUT(m->err, "the diagonal of a Hermitian matrix must be real");
    return i == j || m->symmetry == GENERAL || put_value(m, j, i, value, MIRRORED[m->symmetry]);
}

/* The array form lists the entries by columns, and only the lower triangle if there is a
 * symmetry. */
static bool take_array(struct market *m) {
    for (size_t j = 0; j < m->out->matrix.cols; j++) {
        const size_t top = m->symmetry == GENERAL ? 0 : j + (m->symmetry == SKEW);
        for (size_t i = top; i < m->out->matrix.rows; i++)
            if (!take_row(m, m->is_complex ? 2 : 1, "one more entry, alone on its line") ||
                !put_entry(m, i, j, m->row.cells))
                return false;
    }
    return true;
}

static void remember_place(struct market *m, size_t i, size_t j) {
    const bool mirror = m->symmetry != GENERAL && i < j;
    if (m->placed == m->capacity) {
        m->capacity = 2 * m->capacity + 16;
        m->places = memory_resize(m->places, m->capacity, sizeof *m->places);
    }
    m->places[m->placed++] = (struct listed){mirror ? j : i, mirror ? i : j, m->input->number};
}

static int compare_places(const void *left, const void *right) {
    const struct listed *a = left, *b = right;
    if (a->j != b->j)
        return a->j > b->j ? 1 : -1;
    if (a->i != b->i)
        return a->i > b->i ? 1 : -1;
    return (a->line > b->line) - (a->line < b->line);
}

/* An entry that is given twice is refused, since some programs add the two and others keep the
 * last. */
static bool check_distinct(struct market *m) {
    if (m->placed > 1)
        qsort(m->places, m->placed, sizeof *m->places, compare_places);
    for (size_t k = 1; k < m->placed; k++) {
        const struct listed *first = &m->places[k - 1], *second = &m->places[k];
        if (first->i != second->i || first->j != second->j)
            continue;
        m->input->number = second->line;
        return FAIL_INPUT(m->err, "entry (%zu,%zu) is given twice, first on line %zu", first->i + 1,
                          first->j + 1, first->line);
    }
    return true;
}

static bool take_coordinates(struct market *m) {
    static const struct cell ONE[2] = {{"1", 1}};
    for (size_t k = 0; k < m->entries; k++) {
        size_t i, j;
        if (!take_row(m,
                      m->pattern      ? 2
                      : m->is_complex ? 4
                                      : 3,
                      m->pattern ? "a row and a column" : "a row, a column and a value") ||
            !parse_count(m, 0, 1, m->out->matrix.rows, "the row", &i) ||
            !parse_count(m, 1, 1, m->out->matrix.cols, "the column", &j) ||
            !put_entry(m, i - 1, j - 1, m->pattern ? ONE : m->row.cells + 2))
            return false;
        remember_place(m, i - 1, j - 1);
    }
    return check_distinct(m);
}

bool market_read(struct builder *out, struct input *input, struct error *err) {
    struct market m = {.out = out, .input = input, .err = err};
    const bool ok = take_banner(&m) && take_sizes(&m) &&
                    (m.coordinate ? take_coordinates(&m) : take_array(&m)) &&
                    input_next(input, err) &&
                    (!input->line || FAIL_INPUT(err, "there are more entries than the sizes say"));
    free(m.row.cells);
    free(m.places);
    return ok;
}
