/* A matrix as its decimal text. It can be read again at whatever precision turns out to be needed,
 * so that 0.1 always means one tenth. */
#ifndef ARITH_NUMBER_DECIMALS_H
#define ARITH_NUMBER_DECIMALS_H

#include "arith/number/mag.h"
#include "base/text.h"

#include <stdint.h>

/* What "right to D digits" is relative to. */
enum local_scale {
    SCALE_ROW,      /* the largest entry of the row */
    SCALE_COLUMN,   /* of the column */
    SCALE_DIAGONAL, /* √|m_ii m_jj|, or the entry itself if that is larger */
    SCALE_ENTRY,
};

struct decimal {
    uint32_t row, col;
    const char *word; /* see number.h. It points into `storage` or into a stream. */
};

enum { CURE_SIZE = 80 };

/* A struct initialised with {0} is an empty matrix. An entry that is left out is exactly zero; the
 * word of one that is listed is zero only if that zero is rounded. */
struct decimals {
    size_t rows, cols, count, capacity;
    struct decimal *entries; /* by row and then column */
    long digits;             /* how many are right; 0 if the matrix is exact */
    enum local_scale scale;
    char *storage; /* freed with the matrix */

    /* The imaginary parts, or NULL. Only their entries and storage count. A function returns a
     * matrix that has them only if it says so. */
    struct decimals *imag;

    /* What a tool that computed the matrix has recorded: further digits that are right, the tool
     * and option that give more, and unless NULL, factors whose products bound the errors too. */
    long guard;
    char cure[CURE_SIZE];
    struct mag *row_errors, *col_errors;
    bool estimated; /* `digits` is not proved */

    /* Unless it is NULL, the radius of each entry, in place of what the label implies. */
    struct mag *errors;
};

void decimals_clear(struct decimals *d);

/* To build one: push the nonzero entries in any order, then sort. Sorting returns an entry that
 * was given twice, or NULL. */
void decimals_push(struct decimals *d, size_t row, size_t col, const char *word);
const struct decimal *decimals_sort(struct decimals *d);

/* For entries that were pushed without words. `words` has them in that order, each ended by a NUL,
 * and is left empty. */
void decimals_take_words(struct decimals *d, struct text *words);

/* The same for both parts, which are then sorted. It returns what decimals_sort does. */
const struct decimal *decimals_finish(struct decimals *d, struct text words[2]);

/* Lowers the label to `digits`, unless that is 0. */
void decimals_limit_digits(struct decimals *d, long digits);

void decimals_transpose(struct decimals *d); /* without conjugation */

/* The imaginary parts, which are first added as zero if there are none. */
struct decimals *decimals_imag(struct decimals *d);

static inline bool decimals_is_complex(const struct decimals *d) {
    return d->imag && d->imag->count > 0;
}

/* Whether it lists entries, and all of them are rounded zeros. */
bool decimals_vanish(const struct decimals *d);

/* Whether it lists any. */
bool decimals_list_zero(const struct decimals *d);

/* Lists every place at which either part has an entry, with the word of the real part. */
void decimals_init_pattern(struct decimals *pattern, const struct decimals *d);

/* Replaces X + iY by its real form [X −Y; Y X], which owns its words. The digits of a complex
 * matrix are by definition those of that form. */
void decimals_to_real_form(struct decimals *d);
void decimals_init_real_form(struct decimals *form, const struct decimals *d);

/* Copies the words into the matrix's own storage. */
void decimals_own_words(struct decimals *d);

/* The word of entry (i, j): "0" if it is zero. */
const char *decimals_word(const struct decimals *d, size_t i, size_t j);

/* Whether the matrix is exact, and yet its longest entry has about the digits of a double. */
bool decimals_look_like_doubles(const struct decimals *d);

/* The bits that it takes to write all the entries in one fixed-point format, which is how many can
 * cancel in a sum of them. It is 0 for a matrix that is not exact. */
double decimals_span_bits(const struct decimals *d);

#endif
