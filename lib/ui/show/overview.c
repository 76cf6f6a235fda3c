/* Collects cells as text under their headings, so that runs with different blocks or shapes still
 * line up, and prints them. */
#include "ui/show/overview.h"

#include "base/memory.h"
#include "io/provenance/settings.h"
#include "io/stream/conventions.h"
#include "io/stream/get.h"
#include "io/stream/header.h"

#include <stdlib.h>

/* A spreadsheet takes about this many. */
enum { MOST_COLUMNS = 1024 };

struct column {
    char *heading;
    char **cells; /* one for each run; NULL where it has none */
    bool numeric;
};

static bool add_cell(struct overview *table, size_t run, const char *heading, const char *text,
                     size_t length, bool numeric, struct error *err) {
    size_t k = 0;
    while (k < table->count && strcmp(table->columns[k].heading, heading) != 0)
        k++;
    if (k == MOST_COLUMNS)
        return FAIL_INPUT(err,
                          "the table is past the limit of %d columns; choose --rows and --columns",
                          MOST_COLUMNS);
    if (k == table->count) {
        table->columns = memory_resize(table->columns, ++table->count, sizeof *table->columns);
        table->columns[k] = (struct column){memory_strndup(heading, strlen(heading)),
                                            memory_alloc(table->runs, sizeof(char *)), true};
    }
    struct column *column = &table->columns[k];
    if (!column->cells[run]) {
        column->cells[run] = memory_strndup(text, length);
        column->numeric = column->numeric && numeric;
    }
    return true;
}

bool overview_add_text(struct overview *table, size_t run, const char *heading, const char *text,
                       struct error *err) {
    return add_cell(table, run, heading, text, strlen(text), false, err);
}

/* The heading is the name of a scalar, NAME.LABEL within one row of a table, or NAME(I,J). */
static void name_entry(struct text *heading, const struct block *block, size_t i, size_t j,
                       bool one_row) {
    size_t length;
    const char *label = block_label(block, j, &length);
    heading->length = 0;
    text_puts(heading, block->name);
    if (one_row && length > 0)
        text_printf(heading, ".%.*s", (int)length, label);
    else if (!display_is_one_value(block))
        text_printf(heading, "(%zu,%zu)", i + 1, j + 1);
}

static bool follows_time(const struct block *block) {
    size_t length;
    const char *label = block_label(block, 0, &length);
    return length == 1 && *label == 't';
}

bool overview_add_block(struct overview *table, size_t run, const struct block *block,
                        struct error *err) {
    static const struct range LAST = {{0, true}, {0, true}};
    if (block->form == FORM_STRING)
        return add_cell(table, run, block->name, block->text.data + block->data, block->cols, false,
                        err);
    const bool scalar = display_is_one_value(block);
    const struct span rows =
        range_apply(scalar || (!table->rows_chosen && follows_time(block)) ? LAST : table->how.rows,
                    block->rows);
    const struct span cols = range_apply(scalar ? LAST : table->how.cols, block->cols);
    struct decimals entries;
    struct text heading = {0}, cell = {0};
    bool ok = block_complex_decimals(&entries, block, false, err);
    for (size_t i = rows.first; ok && i < rows.end; i++)
        for (size_t j = cols.first; ok && j < cols.end; j++) {
            name_entry(&heading, block, i, j, rows.end - rows.first == 1);
            display_entry(&cell, &entries, block, i, j, table->how.digits);
            ok = add_cell(table, run, heading.data, cell.data, cell.length, true, err);
        }
    text_clear(&heading);
    text_clear(&cell);
    decimals_clear(&entries);
    return ok;
}

/* With no name, it adds them all. */
bool overview_add_setting(struct overview *table, bool *found, size_t run,
                          const struct stream *stream, const char *name, struct error *err) {
    struct settings_cursor cursor = {0};
    bool ok = true;
    for (struct setting s; ok && settings_next(&s, &cursor, stream);) {
        char *heading = memory_strndup(s.name, (size_t)s.name_length);
        for (char *dash = heading; (dash = strchr(dash, '-'));)
            *dash = '_';
        if (!name || strcmp(heading, name) == 0) {
            *found = true;
            ok = add_cell(table, run, heading, s.value, (size_t)s.value_length,
                          strspn(s.value, "0123456789.e+-") >= (size_t)s.value_length, err);
        }
        free(heading);
    }
    return ok;
}

bool overview_add_all(struct overview *table, size_t run, const struct stream *stream,
                      struct error *err) {
    bool found;
    for (const struct block *b = stream->blocks; b < stream->blocks + stream->count; b++)
        if (display_is_one_value(b) && !convention_is_diagnostic(b->name) &&
            !overview_add_block(table, run, b, err))
            return false;
    return overview_add_setting(table, &found, run, stream, NULL, err);
}

static void column_clear(struct column *column, size_t runs) {
    for (size_t run = 0; run < runs; run++)
        free(column->cells[run]);
    free(column->cells);
    free(column->heading);
}

static bool varies(const struct column *column, size_t runs) {
    for (size_t run = 0; run < runs; run++)
        if (!column->cells[run] || strcmp(column->cells[run], column->cells[0]) != 0)
            return true;
    return false;
}

void overview_keep_differences(struct overview *table) {
    size_t varying = 0, kept = 1;
    for (size_t k = 1; k < table->count; k++)
        varying += varies(&table->columns[k], table->runs);
    if (varying == 0)
        return;
    for (size_t k = 1; k < table->count; k++)
        if (varies(&table->columns[k], table->runs))
            table->columns[kept++] = table->columns[k];
        else
            column_clear(&table->columns[k], table->runs);
    table->count = kept;
}

/* Line 0 is the heading. */
static const char *text_at(const struct overview *table, size_t line, size_t k) {
    const char *text = line ? table->columns[k].cells[line - 1] : table->columns[k].heading;
    return text ? text : table->how.csv ? "" : "-";
}

void overview_print(FILE *out, const struct overview *table) {
    const bool csv = table->how.csv;
    size_t *widths = memory_alloc(table->count, sizeof *widths);
    for (size_t line = 0; line <= table->runs; line++)
        for (size_t k = 0; k < table->count; k++)
            if (strlen(text_at(table, line, k)) > widths[k])
                widths[k] = strlen(text_at(table, line, k));
    for (size_t line = 0; line <= table->runs; line++)
        for (size_t k = 0; k < table->count; k++) {
            const char *text = text_at(table, line, k);
            const int padding = csv ? 0 : (int)(widths[k] - strlen(text));
            const bool last = k + 1 == table->count;
            fprintf(out, "%*s", k > 0 ? padding : 0, "");
            display_text(out, text, strlen(text), csv && !(line && table->columns[k].numeric));
            fprintf(out, "%*s%s", k > 0 || last ? 0 : padding, "", last ? "\n" : csv ? "," : "  ");
        }
    free(widths);
}

void overview_clear(struct overview *table) {
    for (size_t k = 0; k < table->count; k++)
        column_clear(&table->columns[k], table->runs);
    free(table->columns);
}
