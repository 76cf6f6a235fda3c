/* Reads the rows of a plain table, once layout.c and notation.c have found how it is written. */
#include "io/import/tables/plain.h"

#include "base/report.h"
#include "io/import/tables/doubts.h"
#include "io/import/tables/notation.h"

#include <stdlib.h>
#include <string.h>

static void skip_headings(struct input *input, const struct layout *layout) {
    for (size_t k = 0; k < layout->first; k++)
        input_skip(input,
                   layout->header && k + 1 == layout->first ? HEADING_HEADER : HEADING_TITLE);
    if (layout->index)
        report_note("%s: skipped the first column, an index", input->source);
}

/* Empty cells at the end are holes only where the header or the first row has a column. */
static size_t end_of_row(const struct builder *out, const struct row *row,
                         const struct layout *layout) {
    const size_t named = layout->header ? layout->rows[layout->first - 1].count : 0;
    const size_t known = layout_first_column(layout) + out->matrix.cols;
    const size_t expected = named > known ? named : known;
    const bool holes = layout->separator != SEPARATOR_SPACE && row->total > row->count;
    return row->count == 0 || (holes && row->count < expected) ? row->count + 1 : row->count;
}

static bool add_row(struct builder *out, const struct row *row, const struct layout *layout,
                    struct notation notation, struct error *err) {
    const size_t end = end_of_row(out, row, layout);
    for (size_t j = 0; j < layout->margin && j < row->count; j++)
        if (row->cells[j].length > 0)
            return FAIL_INPUT(err, "'%.*s' stands in a column that is empty in the other rows",
                              CELL_SHOWN(row->cells[j]));
    if (end <= layout_first_column(layout))
        return FAIL_INPUT(err, "the table is ragged: the row has no numbers");
    for (size_t j = layout_first_column(layout); j < end; j++)
        if (!builder_add(out, row->cells[j], notation, err))
            return false;
    return builder_end_row(out, err);
}

/* What may be done about words in the first row, or NULL. */
static const char *advice_on_words(const struct row *row, const struct layout *layout) {
    if (row_census(row, layout->index ? layout_first_column(layout) : 0).of[CELL_WORD] == 0)
        return NULL;
    if (layout->count == 1 && starts_with(layout->lines[0].text, "C'"))
        return ONLY_ONE_EXPRESSION "; to weigh the outputs, give vs-care --output-weight";
    if (layout->count == 1 && strpbrk(layout->lines[0].text, "(*^{"))
        return ONLY_ONE_EXPRESSION;
    if (!layout->header)
        return "if the line is a title, begin it with #; give vs-pack --header for a header, or "
               "--index for the names of rows";
    return row_census(row, layout->margin + 1).of[CELL_WORD] == 0
               ? "give vs-pack --index if the first column names the rows"
               : "remove the columns that are no part of the matrix";
}

static bool add_rows(struct builder *out, struct input *input, const struct layout *layout,
                     struct notation notation, struct error *err) {
    struct row row = {0};
    bool ok = true;
    while (ok && (ok = input_next(input, err)) && input->line) {
        row_split(&row, input->line, layout->separator);
        ok = add_row(out, &row, layout, notation, err);
    }
    const char *advice = !ok && out->matrix.rows == 0 ? advice_on_words(&row, layout) : NULL;
    if (advice) {
        const struct error cause = *err;
        error_set(err, cause.status, "%s; %s", cause.message, advice);
    }
    free(row.cells);
    return ok;
}

bool plain_read(struct builder *out, struct input *input, struct import_hints hints,
                struct error *err) {
    struct layout layout;
    struct notation notation;
    layout_init(&layout, input, hints);
    bool ok = notation_find(&notation, &input->number, &layout, hints, err) &&
              doubts_check(input, &layout, hints, err);
    if (ok) {
        skip_headings(input, &layout);
        ok = add_rows(out, input, &layout, notation, err);
    }
    layout_clear(&layout);
    return ok;
}
