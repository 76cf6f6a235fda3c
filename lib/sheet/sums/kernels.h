/* The loops over grid points that double and MPFR each have their own version of. Complex arrays
 * are matrices with the real parts in row 0 and the imaginary parts in row 1. */
#ifndef SHEET_SUMS_KERNELS_H
#define SHEET_SUMS_KERNELS_H

#include "dense/mat.h"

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

enum { KERNEL_SPARES = 12 };

typedef void pair_kernel(const struct pair_row *row);

struct sheet_kernels {
    /* h = (e^{iζ} − 1)/2 and rest = e^{iζ} − 1 − iζ, each to full relative accuracy. No |ζ| exceeds
     * `size`. */
    void (*exponential)(struct mat *h, struct mat *rest, const struct mat *zeta, double size);

    /* ω = e^{iz}, and |ω| in a third row if there is one. */
    void (*omega)(struct mat *omega, const struct mat *z);

    /* points = h and table = (c; s). With d = h_j − h_k and q = h_j + h_k − icd, the term is
     * s d q/(1 + q). */
    pair_kernel *remainder;

    /* points = (ω; ρ). The term is (ω_j + ω_k) conj(ω_j − ω_k) / (|ω_j − ω_k|² + ρ_j ρ_k). */
    pair_kernel *blob;

    /* out_j = Σ_k weights_k (a_j + b_k)/(a_j − b_k) */
    void (*cotangents)(struct mat *out, const struct mat *a, const struct mat *b,
                       const struct mat *weights);
};

extern const struct sheet_kernels sheet_portable, sheet_avx2, sheet_avx512, sheet_mpfr;

/* Those kernels once more, on the arrays of dense/limbs.h. A pair that is out
 * of their range makes the sums NaN. */
struct limb_exponential {
    struct mat *h, *rest;
    const struct mat *zeta;
    int terms; /* of Taylor's series */
};

struct limb_kernels {
    void (*exponential)(const struct limb_exponential *work);
    pair_kernel *remainder;

    /* points = ω, and table = (ρ; weight) by point. The term is the blob's, times weight_k. */
    pair_kernel *cotangent;
};

extern const struct limb_kernels limbs_portable, limbs_avx2, limbs_avx512;

#endif
