/* pandas names columns 0, 1, 2 by default, which is also a common first row of a matrix. The shape
 * of the table, and how its other numbers are written, may show which is meant. */
#include "io/import/tables/doubts.h"

#include "base/report.h"

enum suspicion { SUSPICION_NONE, SUSPICION_WEAK, SUSPICION_STRONG };

/* No matrix is likely to begin with this many of 0, 1, 2 … by chance. */
enum { LONG_COUNT = 6 };

/* How the numbers below the first row are written. */
struct style {
    bool has_bare_whole; /* 1 */
    bool has_point_zero; /* 1.0 */
    bool padded_column;  /* one has trailing zeros, as in 1.0 or 2.50, and no bare whole number */
};

static struct style style_below(const struct layout *l) {
    struct style style = {0};
    for (size_t j = l->margin; j < l->rows[l->first].count; j++) {
        bool bare = false, padded = false;
        for (size_t k = l->first + 1; k < l->count; k++) {
            if (j >= l->rows[k].count || l->rows[k].cells[j].length == 0)
                continue;
            const struct cell cell = l->rows[k].cells[j];
            const bool mark = cell_has(cell, '.') || cell_has(cell, ',');
            bare = bare || !(mark || cell_has(cell, 'e') || cell_has(cell, 'E'));
            padded = padded || (mark && cell.text[cell.length - 1] == '0');
            style.has_point_zero = style.has_point_zero || cell_ends_in_point_zero(cell);
        }
        style.has_bare_whole = style.has_bare_whole || bare;
        style.padded_column = style.padded_column || (padded && !bare);
    }
    return style;
}

/* The shape points to a header if the rest would be square. A single row below one or two columns
 * says little, since [0; 0.5] and [0 1; -2.5 -0.5] are everyday matrices. */
static enum suspicion suspect_header(const struct layout *l) {
    const struct row *row = &l->rows[l->first];
    const size_t below = l->count - l->first - 1;
    if (l->header || below == 0 || !row_counts_up(row, l->margin))
        return SUSPICION_NONE;
    const size_t width = row->count - l->margin;
    const struct style style = style_below(l);
    const bool square = width > 1 && below == width;
    if (l->separator != SEPARATOR_SPACE && width > 1 && !style.has_bare_whole &&
        (square || style.has_point_zero))
        return SUSPICION_STRONG;
    return square || width >= LONG_COUNT || style.padded_column ||
                   (!style.has_bare_whole && (below > 1 || width > 2))
               ? SUSPICION_WEAK
               : SUSPICION_NONE;
}

static enum suspicion suspect_index(const struct layout *l) {
    const struct row *names = l->header ? &l->rows[l->first - 1] : NULL;
    const struct cell *name = names && names->count > l->margin ? &names->cells[l->margin] : NULL;
    if (l->evidence == INDEX_IN_DOUBT)
        return SUSPICION_STRONG;
    return l->evidence == INDEX_POSSIBLE ||
                   (!l->index && index_suspected(layout_rows(l), l->first, name))
               ? SUSPICION_WEAK
               : SUSPICION_NONE;
}

bool doubts_check(struct input *input, const struct layout *l, struct import_hints hints,
                  struct error *err) {
    const size_t line = l->lines[l->first].number;
    const enum suspicion header =
        hints.header || hints.first_line ? SUSPICION_NONE : suspect_header(l);
    const enum suspicion index =
        hints.index || hints.first_line ? SUSPICION_NONE : suspect_index(l);
    if (header == SUSPICION_STRONG || index == SUSPICION_STRONG)
        input->number = line;
    if (header == SUSPICION_STRONG)
        return FAIL_INPUT(err,
                          "the table could be read two ways, since the first row may be a header; "
                          "give vs-pack --header to drop it, or --no-header to keep it");
    if (index == SUSPICION_STRONG)
        return FAIL_INPUT(
            err, "the table could be read two ways, since the first column may be an index "
                 "that the header has no name for; give vs-pack --index to drop it, or "
                 "--no-index to keep it");
    if (header == SUSPICION_WEAK)
        report_ignored(
            "%s:%zu: the first row may be a header, but is read as numbers; give vs-pack "
            "--header to drop it, or --no-header to keep it",
            input->source, line);
    if (index == SUSPICION_WEAK)
        report_ignored(
            "%s:%zu: the first column may be an index, but is read as numbers; give vs-pack "
            "--index to drop it, or --no-index to keep it",
            input->source, line);
    return true;
}
