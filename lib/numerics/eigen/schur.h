/* The real Schur form and what is solved with it, at the precision given and with no estimate of
 * the error. The algorithms are in schur_template.h, which is compiled once for each arithmetic.
 *
 * Eigenvalues are the rows (Re, Im) of an n × 2 matrix. A complex pair a ± ib takes two adjacent
 * rows, with b > 0 first. They stand for the real block-diagonal matrix Λ, in which such a pair is
 * [a b; −b a]. */
#ifndef NUMERICS_EIGEN_SCHUR_H
#define NUMERICS_EIGEN_SCHUR_H

#include "arith/dense/mat.h"

#include <stdint.h>

/* The order of the block of Λ that starts at index k. */
static inline size_t block_order(const struct mat *values, size_t k) {
    return mat_sign(values, k, 1) > 0 ? 2 : 1;
}

/* The index at which the block that holds k starts. */
static inline size_t block_start(const struct mat *values, size_t k) {
    return mat_sign(values, k, 1) < 0 ? k - 1 : k;
}

#define NO_CLUSTER SIZE_MAX

struct schur_kernels {
    /* Sets `values` and V so that AV = VΛ, and overwrites A. False if the QR iteration does not
     * converge. */
    bool (*eigenvectors)(struct mat *values, struct mat *v, struct mat *a);

    /* Replaces Z by the solution of ΛX − XΛ = −Z, as far as there is one. X is zero where both
     * indices have the same `cluster`, unless that is NO_CLUSTER. */
    void (*decouple)(struct mat *z, const struct mat *values, const size_t *cluster);
};

extern const struct schur_kernels SCHUR_DOUBLE, SCHUR_MPFR;

static inline const struct schur_kernels *schur_for(const struct mat *a) {
    return mat_is_double(a) ? &SCHUR_DOUBLE : &SCHUR_MPFR;
}

#endif
