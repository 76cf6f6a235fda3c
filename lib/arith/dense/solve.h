/* Inverses and linear systems, by Gauss-Jordan elimination in either arithmetic. */
#ifndef ARITH_DENSE_SOLVE_H
#define ARITH_DENSE_SOLVE_H

#include "arith/dense/mat.h"

/* Inverts `a` in place and gives |det a|, unless that pointer is NULL. False if a pivot is
 * zero or not finite. */
bool mat_invert(struct mat *a, struct mag *determinant);

/* `system` is [M N] with M its first `unknowns` columns, and at least that many rows. If M X = N
 * is consistent, leaves X in the first `unknowns` rows of N. */
bool mat_solve_augmented(struct mat *system, size_t unknowns);

#endif
