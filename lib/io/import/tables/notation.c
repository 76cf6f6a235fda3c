/* Finds the decimal mark and the grouping of thousands from the evidence in the sample. Where two
 * readings fit, it refuses the table and names the option that would settle the matter. */
#include "io/import/tables/notation.h"

#include <string.h>

/* The number of cells that give one kind of evidence, and the first of them, for use in a
 * message. */
struct witness {
    size_t count, line;
    struct cell cell;
};

struct evidence {
    struct witness point, comma;             /* 0.5 and 1,234.5; 0,5 and 1.234,5 */
    struct witness maybe_point, maybe_comma; /* 1.234; 1,234 */
    struct witness grouped;                  /* 1,234.5 and 1'234 */
    struct witness cut;                      /* 05 after a comma */
};

static void add(struct witness *witness, struct cell cell, size_t line) {
    if (witness->count++ == 0)
        *witness = (struct witness){1, line, cell};
}

static void weigh(struct evidence *e, struct cell cell, size_t line) {
    const bool point = cell_fits(cell, GROUPED_POINT), comma = cell_fits(cell, GROUPED_COMMA);
    const bool plain_point = cell_fits(cell, PLAIN_POINT);
    const bool plain_comma = cell_fits(cell, PLAIN_COMMA);
    if (point != comma)
        add(point ? &e->point : &e->comma, cell, line);
    else if (plain_point != plain_comma)
        add(plain_point ? &e->maybe_point : &e->maybe_comma, cell, line);
    if ((point || comma) && !plain_point && !plain_comma &&
        (point != comma || !cell_has(cell, ' ')))
        add(&e->grouped, cell, line);
}

/* Whether the comma between these looks as if it had cut a number in two: 1,05 or 1,25e3, or -0,5
 * alone on its line. */
static bool looks_cut(struct cell before, struct cell cell, bool alone) {
    if (before.text + before.length + 1 != cell.text || cell_has(before, '.') ||
        cell_has(cell, '.'))
        return false;
    const size_t digits = strspn(cell.text, "0123456789");
    if (digits > 1 && *cell.text == '0')
        return true;
    return alone && digits > 0 &&
           (cell_is(before, "-0") ||
            (digits > 1 && digits < cell.length && cell_fits(cell, PLAIN_POINT)));
}

static struct evidence gather(const struct layout *l) {
    struct evidence e = {0};
    for (size_t k = l->first; k < l->count; k++)
        for (size_t j = layout_first_column(l); j < l->rows[k].count; j++) {
            const struct cell *cell = &l->rows[k].cells[j];
            weigh(&e, *cell, l->lines[k].number);
            if (j > 0 && looks_cut(cell[-1], *cell, l->rows[k].count == 2))
                add(&e.cut, *cell, l->lines[k].number);
        }
    return e;
}

static bool every_line_is_a_number(const struct layout *l) {
    for (size_t k = l->first; k < l->count; k++) {
        const struct row *row = &l->rows[k];
        if (row->count == 0)
            return false;
        const struct cell first = row->cells[0], last = row->cells[row->count - 1];
        if (!cell_fits((struct cell){first.text, (size_t)(last.text - first.text) + last.length},
                       GROUPED_POINT))
            return false;
    }
    return l->rows[l->first].count > 1;
}

/* Whether whole numbers come two to a name, as in 1,5,2,5 under x,y. */
static bool has_two_cells_a_name(const struct layout *l, const struct evidence *e) {
    const size_t names = l->first > 0 ? l->rows[l->first - 1].count : 0;
    return names > 1 && l->rows[l->first].count == 2 * names &&
           e->point.count + e->maybe_point.count == 0 && !strstr(l->lines[l->first - 1].text, ", ");
}

/* Fails if the commas might be decimal marks or group thousands. 1,2 is taken for two cells, but
 * 1,234 and 0,05 may each be one number. */
static bool check_commas(size_t *line, const struct layout *l, const struct evidence *e,
                         struct error *err) {
    if (l->separator != SEPARATOR_COMMA || l->separator_given || l->header ||
        (e->cut.count == 0 && !every_line_is_a_number(l) && !has_two_cells_a_name(l, e)))
        return true;
    *line = e->cut.count ? e->cut.line : l->lines[l->first].number;
    return FAIL_INPUT(err, "the commas could be read two ways; give vs-pack --separator comma for "
                           "columns, --decimal comma for fractions, or --separator space "
                           "--decimal point for thousands");
}

/* Returns a cell that leaves the decimal mark in doubt, or NULL if there is none. */
static const struct witness *doubtful_mark(const struct layout *l, const struct evidence *e) {
    const bool semicolons = l->separator == SEPARATOR_SEMICOLON;
    const size_t width = l->rows[l->first].count;
    const struct witness *comma = e->comma.count ? &e->comma : &e->maybe_comma;
    /* "1,5 2,5" may be four numbers, and "1,5;" a row as MATLAB has it. */
    if (comma->count && !l->separator_given && !l->header &&
        (l->separator == SEPARATOR_SPACE ? width > 1 : semicolons && width == 1))
        return comma;
    if (e->point.count || e->comma.count)
        return NULL;
    const struct witness *unusual = semicolons ? &e->maybe_point : &e->maybe_comma;
    return unusual->count ? unusual : NULL;
}

bool notation_find(struct notation *notation, size_t *line, const struct layout *l,
                   struct import_hints hints, struct error *err) {
    const struct evidence e = gather(l);
    if (!check_commas(line, l, &e, err))
        return false;
    if (hints.decimal != DECIMAL_AUTO) {
        *notation = hints.decimal == DECIMAL_COMMA ? GROUPED_COMMA : GROUPED_POINT;
        return true;
    }
    const struct witness *doubt = doubtful_mark(l, &e);
    if (doubt) {
        *line = doubt->line;
        return FAIL_INPUT(err,
                          "'%.*s' could be read two ways; give vs-pack --decimal point or "
                          "--decimal comma",
                          CELL_SHOWN(doubt->cell));
    }
    const bool comma = e.comma.count == e.point.count ? l->separator == SEPARATOR_SEMICOLON
                                                      : e.comma.count > e.point.count;
    *notation =
        (struct notation){comma ? ',' : '.', e.grouped.count && l->separator != SEPARATOR_SPACE};
    return true;
}
