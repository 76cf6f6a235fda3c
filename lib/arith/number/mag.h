/* Magnitudes: the sizes of numbers, norms and errors. */
#ifndef ARITH_NUMBER_MAG_H
#define ARITH_NUMBER_MAG_H

#include <math.h>
#include <mpfr.h>
#include <stdbool.h>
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

/* Sizes here range far beyond those of a double, so a magnitude is held as its base-2 logarithm.
 * The struct keeps that logarithm from being mistaken for the size, or for a count of bits.
 *
 * A sum is rounded up, so no number of terms can wear a bound down. A conversion, product or
 * quotient rounds the logarithm to nearest, which is a relative error below 2^−20 for any number
 * that a stream can hold. Whatever turns a magnitude into a claim or a verdict allows for
 * thousands of those, by mag_with_margin or by a wider margin of its own. */
struct mag {
    double log2;
};

#define MAG_ZERO ((struct mag){-INFINITY})
#define MAG_ONE ((struct mag){0})
#define MAG_INFINITE ((struct mag){INFINITY})

/* 2^exponent */
static inline struct mag mag_2exp(double exponent) {
    return (struct mag){exponent};
}

/* 10^exponent */
static inline struct mag mag_10exp(double exponent) {
    return (struct mag){exponent * BITS_PER_DIGIT};
}

/* |x|. For both of these, NaN counts as infinite. */
static inline struct mag mag_of(mpfr_srcptr x) {
    if (!mpfr_regular_p(x))
        return mpfr_zero_p(x) ? MAG_ZERO : MAG_INFINITE;
    return (struct mag){(double)mpfr_get_exp(x) + log2(mantissa_of(x))};
}

static inline struct mag mag_of_double(double x) {
    return isnan(x) ? MAG_INFINITE : (struct mag){log2(fabs(x))};
}

static inline double mag_to_double(struct mag a) {
    return exp2(a.log2);
}

/* x = factor · a, to the accuracy of a double. */
void mag_to_mpfr(mpfr_ptr x, double factor, struct mag a);

static inline bool mag_is_zero(struct mag a) {
    return a.log2 == -INFINITY;
}

/* Whether a is neither infinite nor NaN. Zero is finite. */
static inline bool mag_is_finite(struct mag a) {
    return a.log2 < INFINITY;
}

/* Whether a is finite and not zero. */
static inline bool mag_is_regular(struct mag a) {
    return isfinite(a.log2);
}

static inline bool mag_lt(struct mag a, struct mag b) {
    return a.log2 < b.log2;
}

static inline bool mag_le(struct mag a, struct mag b) {
    return a.log2 <= b.log2;
}

static inline struct mag mag_max(struct mag a, struct mag b) {
    return (struct mag){fmax(a.log2, b.log2)};
}

/* *top = max(*top, a), for inner loops: it is a comparison, where mag_max is a call of fmax. */
static inline void mag_raise(struct mag *top, struct mag a) {
    top->log2 = a.log2 > top->log2 ? a.log2 : top->log2;
}

/* It is zero if there are none. */
static inline struct mag mag_largest(const struct mag *sizes, size_t count) {
    struct mag largest = MAG_ZERO;
    for (size_t k = 0; k < count; k++)
        mag_raise(&largest, sizes[k]);
    return largest;
}

static inline struct mag mag_min(struct mag a, struct mag b) {
    return (struct mag){fmin(a.log2, b.log2)};
}

static inline struct mag mag_add(struct mag a, struct mag b) {
    enum { NEGLIGIBLE_BITS = 40 }; /* a term this much smaller is not worth a logarithm */
    const double large = a.log2 > b.log2 ? a.log2 : b.log2,
                 small = a.log2 > b.log2 ? b.log2 : a.log2;
    if (small == -INFINITY || isnan(large) || isnan(small))
        return isnan(large) || isnan(small) ? MAG_INFINITE : (struct mag){large};
    const double gain = large - small < NEGLIGIBLE_BITS ? log2(1 + exp2(small - large)) : 0;
    /* The last term covers a negligible one, and the rounding of this very sum. */
    return (struct mag){large + (gain + (0x1p-39 + 0x1p-52 * fabs(large)))};
}

/* A little more than a: see struct mag. */
static inline struct mag mag_with_margin(struct mag a) {
    return (struct mag){a.log2 + 0x1p-7};
}

/* a − b, rounded down, or zero if that is not positive: the room that b leaves below a. */
static inline struct mag mag_sub_lower(struct mag a, struct mag b) {
    const double gap = b.log2 - a.log2 + 0x1p-40 + 0x1p-50 * fabs(a.log2);
    if (mag_is_zero(b))
        return a;
    return gap < 0 ? (struct mag){a.log2 + log2(-expm1(gap * M_LN2)) - 0x1p-39} : MAG_ZERO;
}

static inline struct mag mag_mul(struct mag a, struct mag b) {
    return (struct mag){a.log2 + b.log2};
}

static inline struct mag mag_div(struct mag a, struct mag b) {
    return (struct mag){a.log2 - b.log2};
}

/* factor · a, for a factor that is not negative. */
static inline struct mag mag_scale(struct mag a, double factor) {
    return (struct mag){a.log2 + log2(factor)};
}

/* 2^exponent · a */
static inline struct mag mag_mul_2exp(struct mag a, double exponent) {
    return (struct mag){a.log2 + exponent};
}

static inline struct mag mag_sqr(struct mag a) {
    return (struct mag){2 * a.log2};
}

static inline struct mag mag_sqrt(struct mag a) {
    return (struct mag){a.log2 / 2};
}

/* The number of bits by which a exceeds b: log2(a/b). */
static inline double mag_bits_over(struct mag a, struct mag b) {
    return a.log2 - b.log2;
}

/* The exponent of the nearest power of two, or 0 if a is zero or infinite: for scaling to order
 * one. */
static inline long mag_exponent(struct mag a) {
    return mag_is_regular(a) ? lround(a.log2) : 0;
}

#endif
