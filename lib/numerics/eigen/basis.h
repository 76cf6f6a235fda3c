/* An approximate basis of eigenvectors. Nothing here is proved; enclosure.h turns a basis into
 * bounds. */
#ifndef NUMERICS_EIGEN_BASIS_H
#define NUMERICS_EIGEN_BASIS_H

#include "arith/dense/mat.h"

/* AV ≈ VΛ and WV ≈ I, with `values` and Λ as in schur.h. */
struct eigenbasis {
    struct mat values, v, w;
};

enum eigen_method {
    EIGEN_REFINED,  /* Newton's method from a decomposition in double, if that converges */
    EIGEN_DIRECT,   /* the QR iteration at the full precision */
    EIGEN_ISOLATED, /* as the first, but a cluster of eigenvalues keeps the accuracy of a double */
};

/* A basis for the MPFR matrix `a`, which should be balanced. It is accurate enough to give the
 * eigenvalues to the precision of `a`. Returns false if none was found. Clear it in either case. */
bool eigenbasis_init(struct eigenbasis *basis, const struct mat *a, enum eigen_method method);
void eigenbasis_clear(struct eigenbasis *basis);

/* With Z = W(AV − VΛ), the matrix is Λ + Z in the new basis. This moves into Λ the part of Z that
 * lies on its diagonal blocks and has their form, which is the first-order correction of the
 * eigenvalues. */
void eigenvalues_absorb(struct mat *values, struct mat *z);

/* The distance between two eigenvalues in MPFR. */
struct mag eigenvalue_distance(const struct mat *a, size_t i, const struct mat *b, size_t j);

/* Those between all of them, as a square array that the caller frees. */
struct mag *eigenvalue_distances(const struct mat *values);

/* For each of `wanted` in turn, the nearest of `values` that is not yet taken. There must be enough
 * of those. The caller frees the array. */
size_t *eigenvalues_match(const struct mat *wanted, const struct mat *values);

/* √(x² + y²) */
static inline struct mag mag_hypot(struct mag x, struct mag y) {
    return mag_sqrt(mag_add(mag_sqr(x), mag_sqr(y)));
}

static inline struct mag eigenvalue_modulus(const struct mat *values, size_t i) {
    return mag_hypot(mat_magnitude(values, i, 0), mat_magnitude(values, i, 1));
}

#endif
