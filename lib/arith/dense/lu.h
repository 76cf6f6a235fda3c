/* The LU factors of a complex MPFR matrix, with bounds on what they do. Each real part has its
 * imaginary part on the right. The elimination skips zeros and prefers diagonal pivots, so a banded
 * or bordered matrix costs little more than its entries. For a full matrix, solve.h is faster. */
#ifndef ARITH_DENSE_LU_H
#define ARITH_DENSE_LU_H

#include "arith/dense/magmat.h"

struct lu {
    struct mat factors;  /* −L below the diagonal, −U above it, and on it 1/u_kk */
    struct magmat sizes; /* their moduli */
    size_t *pivots;      /* step k exchanged the rows k and pivots[k] */
};

/* False if a pivot is zero. Clear it either way. */
bool lu_init(struct lu *lu, const struct mat *a);
void lu_clear(struct lu *lu);

/* Replaces x by A⁻¹x, or by A⁻ᵀx. */
void lu_solve(struct mat *x, const struct lu *lu);
void lu_solve_transposed(struct mat *x, const struct lu *lu);

/* The product of the factors is a matrix near A, and each column that is solved for is exact for
 * another. This adds to `error` a bound on their distances from A. */
void lu_add_backward_error(struct magmat *error, const struct lu *lu);

/* Replaces v by a bound on |(LU)⁻¹| v. It is close for a narrow band or a dominant diagonal, but
 * can be too large by a factor that is exponential in the order. */
void lu_bound_inverse(struct magmat *v, const struct lu *lu);

#endif
