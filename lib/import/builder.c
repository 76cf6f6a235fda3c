/* Checks each cell that a reader finds, and stores the nonzero ones as decimal text. */
#include "import/builder.h"

#include "base/bounds.h"
#include "number/number.h"

#include <string.h>

void builder_clear(struct builder *b) {
    decimals_clear(&b->matrix);
    text_clear(&b->words);
}

static bool refuse_cell(struct cell cell, size_t j, struct error *err) {
    if (cell.length == 0)
        return FAIL_INPUT(err, "there is a hole: column %zu is empty", j + 1);
    if (cell_kind_of(cell) == CELL_NUMBER)
        return FAIL_INPUT(err,
                          "'%.*s' could be read two ways, or is written unlike the other numbers; "
                          "vs-pack --decimal names the decimal mark",
                          CELL_SHOWN(cell));
    return FAIL_INPUT(err, "'%.*s' in column %zu is not a number", CELL_SHOWN(cell), j + 1);
}

bool builder_put(struct builder *b, size_t i, size_t j, struct cell cell, struct notation notation,
                 bool negate, struct error *err) {
    if (!cell_fits(cell, notation))
        return refuse_cell(cell, j, err);
    if (++b->cells > MAX_TABLE_CELLS)
        return FAIL_INPUT(err, "the table is past the limit of %d numbers", MAX_TABLE_CELLS);
    const size_t start = b->words.length, sign = negate && *cell.text == '-';
    if (negate && !sign)
        text_putc(&b->words, '-');
    cell_spell(&b->words, (struct cell){cell.text + sign, cell.length - sign}, notation);
    const char *end;
    const enum word_kind kind = number_scan(b->words.data + start, &end);
    if (kind == WORD_ZERO) {
        b->words.length = start;
        return true;
    }
    if (kind != WORD_NUMBER)
        return FAIL_INPUT(err, "'%.*s' %s", CELL_SHOWN(cell), number_complaint(kind));
    text_putc(&b->words, '\0');
    decimals_push(&b->matrix, i, j, NULL);
    return true;
}

bool builder_add(struct builder *b, struct cell cell, struct notation notation, struct error *err) {
    if (b->filled == MAX_DIMENSION || b->matrix.rows == MAX_DIMENSION)
        return FAIL_INPUT(err, "the table is past the limit of %d %s", MAX_DIMENSION,
                          b->filled ? "columns" : "rows");
    return builder_put(b, b->matrix.rows, b->filled++, cell, notation, false, err);
}

bool builder_end_row(struct builder *b, struct error *err) {
    if (b->filled == 0)
        return true;
    if (b->matrix.rows > 0 && b->filled != b->matrix.cols)
        return FAIL_INPUT(err, "the table is ragged: row %zu has %zu number%s, but row 1 has %zu",
                          b->matrix.rows + 1, b->filled, b->filled == 1 ? "" : "s", b->matrix.cols);
    b->matrix.cols = b->filled;
    b->matrix.rows++;
    b->filled = 0;
    return true;
}

bool builder_finish(struct decimals *d, struct builder *b, struct error *err) {
    if (b->matrix.rows == 0 || b->matrix.cols == 0)
        return FAIL_INPUT(err, "there are no numbers");
    *d = b->matrix;
    const char *word = d->storage = b->words.data;
    for (size_t k = 0; k < d->count; k++, word += strlen(word) + 1)
        d->entries[k].word = word;
    if (b->transposed)
        decimals_transpose(d);
    decimals_sort(d);
    d->scale = SCALE_ROW;
    *b = (struct builder){0};
    return true;
}
