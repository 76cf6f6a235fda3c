/* The Cholesky factor of a symmetric matrix, and the proof that one is positive definite. Only the
 * lower triangle is read. */
#ifndef ARITH_DENSE_CHOLESKY_H
#define ARITH_DENSE_CHOLESKY_H

#include "arith/dense/mat.h"

/* Replaces the lower triangle of `a` by L, where a = LLᵀ, in either arithmetic. False if a pivot is
 * not positive. */
bool mat_cholesky(struct mat *a);

/* True only if the MPFR matrix `a` is proved to be positive definite. It works at no more than the
 * precision of `a`, and in double if that is enough. */
bool mat_is_positive_definite(const struct mat *a);

#endif
