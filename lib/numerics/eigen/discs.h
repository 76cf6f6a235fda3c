/* Bounds on the eigenvalues of a nearly diagonal matrix. */
#ifndef NUMERICS_EIGEN_DISCS_H
#define NUMERICS_EIGEN_DISCS_H

#include "arith/dense/mat.h"

/* `values` and Λ are as in schur.h, and `bounds` is a square array, row by row. For every real F
 * with |F| ≤ bounds, the eigenvalues of Λ + F + C can be numbered so that each lies within its
 * radius of the value with its number. C has a block [r s; s −r] for each pair at k, with √(r² +
 * s²) ≤ conjugate[k]; it only couples the pair's two eigenvalues. */
void discs_enclose(struct mag *radii, const struct mat *values, const struct mag *bounds,
                   const struct mag *conjugate);

#endif
