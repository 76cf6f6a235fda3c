/* The LU factors of an MPFR matrix. The elimination skips zeros and prefers diagonal pivots, so a
 * banded, block or bordered matrix costs little more than its entries. For a full matrix, solve.h
 * is faster. */
#ifndef ARITH_DENSE_LU_H
#define ARITH_DENSE_LU_H

#include "arith/dense/mat.h"

struct lu {
    struct mat factors; /* U, and below the diagonal the multipliers, negated */
    size_t *pivots;     /* step k exchanged the rows k and pivots[k] */
};

/* Takes over `a`. False if a pivot is zero. Clear it either way. */
bool lu_init(struct lu *lu, struct mat *a);
void lu_clear(struct lu *lu);

/* Replaces x by A⁻¹x, or by A⁻ᵀx. */
void lu_solve(struct mat *x, const struct lu *lu);
void lu_solve_transposed(struct mat *x, const struct lu *lu);

#endif
