/* A column is dropped only if two things agree: the header has no name for it, and it holds labels.
 * pandas leaves the cell above its index empty. R's write.table leaves that cell out, and so do
 * both when they print a frame. */
#include "io/import/tables/index.h"

#include "io/import/text/headings.h"

#include <stdio.h>
#include <string.h>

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

/* R's data.table puts a colon after the number of a row, and a spreadsheet may add ".0". */
static struct cell label_of(struct rows rows, size_t i) {
    const struct row *row = &rows.row[i];
    struct cell label = row->count > rows.margin ? row->cells[rows.margin] : (struct cell){"", 0};
    label.length -= label.length > 1 && label.text[label.length - 1] == ':';
    label.length -= cell_ends_in_point_zero(label) && rows.separator != SEPARATOR_SPACE ? 2 : 0;
    return label;
}

static bool counts_from(struct rows rows, size_t first, size_t origin) {
    for (size_t i = first; i < rows.count; i++)
        if (!cell_equals(label_of(rows, i), origin + i - first))
            return false;
    return true;
}

static bool occurs_again(struct rows rows, size_t i) {
    const struct cell label = label_of(rows, i);
    for (size_t k = i + 1; k < rows.count; k++) {
        const struct cell other = label_of(rows, k);
        if (other.length == label.length && memcmp(other.text, label.text, label.length) == 0)
            return true;
    }
    return false;
}

enum labels {
    LABELS_NONE,     /* there are fractions, negative numbers or repeats */
    LABELS_DISTINCT, /* whole numbers, as in a selection from a frame's rows */
    LABELS_COUNTING, /* from 0 or 1 */
    LABELS_NAMES,    /* none is a number */
};

static enum labels labels_from(struct rows rows, size_t first) {
    size_t names = 0;
    if (counts_from(rows, first, 0) || counts_from(rows, first, 1))
        return LABELS_COUNTING;
    for (size_t i = first; i < rows.count; i++) {
        const struct cell label = label_of(rows, i);
        const bool name = cell_kind_of(label) == CELL_WORD || cell_is_date(label);
        if (!name && (!cell_is_whole(label) || occurs_again(rows, i)))
            return LABELS_NONE;
        names += name;
    }
    return names == rows.count - first ? LABELS_NAMES : LABELS_DISTINCT;
}

static bool is_all_words(const struct row *row, size_t first) {
    return row->count > first && row_census(row, first).of[CELL_WORD] == row->count - first;
}

/* Whether the names are those that R, pandas or Julia make up: V1 V2, X1 X2, or 0 1. R calls a
 * lone vector x. */
static bool has_default_names(const struct row *row, size_t first) {
    if (row_counts_up(row, first))
        return true;
    for (size_t j = first; j < row->count; j++) {
        const struct cell name = row->cells[j];
        if (name.length == 0 || !strchr("VXx", *name.text) ||
            !cell_equals((struct cell){name.text + 1, name.length - 1}, j - first + 1))
            return false;
    }
    return true;
}

/* Moves along a line, and counts its characters. */
struct ruler {
    const char *c;
    size_t column;
};

static size_t column_at(struct ruler *ruler, const char *place) {
    for (; ruler->c < place; ruler->c++)
        ruler->column += (*ruler->c & 0xC0) != 0x80;
    return ruler->column;
}

static size_t right_edge(struct ruler *ruler, struct cell cell) {
    return column_at(ruler, cell.text + cell.length);
}

/* Whether nothing stands above the first cell, and a name ends exactly where each other cell does.
 * A name may have spaces in it. */
static bool is_aligned(const struct row *header, const struct row *row) {
    struct ruler above = {header->line}, below = {row->line};
    size_t k = 0;
    if (row->count < 2 || header->count == 0 ||
        column_at(&above, header->cells[0].text) <= right_edge(&below, row->cells[0]))
        return false;
    for (size_t j = 1; j < row->count; j++) {
        const size_t edge = right_edge(&below, row->cells[j]);
        while (k < header->count && right_edge(&above, header->cells[k]) < edge)
            k++;
        if (k++ == header->count || above.column != edge)
            return false;
    }
    return k == header->count;
}

static enum index_evidence under_empty_cell(struct rows rows, size_t header, size_t first) {
    const struct row *names = &rows.row[header], *row = &rows.row[first];
    const enum labels labels = labels_from(rows, first);
    if (row->total < names->count || row->count > names->count)
        return INDEX_NONE;
    if (is_all_words(names, rows.margin + 1))
        return labels != LABELS_NONE ? INDEX_CERTAIN : INDEX_IN_DOUBT;
    /* Otherwise the line may be a row of numbers with a hole in it. */
    return row_counts_up(names, rows.margin + 1) &&
                   (labels == LABELS_NAMES || counts_from(rows, first, 0))
               ? INDEX_CERTAIN
               : INDEX_NONE;
}

/* Names that spaces separate may just as well be the words of a title. */
static enum index_evidence under_short_header(struct rows rows, size_t header, size_t first) {
    const struct row *names = &rows.row[header], *row = &rows.row[first];
    const enum labels labels = labels_from(rows, first);
    const bool several = names->count > rows.margin + 1;
    if (labels == LABELS_NAMES && is_all_words(names, rows.margin))
        return INDEX_CERTAIN;
    if (has_default_names(names, rows.margin) && !row_counts_up(names, rows.margin))
        return labels != LABELS_NONE ? INDEX_CERTAIN : INDEX_IN_DOUBT;
    if (row_counts_up(names, rows.margin) &&
        (labels == LABELS_NAMES || counts_from(rows, first, 0)) &&
        (first + 1 < rows.count || *names->line == ' '))
        return INDEX_CERTAIN;
    if (!is_all_words(names, rows.margin) || labels == LABELS_NONE)
        return INDEX_NONE;
    if (*names->line == '"' && *row->line == '"' && !strchr(row->cells[rows.margin + 1].text, '"'))
        return INDEX_CERTAIN;
    if (rows.separator != SEPARATOR_SPACE && several && !strstr(names->line, ", "))
        return labels == LABELS_COUNTING ? INDEX_CERTAIN : INDEX_IN_DOUBT;
    if (labels != LABELS_COUNTING || row_is_prose(names) || strpbrk(names->line, "=:"))
        return INDEX_NONE;
    if (*names->line == ' ' && *row->line != ' ' && (several || first + 1 < rows.count))
        return INDEX_CERTAIN;
    if (!counts_from(rows, first, 1) || first + 1 == rows.count)
        return INDEX_POSSIBLE;
    return several || cell_is(names->cells[rows.margin], "x") ? INDEX_IN_DOUBT : INDEX_POSSIBLE;
}

enum index_evidence index_under(struct rows rows, size_t header, size_t first) {
    if (first >= rows.count)
        return INDEX_NONE;
    const struct row *names = &rows.row[header], *row = &rows.row[first];
    const struct census above = row_census(names, 0), below = row_census(row, rows.margin + 1);
    if (names->count <= rows.margin || below.of[CELL_WORD] > 0 || below.of[CELL_NUMBER] == 0)
        return INDEX_NONE;
    const struct cell corner = names->cells[rows.margin];
    if (corner.length == 0 || cell_is(corner, "Unnamed: 0"))
        return under_empty_cell(rows, header, first);
    if (rows.separator == SEPARATOR_SPACE && is_aligned(names, row) &&
        (row_counts_up(names, 0) || above.of[CELL_WORD] >= above.of[CELL_NUMBER])) {
        const enum labels labels = labels_from(rows, first);
        if (labels >= (row->count > 2 ? LABELS_DISTINCT : LABELS_COUNTING))
            return INDEX_CERTAIN;
        return row->count > 2 ? INDEX_IN_DOUBT : INDEX_POSSIBLE;
    }
    if (names->count == row->count && names->total + 1 == row->total && names->count > 1 &&
        has_default_names(names, 0) && counts_from(rows, first, 1)) /* its last column is empty */
        return INDEX_IN_DOUBT;
    return names->count + 1 == row->count ? under_short_header(rows, header, first) : INDEX_NONE;
}

/* Whether the first column is the only one of bare whole numbers, in a table that writes other
 * whole numbers as 1.0. */
static bool differs_in_style(struct rows rows, size_t first) {
    bool point_zero = false;
    for (size_t i = first; i < rows.count; i++)
        for (size_t j = rows.margin + 1; j < rows.row[i].count; j++) {
            if (cell_is_whole(rows.row[i].cells[j]))
                return false;
            point_zero = point_zero || cell_ends_in_point_zero(rows.row[i].cells[j]);
        }
    return point_zero;
}

/* A column that counts the rows may show itself as an index by its name, by leaving a square, or,
 * where there is no header, by its style. Without a header, two rows are too few to go by their
 * shape, since [0 1 0; 1 0 0] is an everyday matrix. */
bool index_suspected(struct rows rows, size_t first, const struct cell *name) {
    static const char *const NAMES[] = {"index", "idx", "id", "row", "rowname", "...1"};
    const struct row *top = &rows.row[first];
    if (rows.count < first + 2 || top->count < rows.margin + 2 ||
        labels_from(rows, first) != LABELS_COUNTING)
        return false;
    for (size_t k = 0; name && k < sizeof NAMES / sizeof *NAMES; k++)
        if (cell_is(*name, NAMES[k]))
            return true;
    const size_t height = rows.count - first;
    const bool leaves_square = top->count == rows.margin + 1 + height;
    if (name)
        return leaves_square;
    return cell_is_whole(top->cells[rows.margin]) && counts_from(rows, first, 0) &&
           ((leaves_square && height > 2) || differs_in_style(rows, first));
}
