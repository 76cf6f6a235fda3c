/* Moves bits between MPFR numbers and fixed-point ones, without rounding or allocation. */
#ifndef ARITH_NUMBER_SIGNIFICAND_H
#define ARITH_NUMBER_SIGNIFICAND_H

#include <mpfr.h>
#include <stdbool.h>
#include <stdint.h>

static inline size_t significand_words(mpfr_srcptr x) {
    return ((size_t)mpfr_get_prec(x) + 63) / 64;
}

/* 64 consecutive bits of a finite |x|, of which the lowest is worth 2^weight. */
static inline uint64_t significand_window(mpfr_srcptr x, long weight) {
    if (mpfr_zero_p(x))
        return 0;
    const mp_limb_t *words = mpfr_custom_get_significand(x);
    const long count = (long)significand_words(x), position = weight + 64 * count - mpfr_get_exp(x);
    if (position <= -64 || position >= 64 * count)
        return 0;
    if (position < 0)
        return words[0] << -position;
    const long index = position / 64, shift = position % 64;
    return words[index] >> shift |
           (shift && index + 1 < count ? words[index + 1] << (64 - shift) : 0);
}

/* Fills the words of an integer from its lowest bit upwards. Each word is stored once, when it is
 * full, so the array needs no clearing. */
struct significand_writer {
    mp_limb_t *next;
    uint64_t pending;
    unsigned filled; /* the bits of `pending` that are set so far */
};

/* Begins with this many zero bits. */
static inline struct significand_writer significand_begin(mp_limb_t *words, size_t zeros) {
    for (; zeros >= 64; zeros -= 64)
        *words++ = 0;
    return (struct significand_writer){words, 0, (unsigned)zeros};
}

/* Appends the lowest `bits` bits of `piece`, which are fewer than 64. */
static inline void significand_append(struct significand_writer *w, uint64_t piece, unsigned bits) {
    piece &= ((uint64_t)1 << bits) - 1;
    w->pending |= piece << w->filled;
    w->filled += bits;
    if (w->filled >= 64) {
        *w->next++ = w->pending;
        w->filled -= 64;
        w->pending = piece >> (bits - w->filled);
    }
}

/* Makes x equal to 2^exponent times the two's complement integer in `words`. That array is
 * overwritten and becomes the significand of x, which needs no clearing. */
static inline void significand_view(mpfr_ptr x, mp_limb_t *words, size_t count, long exponent) {
    const bool negative = words[count - 1] >> 63;
    if (negative)
        mpn_neg(words, words, (mp_size_t)count);
    while (count > 0 && words[count - 1] == 0)
        count--;
    mpfr_custom_init_set(x, MPFR_ZERO_KIND, 0, 64, words);
    if (count == 0)
        return;
    const unsigned shift = (unsigned)__builtin_clzl(words[count - 1]);
    if (shift)
        mpn_lshift(words, words, (mp_size_t)count, shift);
    mpfr_custom_init_set(x, negative ? -MPFR_REGULAR_KIND : MPFR_REGULAR_KIND,
                         64 * (long)count - (long)shift + exponent, 64 * (mpfr_prec_t)count, words);
}

#endif
