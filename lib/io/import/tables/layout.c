/* Finds a plain table's separator, titles, header and index column from the sample of its lines. */
#include "io/import/tables/layout.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Returns the separator that a line such as Excel's "sep=;" declares, or SEPARATOR_AUTO. */
static enum separator declared_separator(const char *line) {
    line += *line == '"';
    if (!starts_with(line, "sep=") || !line[4] || line[5 + strspn(line + 5, "\",;\t ")])
        return SEPARATOR_AUTO;
    return line[4] == ';'    ? SEPARATOR_SEMICOLON
           : line[4] == ','  ? SEPARATOR_COMMA
           : line[4] == '\t' ? SEPARATOR_TAB
                             : SEPARATOR_AUTO;
}

static void split_rows(struct layout *l, enum separator separator) {
    l->separator = separator;
    for (size_t k = 0; k < l->count; k++)
        row_split(&l->rows[k], l->lines[k].text, separator);
}

/* Scores how well a separator has split a row. A row of nothing but numbers is far better evidence
 * than one with a label in it, and a row with a damaged number is the weakest. */
static size_t score_row(const struct row *row, enum separator separator) {
    enum { ALL_NUMBERS = 8, WITH_LABEL = 2, WITH_DAMAGE = 1 };
    const struct census census = row_census(row, 0);
    const size_t others = census.of[CELL_WORD] + census.of[CELL_DAMAGED];
    const bool padding = separator == SEPARATOR_SPACE || separator == SEPARATOR_TAB;
    if (census.of[CELL_NUMBER] == 0 || (padding ? row->count : row->total) < 2)
        return 0;
    return others == 0 ? ALL_NUMBERS : census.of[CELL_DAMAGED] == 0 ? WITH_LABEL : WITH_DAMAGE;
}

/* Returns the separator with the best score over the sample. A tie goes to the earlier one in the
 * enum: a row with tabs also splits at blanks, but that would hide its empty cells. */
static enum separator find_separator(struct layout *l, enum decimal_mark decimal) {
    enum separator best = SEPARATOR_SPACE;
    size_t best_score = 0;
    for (enum separator s = SEPARATOR_SEMICOLON; s <= SEPARATOR_SPACE; s++) {
        size_t score = 0;
        split_rows(l, s);
        for (size_t k = 0; k < l->count; k++)
            if (s != SEPARATOR_COMMA || decimal != DECIMAL_COMMA || strchr(l->lines[k].text, '"'))
                score += score_row(&l->rows[k], s);
        if (score > best_score) {
            best = s;
            best_score = score;
        }
    }
    return best;
}

static size_t find_margin(const struct layout *l) {
    size_t margin = SIZE_MAX;
    for (size_t k = 0; k < l->count; k++) {
        size_t j = 0;
        if (row_census(&l->rows[k], 0).of[CELL_NUMBER] == 0)
            continue;
        while (l->rows[k].cells[j].length == 0)
            j++;
        margin = j < margin ? j : margin;
    }
    return margin == SIZE_MAX ? 0 : margin;
}

/* Whether row k could give the units under a header, with "-" for a column that has none. */
static bool gives_units(const struct layout *l, size_t k) {
    const struct row *row = &l->rows[k];
    for (size_t j = 0; j < row->count; j++) {
        const enum cell_kind kind = cell_kind_of(row->cells[j]);
        if (kind != CELL_WORD && kind != CELL_EMPTY && !cell_is(row->cells[j], "-"))
            return false;
    }
    return k > 0 && row->total > 1 && row->total == l->rows[k - 1].total;
}

static bool is_heading(const struct layout *l, size_t k, size_t width) {
    return gives_units(l, k) || row_is_heading(&l->rows[k], l->lines[k].text, l->separator, width);
}

static bool has_words(const struct layout *l, size_t k) {
    return row_census(&l->rows[k], 0).of[CELL_WORD] > 0;
}

/* Whether row k has a name for each column of the row below it. */
static bool spans_next_row(const struct layout *l, size_t k) {
    const struct row *above = &l->rows[k], *row = &l->rows[k + 1];
    return above->count == row->count || (l->separator != SEPARATOR_SPACE &&
                                          above->count > row->count && above->count <= row->total);
}

/* Between the header and the numbers may stand the units, or the name of pandas' index. */
static enum index_evidence index_two_above(const struct layout *l) {
    if (l->first < 2 || !(gives_units(l, l->first - 1) || l->rows[l->first - 1].count == 1))
        return INDEX_NONE;
    const enum index_evidence evidence = index_under(layout_rows(l), l->first - 2, l->first);
    return evidence >= INDEX_IN_DOUBT ? evidence : INDEX_NONE;
}

/* Looks for the first row without words, or a header over an index, which may have words in it. The
 * lines above that are skipped for as long as they are headings. */
static void find_first_row(struct layout *l, struct import_hints hints) {
    enum index_evidence evidence = INDEX_NONE;
    size_t k = 0;
    while (k < l->count && (evidence = index_under(layout_rows(l), k, k + 1)) < INDEX_IN_DOUBT &&
           (hints.index == PRESENT ? row_census(&l->rows[k], l->margin + 1).of[CELL_WORD] > 0 ||
                                         l->rows[k].count <= l->margin + 1
                                   : has_words(l, k) || gives_units(l, k)))
        k++;
    const bool at_header = evidence >= INDEX_IN_DOUBT;
    const size_t width = l->rows[k < l->count ? k + at_header : k - 1].count;
    while (l->first < k && is_heading(l, l->first, width))
        l->first++;
    l->first += at_header && l->first == k;
    if (l->first == l->count)
        l->first = 0;
    if (l->first == 0)
        return;
    const enum index_evidence farther = index_two_above(l);
    l->evidence = index_under(layout_rows(l), l->first - 1, l->first);
    l->evidence = farther > l->evidence ? farther : l->evidence;
    l->header = l->evidence == INDEX_CERTAIN || spans_next_row(l, l->first - 1);
}

/* The header is the last line skipped, if that can be one. Otherwise it is the first row. */
static void insist_on_header(struct layout *l) {
    const struct row *row = &l->rows[l->first];
    const bool skipped =
        l->first > 0 && !has_words(l, l->first) &&
        !row_counts_up(row, l->margin + (row->count > 1 && row->cells[l->margin].length == 0)) &&
        (l->separator == SEPARATOR_SPACE || l->rows[l->first - 1].count > 1);
    if (!l->header && !skipped && l->first + 1 < l->count)
        l->first++;
    l->header = l->first > 0;
    if (!l->header)
        return;
    const struct row *names = &l->rows[l->first - 1];
    if (l->evidence != INDEX_NONE || names->count + 1 == l->rows[l->first].count ||
        (names->count > l->margin && names->cells[l->margin].length == 0))
        l->evidence = INDEX_CERTAIN;
}

/* A line that would have been the header is then a row, and is refused if it has words in it. */
static void deny_header(struct layout *l) {
    l->first -= l->header;
    l->header = false;
    l->evidence = INDEX_NONE;
}

void layout_init(struct layout *l, struct input *input, struct import_hints hints) {
    const enum separator declared =
        input->sampled > 1 ? declared_separator(input->sample[0].text) : SEPARATOR_AUTO;
    const enum separator given = hints.separator ? hints.separator : declared;
    input->served = declared != SEPARATOR_AUTO;
    *l = (struct layout){.separator_given = given != SEPARATOR_AUTO,
                         .lines = input->sample + input->served,
                         .count = input->sampled - input->served};
    split_rows(l, given ? given : find_separator(l, hints.decimal));
    l->margin = find_margin(l);
    if (hints.first_line == 0)
        find_first_row(l, hints);
    if (hints.header == PRESENT)
        insist_on_header(l);
    else if (hints.header == ABSENT)
        deny_header(l);
    l->index = hints.index ? hints.index == PRESENT : l->evidence == INDEX_CERTAIN;
}

void layout_clear(struct layout *l) {
    for (size_t k = 0; k < l->count; k++)
        free(l->rows[k].cells);
}
