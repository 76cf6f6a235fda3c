/* The solutions of least norm of a linear system with more unknowns than equations. */
#ifndef ARITH_DENSE_LEAST_NORM_H
#define ARITH_DENSE_LEAST_NORM_H

#include "arith/dense/mat.h"

/* Sets each row of x to the shortest row for which x a is that row of b. All three are in one
 * arithmetic, and `a`, which has at least as many rows as columns, is overwritten. The residual is
 * within a few roundings of |x| times the norm of each column of a, as long as the condition number
 * is below 2^prec. False if the columns are found to be dependent. */
bool mat_least_norm(struct mat *x, struct mat *a, const struct mat *b);

#endif
