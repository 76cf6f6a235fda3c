/* Prints a block as a line of summary, an aligned table or CSV. */
#include "io/stream/display.h"

#include "arith/number/number.h"
#include "base/memory.h"
#include "io/stream/accuracy.h"
#include "io/stream/conventions.h"
#include "io/stream/get.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Prints text with "?" for each control character, so that a stream cannot send commands to the
 * terminal. */
static void put_harmless(FILE *out, const char *text, size_t length) {
    for (size_t k = 0; k < length; k++)
        fputc((unsigned char)text[k] < ' ' || text[k] == 0x7f ? '?' : text[k], out);
}

/* The times or frequencies that begin a row are not results, and must stay distinct. */
static long claimed_digits(const struct block *block, size_t column) {
    const bool few = block->digits > 0 && block->digits < USUAL_DIGITS;
    return few && column >= convention_keys(block->name, block->labels) ? block->digits
                                                                        : USUAL_DIGITS;
}

static void append_word(struct text *cell, const char *word, long digits) {
    enum { GUARD_BITS = 64 }; /* these make it very unlikely that rounding twice changes a digit */
    const char *end;
    if (number_scan(word, &end) == WORD_NOT_FINITE || digits == ALL_DIGITS) {
        text_append(cell, word, (size_t)(end - word));
        return;
    }
    struct scratch scratch;
    mpfr_ptr value = scratch_init(&scratch, bits_for_digits(digits) + GUARD_BITS);
    number_parse(value, word);
    number_print(cell, value, digits);
    scratch_clear(&scratch);
}

void display_entry(struct text *cell, const struct decimals *entries, const struct block *block,
                   size_t i, size_t j, long digits) {
    digits = digits == CLAIMED_DIGITS ? claimed_digits(block, j) : digits;
    cell->length = 0;
    append_word(cell, decimals_word(entries, i, j), digits);
    if (!entries->imag)
        return;
    const char *imag = decimals_word(entries->imag, i, j);
    text_putc(cell, *imag == '-' ? '-' : '+');
    append_word(cell, imag + (*imag == '-' || *imag == '+'), digits);
    text_putc(cell, 'i');
}

bool display_is_one_value(const struct block *block) {
    return block->form == FORM_STRING ||
           (block->rows == 1 && block->cols == 1 && block->form == FORM_BY_ROWS && !block->labels);
}

void display_line(FILE *out, const struct block *block, long digits, const char *remark) {
    struct decimals value;
    struct error err;
    fprintf(out, "%-17s ", block->name);
    if (block->form == FORM_STRING) {
        put_harmless(out, block->text.data + block->data, block->cols);
    } else if (!block_has_numbers(block)) {
        put_harmless(out, block->type, strlen(block->type));
    } else if (block->rows == 1 && block->cols == 1 && block->form == FORM_BY_ROWS &&
               block_complex_decimals(&value, block, false, &err)) {
        struct text cell = {0};
        display_entry(&cell, &value, block, 0, 0, digits);
        decimals_clear(&value);
        fprintf(out, "%s%s", cell.data, block_is_estimated(block) ? "  (estimated)" : "");
        text_clear(&cell);
    } else {
        fprintf(out, "%zu x %zu%s", block->rows, block->cols, block->is_complex ? ", complex" : "");
        if (block->form == FORM_SPARSE)
            fprintf(out, ", %zu nonzero", block->lines);
        /* Scripts count the fields of this line from either end, so for them the word adds none. */
        if (block_is_estimated(block))
            fputs(isatty(fileno(out)) ? ", estimated" : ",estimated", out);
        if (block->digits)
            fprintf(out, ", %ld digit%s", block->digits, block->digits == 1 ? "" : "s");
        else
            fputs(", exact", out);
    }
    fprintf(out, "%s\n", remark);
}

struct table {
    FILE *out;
    const struct block *block;
    const struct display *how;
    struct decimals entries;
    struct span rows, cols;
    size_t *widths; /* by column of the span; all 0 for CSV */
    struct text cell;
};

/* A spreadsheet would run a cell that begins like a formula, so that one gets an apostrophe. */
static void put_csv_text(FILE *out, const char *text, size_t length) {
    const bool formula = length > 0 && strchr("=+-@\t\r", *text);
    bool quoted = formula;
    for (size_t k = 0; k < length; k++)
        quoted = quoted || strchr(",\"\n\r", text[k]);
    fputs(formula ? "\"'" : quoted ? "\"" : "", out);
    for (size_t k = 0; k < length; k++)
        fprintf(out, text[k] == '"' ? "\"%c" : "%c", text[k]);
    fputs(quoted ? "\"" : "", out);
}

void display_text(FILE *out, const char *text, size_t length, bool csv) {
    (csv ? put_csv_text : put_harmless)(out, text, length);
}

static void pad(const struct table *t, size_t j, size_t length) {
    const size_t width = t->widths[j - t->cols.first];
    if (j > t->cols.first)
        fputs(t->how->csv ? "," : "  ", t->out);
    fprintf(t->out, "%*s", (int)(width > length ? width - length : 0), "");
}

static void widen(struct table *t, size_t j, size_t length) {
    size_t *width = &t->widths[j - t->cols.first];
    *width = length > *width ? length : *width;
}

/* The table is gone through twice, first to measure the widths of its columns and then to print it.
 * These two functions do either pass. */
static void visit_labels(struct table *t, const char *labels, bool print) {
    for (size_t j = 0; j < t->cols.end; j++) {
        labels += strspn(labels, " \t");
        const size_t length = strcspn(labels, " \t");
        if (j >= t->cols.first && print) {
            pad(t, j, length);
            display_text(t->out, labels, length, t->how->csv);
        } else if (j >= t->cols.first) {
            widen(t, j, length);
        }
        labels += length;
    }
    fputs(print ? "\n" : "", t->out);
}

static void visit_rows(struct table *t, bool print) {
    const size_t most = t->how->most_rows;
    for (size_t i = t->rows.first; i < t->rows.end && !ferror(t->out); i++) {
        if (most && t->rows.end - t->rows.first > most && i == t->rows.first + most / 2) {
            fputs(print ? "...\n" : "", t->out);
            i = t->rows.end - most / 2;
        }
        for (size_t j = t->cols.first; j < t->cols.end; j++) {
            display_entry(&t->cell, &t->entries, t->block, i, j, t->how->digits);
            if (print) {
                pad(t, j, t->cell.length);
                fputs(t->cell.data, t->out);
            } else {
                widen(t, j, t->cell.length);
            }
        }
        fputs(print ? "\n" : "", t->out);
    }
}

/* A sparse block of a few bytes can have an enormous shape. This limit keeps its table from filling
 * a disk. */
static const double MOST_CELLS = 1e9;

bool display_table(FILE *out, const struct block *block, const struct display *how,
                   struct error *err) {
    if (block->form == FORM_STRING) {
        display_text(out, block->text.data + block->data, block->cols, how->csv);
        fputc('\n', out);
        return true;
    }
    struct table t = {.out = out,
                      .block = block,
                      .how = how,
                      .rows = range_apply(how->rows, block->rows),
                      .cols = range_apply(how->cols, block->cols)};
    if ((double)(t.rows.end - t.rows.first) * (double)(t.cols.end - t.cols.first) > MOST_CELLS)
        return FAIL_INPUT(err, "%s is past the limit of %g cells; choose --rows and --columns",
                          block->name, MOST_CELLS);
    if (!block_complex_decimals(&t.entries, block, false, err))
        return false;
    t.widths = memory_alloc(t.cols.end - t.cols.first, sizeof *t.widths);
    for (int print = how->csv; print <= 1; print++) {
        if (block->labels)
            visit_labels(&t, block->labels, print);
        visit_rows(&t, print);
    }
    free(t.widths);
    text_clear(&t.cell);
    decimals_clear(&t.entries);
    return true;
}
