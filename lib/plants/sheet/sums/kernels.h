/* The inner loops of the sheet's sums. A complex array is a matrix with the real parts in row 0 and
 * the imaginary parts in row 1.
 *
 * There are three families of kernels. They share the division into tasks (pair_sum.h) and the
 * choice of instruction set (kernels.c), and differ in what a number is:
 *
 * - In double, a term is a dozen vector instructions that stay in registers. Writing it on the
 *   operations of another family would put a pass through memory between each two of them.
 * - In fixed point (dense/limbs.h), a number is several doubles and a vector holds one limb of
 *   several numbers. This is several times as fast as MPFR, but carries are explicit, and the range
 *   and the precision are limited. Only the costliest kernels are written this way.
 * - In MPFR, any range and precision will do. These kernels take over where fixed point does not
 *   reach, and the tests check fixed point against them.
 *
 * The matrix product has a fixed-point format of its own, with 52-bit slices (simd/tile.h). It
 * converts each entry once, and then only accumulates long dot products of integers, with a single
 * carry at the end, so the widest slices are the fastest. Here each term is a short chain of
 * products and a quotient, each of which feeds the next. With 23-bit limbs a whole product of limbs
 * is exact in one double, so that chain needs no integer unit and no conversions, on any processor.
 */
#ifndef PLANTS_SHEET_SUMS_KERNELS_H
#define PLANTS_SHEET_SUMS_KERNELS_H

#include "arith/dense/mat.h"

/* The terms between point j and the `count` points from `first` on. Each is added to sums_j and
 * taken from sums_k, since the kernels are antisymmetric. */
struct pair_row {
    struct mat *sums;
    const struct mat *points;
    size_t j, first, count;
    const struct mat *table; /* its columns from `entry` on belong to these pairs */
    size_t entry;
    mpfr_ptr spare; /* KERNEL_SPARES numbers, in MPFR */
};

enum { KERNEL_SPARES = 12 }; /* enough temporaries for any kernel in MPFR */

typedef void pair_kernel(const struct pair_row *row);

struct sheet_kernels {
    /* h = (e^{iζ} − 1)/2 and second_order = e^{iζ} − 1 − iζ, each to full relative accuracy. No |ζ|
     * exceeds `bound`. */
    void (*exponential)(struct mat *h, struct mat *second_order, const struct mat *zeta,
                        double bound);

    /* ω = e^{iz}, and |ω| in a third row if there is one. */
    void (*omega)(struct mat *omega, const struct mat *z);

    /* points = h and table = (c; s). With d = h_j − h_k and q = h_j + h_k − icd, the term is
     * s d q/(1 + q). */
    pair_kernel *remainder;

    /* points = (ω; ρ), with no table. The term is (ω_j + ω_k) conj(ω_j − ω_k) / (|ω_j − ω_k|² + ρ_j
     * ρ_k). */
    pair_kernel *regularised;

    /* out_j = Σ_k weights_k (a_j + b_k)/(a_j − b_k) */
    void (*cotangents)(struct mat *out, const struct mat *a, const struct mat *b,
                       const struct mat *weights);
};

/* The operands of `exponential` as arrays of limbs. */
struct limb_exponential {
    struct mat *h, *second_order;
    const struct mat *zeta;
    int terms; /* the degree of Taylor's polynomial */
};

/* One stage of a Fourier transform of length L. With span = L/radix and roots_k = e^{2πik/L},
 * out_{j + u span} = twiddles_{j + u span} Σ_v roots_{uv span} in_{j + v span}. The first `span`
 * twiddles must be 1. */
struct limb_butterflies {
    struct mat *out;
    const struct mat *in, *roots, *twiddles;
    size_t radix;
};

/* The kernels in fixed point. A pair that is out of their range makes the sums NaN. */
struct limb_kernels {
    void (*exponential)(const struct limb_exponential *work);
    pair_kernel *remainder;

    /* points = ω, and table = (ρ; weight) by point. The term is that of `regularised`, times
     * weight_k. With ρ = 0 it serves for `cotangents` too. */
    pair_kernel *cotangent;
    void (*butterflies)(const struct limb_butterflies *work);
};

/* The kernels for this arithmetic, and those in fixed point, on this processor. */
const struct sheet_kernels *sheet_kernels_for(mpfr_prec_t prec);
const struct limb_kernels *sheet_limb_kernels(void);

/* What those two choose from. There is one file for each instruction set. */
struct vector_kernels {
    const struct sheet_kernels *in_double;
    const struct limb_kernels *in_limbs;
};

extern const struct vector_kernels SHEET_KERNELS_PORTABLE, SHEET_KERNELS_AVX2, SHEET_KERNELS_AVX512;
extern const struct sheet_kernels SHEET_KERNELS_MPFR;

#endif
