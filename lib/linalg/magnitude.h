/* Sizes of numbers as base-2 logarithms, which no scaling overflows. Zero is −INFINITY. */
#ifndef LINALG_MAGNITUDE_H
#define LINALG_MAGNITUDE_H

#include <math.h>
#include <mpfr.h>
#include <stddef.h>

#define BITS_PER_DIGIT 3.321928094887362

static inline mpfr_prec_t bits_for_digits(long digits) {
    return (mpfr_prec_t)ceil((double)digits * BITS_PER_DIGIT);
}

/* |x| / 2^exponent, in [1/2, 1], of a number that is neither zero nor special. */
static inline double mantissa_of(mpfr_srcptr x) {
    const mp_limb_t *limbs = mpfr_custom_get_significand(x);
    return (double)(limbs[(mpfr_get_prec(x) - 1) / GMP_NUMB_BITS] >> 1) * 0x1p-63;
}

/* log2 |x|; +INFINITY for NaN too. */
static inline double magnitude_of(mpfr_srcptr x) {
    if (!mpfr_regular_p(x))
        return mpfr_zero_p(x) ? -INFINITY : INFINITY;
    return (double)mpfr_get_exp(x) + log2(mantissa_of(x));
}

/* log2 (2^a + 2^b) */
static inline double magnitude_add(double a, double b) {
    const double large = a > b ? a : b, small = a > b ? b : a;
    return large - small < 40 ? large + log2(1 + exp2(small - large)) : large;
}

/* x = factor · 2^magnitude, to the accuracy of a double. */
void magnitude_to_mpfr(mpfr_ptr x, double factor, double magnitude);

/* The product of matrices of magnitudes, all row by row: c is rows × cols, and an upper bound. */
void magnitude_mul(double *c, const double *a, const double *b, size_t rows, size_t inner,
                   size_t cols);

/* Powers of two that bring both factors of a product to order one: a_ik is to be divided by
 * 2^(row_i + inner_k) and b_kj by 2^(col_j − inner_k), after which none exceeds 1. */
struct product_scales {
    long *row, *inner, *col;
    double *sums; /* Σ_k |a_ik| |b_kj| after scaling; a factor below 2^−500 counts as that */
};

void product_scales_init(struct product_scales *scales, const double *a, const double *b,
                         size_t rows, size_t inner, size_t cols);
void product_scales_clear(struct product_scales *scales);

#endif
