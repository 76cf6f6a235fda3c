/* Moves bits between MPFR numbers and fixed-point ones, without rounding or allocation. */
#ifndef NUMBER_SIGNIFICAND_H
#define NUMBER_SIGNIFICAND_H

#include <mpfr.h>
#include <stdbool.h>
#include <stdint.h>

/* 64 consecutive bits of a finite |x|, of which the lowest is worth 2^weight. */
static inline uint64_t significand_window(mpfr_srcptr x, long weight) {
    if (mpfr_zero_p(x))
        return 0;
    const mp_limb_t *words = mpfr_custom_get_significand(x);
    const long count = (mpfr_get_prec(x) + 63) / 64,
               position = weight + 64 * count - mpfr_get_exp(x);
    if (position <= -64 || position >= 64 * count)
        return 0;
    if (position < 0)
        return words[0] << -position;
    const long index = position / 64, shift = position % 64;
    return words[index] >> shift |
           (shift && index + 1 < count ? words[index + 1] << (64 - shift) : 0);
}

/* Ors `piece` into the integer `words`, shifted left by `position`. It may write to the word after
 * the one that holds that position. */
static inline void significand_deposit(mp_limb_t *words, size_t position, uint64_t piece) {
    words[position / 64] |= piece << position % 64;
    if (position % 64)
        words[position / 64 + 1] |= piece >> (64 - position % 64);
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
