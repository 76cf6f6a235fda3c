/* Finds a plain table's separator, titles, header and index column from the sample of its lines. */
#include "import/layout.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Returns the separator that a line such as Excel's "sep=;" declares, or SEPARATOR_AUTO. */
static enum separator declared_separator(const char *line) {
    line += *line == '"';
    if (strncmp(line, "sep=", 4) != 0 || !line[4] || line[5 + strspn(line + 5, "\",;\t ")])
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

static bool cell_equals(struct cell cell, size_t value) {
    char digits[24];
    snprintf(digits, sizeof digits, "%zu", value);
    return cell_is(cell, digits);
}

bool row_counts_up(const struct row *row, size_t first) {
    for (size_t j = first; j < row->count; j++)
        if (!cell_equals(row->cells[j], j - first))
            return false;
    return row->count > first;
}

/* Whether the rows after row k begin with names, or with their numbers from `origin` on. */
static bool rows_are_labelled(const struct layout *l, size_t k, size_t origin) {
    for (size_t i = k + 1; i < l->count; i++) {
        const struct row *row = &l->rows[i];
        if (row->count <= l->margin || (cell_kind_of(row->cells[l->margin]) != CELL_WORD &&
                                        !cell_equals(row->cells[l->margin], origin + i - k - 1)))
            return false;
    }
    return true;
}

static bool is_all_words(const struct row *row, size_t first) {
    return row->count > first && row_census(row, first).of[CELL_WORD] == row->count - first;
}

/* Whether row k is a header over rows that begin with an index. pandas leaves the cell above its
 * index empty. R's write.table, which quotes the names, and pandas' print, which indents them,
 * leave that cell out. */
static bool heads_an_index(const struct layout *l, size_t k) {
    if (k + 1 == l->count)
        return false;
    const struct row *row = &l->rows[k], *next = &l->rows[k + 1];
    const struct census below = row_census(next, l->margin + 1);
    if (row->count <= l->margin || below.of[CELL_WORD] > 0 || below.of[CELL_NUMBER] == 0)
        return false;
    const struct cell corner = row->cells[l->margin];
    if (corner.length == 0 || cell_is(corner, "Unnamed: 0"))
        return next->total >= row->count && next->count <= row->count &&
               (is_all_words(row, l->margin + 1) ||
                (row_counts_up(row, l->margin + 1) && rows_are_labelled(l, k, 0)));
    if (row->count + 1 != next->count || !is_all_words(row, l->margin))
        return false;
    if (*l->lines[k].text == '"' && *l->lines[k + 1].text == '"')
        return !strchr(next->cells[l->margin + 1].text, '"') && rows_are_labelled(l, k, 1);
    return l->separator == SEPARATOR_SPACE && *l->lines[k].text == ' ' &&
           *l->lines[k + 1].text != ' ' && k + 2 < l->count && rows_are_labelled(l, k, 0);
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

/* Whether a row is a title or a header, and not a row of `width` numbers with a typing error. */
static bool is_heading(const struct layout *l, const struct row *row, size_t width) {
    const struct census census = row_census(row, 0);
    const size_t words = census.of[CELL_WORD], numbers = census.of[CELL_NUMBER];
    const size_t others = numbers + census.of[CELL_DAMAGED];
    if (others == 0 || (numbers == 0 && words > others))
        return true;
    if (row->count == width)
        return l->separator == SEPARATOR_SPACE && words >= 2 * others;
    return words > others || (words == others && words > 1) ||
           (cell_kind_of(row->cells[0]) == CELL_WORD && numbers < width);
}

/* Whether the header two rows above the numbers, over its units, has an empty first cell. */
static bool index_above_units(const struct layout *l) {
    if (l->first < 2 || !gives_units(l, l->first - 1))
        return false;
    const struct row *header = &l->rows[l->first - 2];
    return header->count == l->rows[l->first].count && is_all_words(header, l->margin + 1) &&
           header->cells[l->margin].length == 0;
}

static void find_first_row(struct layout *l) {
    size_t k = 0;
    while (k < l->count && !(l->index = heads_an_index(l, k)) &&
           (row_census(&l->rows[k], 0).of[CELL_WORD] > 0 || gives_units(l, k)))
        k++;
    const size_t width = l->rows[k < l->count ? k + l->index : k - 1].count;
    while (l->first < k && (is_heading(l, &l->rows[l->first], width) || gives_units(l, l->first)))
        l->first++;
    l->index = l->index && l->first == k;
    l->first += l->index;
    if (l->first == l->count)
        l->first = 0;
    if (l->first == 0)
        return;
    l->index = l->index || index_above_units(l);
    const struct row *above = &l->rows[l->first - 1], *row = &l->rows[l->first];
    l->header = l->index || above->count == row->count ||
                (l->separator != SEPARATOR_SPACE && above->count > row->count &&
                 above->count <= row->total);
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
        find_first_row(l);
}

void layout_clear(struct layout *l) {
    for (size_t k = 0; k < l->count; k++)
        free(l->rows[k].cells);
}
