/* At low precision, MPFR spends most of a dot product on normalising and rounding each term. So the
 * exact products of the significands are added in fixed point instead, on the scale of the largest
 * term and with a word to spare, and only the total is rounded. Arb has the same idea. */
#include "arith/number/dot.h"

#include "arith/number/scratch.h"
#include "arith/number/significand.h"

#include <limits.h>
#include <stdlib.h>

__extension__ typedef unsigned __int128 double_word;
__extension__ typedef __int128 signed_double_word;

/* MPFR is as fast with fewer terms, or with more words in a number. */
enum { FEWEST_TERMS = 4, MOST_WORDS = 12 };

/* A total with an exponent below this is in range, however MPFR has been set up. */
enum { MOST_EXPONENT = 1 << 29 };

/* A term keeps one word more than the sum has, and begins at most that sum's length down. */
enum { MOST_COLUMNS = 2 * MOST_WORDS + 1 };

/* Column c collects the words that are worth 2^(exponent − 64 (c + 1)), with their carries. The
 * positive and the negative terms are kept apart, so that opposite terms cancel exactly. */
struct accumulator {
    long exponent;
    double_word columns[2][MOST_COLUMNS];
};

static inline mpfr_srcptr factor(struct dot_factors f, size_t k) {
    return f.first + (f.index ? f.index[k] : k * f.step);
}

static void add_by_mpfr(mpfr_ptr sum, struct dot_factors x, struct dot_factors y, size_t count) {
    struct scratch scratch;
    mpfr_ptr term = scratch_init(&scratch, mpfr_get_prec(sum));
    for (size_t k = 0; k < count; k++)
        if (!mpfr_zero_p(factor(x, k)) && !mpfr_zero_p(factor(y, k))) {
            mpfr_mul(term, factor(x, k), factor(y, k), MPFR_RNDN);
            mpfr_add(sum, sum, term, MPFR_RNDN);
        }
    scratch_clear(&scratch);
}

/* Finds the exponent of the largest term. False unless fixed point suits the terms. */
static bool find_exponent(long *exponent, struct dot_factors x, struct dot_factors y,
                          size_t count) {
    long largest = -LONG_MAX;
    size_t terms = 0;
    for (size_t k = 0; k < count; k++) {
        mpfr_srcptr a = factor(x, k), b = factor(y, k);
        if (mpfr_zero_p(a) || mpfr_zero_p(b))
            continue;
        if (!mpfr_regular_p(a) || !mpfr_regular_p(b) || significand_words(a) > MOST_WORDS ||
            significand_words(b) > MOST_WORDS)
            return false;
        const long own = mpfr_get_exp(a) + mpfr_get_exp(b);
        largest = own > largest ? own : largest;
        terms++;
    }
    *exponent = largest;
    return terms >= FEWEST_TERMS && labs(largest) < MOST_EXPONENT;
}

#define EACH_WORD(i, count) _Pragma("GCC unroll 5") for (size_t i = 0; (i) < (count); (i)++)

/* For a constant number of words this unrolls, and is faster than a call of GMP. */
__attribute__((always_inline)) static inline void
multiply_short(mp_limb_t *product, const mp_limb_t *a, const mp_limb_t *b, const size_t words) {
    EACH_WORD (i, words) {
        double_word carry = 0;
        EACH_WORD (j, words) {
            carry += (double_word)a[i] * b[j] + (i ? product[i + j] : 0);
            product[i + j] = (mp_limb_t)carry;
            carry >>= 64;
        }
        product[i + words] = (mp_limb_t)carry;
    }
}

/* Adds the `kept` words below `end`, shifted right by this many bits. */
__attribute__((always_inline)) static inline void
add_shifted(double_word *columns, const mp_limb_t *end, const size_t kept, unsigned long shift) {
    mp_limb_t above = 0;
    columns += shift / 64;
    EACH_WORD (c, kept) {
        const mp_limb_t word = *--end;
        columns[c] += (mp_limb_t)(((double_word)above << 64 | word) >> shift % 64);
        above = word;
    }
}

/* The sum has `words` words. `unrolled` is the same number as a constant, or else 0. */
__attribute__((always_inline)) static inline void
add_terms(struct accumulator *total, struct dot_factors x, struct dot_factors y, size_t count,
          const size_t words, const size_t unrolled) {
    for (size_t k = 0; k < count; k++) {
        mpfr_srcptr a = factor(x, k), b = factor(y, k);
        if (mpfr_zero_p(a) || mpfr_zero_p(b))
            continue;
        const unsigned long shift =
            (unsigned long)total->exponent - (unsigned long)(mpfr_get_exp(a) + mpfr_get_exp(b));
        if (shift >= 64 * (words + 1))
            continue;
        double_word *columns = total->columns[mpfr_signbit(a) != mpfr_signbit(b)];
        if (unrolled > 0 && significand_words(a) == unrolled && significand_words(b) == unrolled) {
            mp_limb_t product[2 * MOST_WORDS];
            multiply_short(product, mpfr_custom_get_significand(a), mpfr_custom_get_significand(b),
                           unrolled);
            add_shifted(columns, product + 2 * unrolled, unrolled + 1, shift);
            continue;
        }
        mpfr_srcptr longer = significand_words(a) < significand_words(b) ? b : a,
                    shorter = longer == a ? b : a;
        mp_limb_t product[2 * MOST_WORDS];
        const size_t length = significand_words(a) + significand_words(b);
        mpn_mul(product, mpfr_custom_get_significand(longer), (mp_size_t)significand_words(longer),
                mpfr_custom_get_significand(shorter), (mp_size_t)significand_words(shorter));
        mp_limb_t padded[MOST_WORDS + 1];
        for (size_t c = 0; c <= words; c++)
            padded[words - c] = c < length ? product[length - 1 - c] : 0;
        add_shifted(columns, padded + words + 1, words + 1, shift);
    }
}

/* Propagates the carries through the first `count` columns, and rounds their total into the sum. */
static void add_total(mpfr_ptr sum, const struct accumulator *total, size_t count) {
    mp_limb_t words[MOST_COLUMNS + 1];
    signed_double_word carry = 0;
    for (size_t k = 0; k < count; k++) {
        const size_t c = count - 1 - k;
        carry += (signed_double_word)total->columns[0][c];
        carry -= (signed_double_word)total->columns[1][c];
        words[k] = (mp_limb_t)carry;
        carry >>= 64;
    }
    words[count] = (mp_limb_t)carry;
    mpfr_t view;
    significand_view(view, words, count + 1, total->exponent - 64 * (long)count);
    mpfr_add(sum, sum, view, MPFR_RNDN);
}

void dot_add(mpfr_ptr sum, struct dot_factors x, struct dot_factors y, size_t count) {
    const size_t words = significand_words(sum), columns = 2 * words + 1;
    struct accumulator total;
    if (count < FEWEST_TERMS || words > MOST_WORDS ||
        !find_exponent(&total.exponent, x, y, count)) {
        add_by_mpfr(sum, x, y, count);
        return;
    }
    for (size_t c = 0; c < columns; c++)
        total.columns[0][c] = total.columns[1][c] = 0;
    if (words == 1)
        add_terms(&total, x, y, count, 1, 1);
    else if (words == 2)
        add_terms(&total, x, y, count, 2, 2);
    else if (words == 3)
        add_terms(&total, x, y, count, 3, 3);
    else if (words == 4)
        add_terms(&total, x, y, count, 4, 4);
    else
        add_terms(&total, x, y, count, words, 0);
    add_total(sum, &total, columns);
}
