/* Copies the words of the pieces, and then the radii that their labels give them. */
#include "arith/ball/assemble.h"

#include "arith/ball/claim.h"
#include "arith/ball/load.h"
#include "arith/number/number.h"
#include "base/memory.h"

#include <string.h>

enum { SIZE_PREC = 64 };

static void push_word(struct decimals *d, struct text *words, size_t row, size_t col,
                      const char *word, bool negated) {
    const char *end;
    number_scan(word, &end);
    if (negated != (*word == '-'))
        text_putc(words, '-');
    word += *word == '-' || *word == '+';
    text_append(words, word, (size_t)(end - word));
    text_putc(words, '\0');
    decimals_push(d, row, col, NULL);
}

static void push_piece(struct decimals *d, struct text *words, const struct decimals_piece *piece) {
    const struct decimals *from = piece->from;
    for (size_t i = 0; !from && i < piece->order; i++)
        push_word(d, words, piece->row + i, piece->col + i, "1", piece->negated);
    for (size_t k = 0; from && k < from->count; k++)
        push_word(d, words, piece->row + from->entries[k].row, piece->col + from->entries[k].col,
                  from->entries[k].word, piece->negated);
}

/* The entries of a piece come in the same order in the whole. */
static void copy_radii(struct decimals *d, const struct decimals_piece *piece) {
    struct ballmat ball;
    size_t next = 0;
    ballmat_init_decimals(&ball, piece->from, SIZE_PREC);
    for (size_t k = 0; k < d->count && next < ball.count; k++) {
        const struct decimal *own = &piece->from->entries[next];
        if (d->entries[k].row == piece->row + own->row &&
            d->entries[k].col == piece->col + own->col)
            d->errors[k] = ball.radius[next++].data;
    }
    ballmat_clear(&ball);
}

void decimals_init_assembled(struct decimals *d, size_t rows, size_t cols,
                             const struct decimals_piece *pieces, size_t count) {
    struct text words = {0};
    struct input_digits input = {0};
    *d = (struct decimals){.rows = rows, .cols = cols};
    for (size_t p = 0; p < count; p++) {
        push_piece(d, &words, &pieces[p]);
        if (pieces[p].from)
            input_digits_add(&input, pieces[p].from);
    }
    decimals_take_words(d, &words);
    decimals_sort(d);
    if (input.claimed == 0)
        return;
    d->digits = input.claimed;
    d->guard = input.carried - input.claimed;
    d->estimated = input.estimated;
    memcpy(d->cure, input.cure, CURE_SIZE);
    d->errors = memory_resize(NULL, d->count, sizeof *d->errors);
    for (size_t k = 0; k < d->count; k++)
        d->errors[k] = MAG_ZERO;
    for (size_t p = 0; p < count; p++)
        if (pieces[p].from && pieces[p].from->digits)
            copy_radii(d, &pieces[p]);
}
