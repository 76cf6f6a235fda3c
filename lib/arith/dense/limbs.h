/* Fixed-point numbers that vector units can multiply: x = Σ x_k 2^(−23k), where each limb x_k is a
 * whole number held in a double. Sums of products of limbs are exact, so carries can wait.
 *
 * A complex array is a matrix of doubles with a column for each number. Row 2k has limb k of the
 * real parts, and row 2k + 1 that of the imaginary parts. Its first rows are the same array to
 * fewer limbs.
 *
 * The matrix product has another fixed-point format, the 52-bit slices of product_sliced.c. It only
 * forms long dot products, so it can afford to split every product of slices and carry once at the
 * end. Here each number goes through a chain of products and quotients, and narrow limbs let all of
 * them be plain arithmetic on doubles. */
#ifndef ARITH_DENSE_LIMBS_H
#define ARITH_DENSE_LIMBS_H

#include "arith/dense/mat.h"

/* Twice MOST_LIMBS products of two limbs add up to less than 2^53. */
enum { LIMB_BITS = 23, MOST_LIMBS = 48 };

/* The number of limbs at which a product errs by less than 2^−bits. Two are extra: the first holds
 * the whole part, and the last is inexact because a product leaves out its smallest terms. */
static inline size_t limbs_for(double bits) {
    return 2 + (size_t)ceil((bits + 3) / LIMB_BITS);
}

/* Sets the real (0) or imaginary (1) parts to a row of MPFR numbers over 2^exponent, which must be
 * below 2^LIMB_BITS. */
void limbs_set_part(struct mat *limbs, size_t part, const struct mat *row, long exponent);

/* The reverse. The limbs need not be carried. */
void limbs_get_part(struct mat *row, const struct mat *limbs, size_t part, long exponent);

/* `values` has the real parts in row 0 and the imaginary parts in row 1. */
void limbs_from_mat(struct mat *limbs, const struct mat *values);
void limbs_to_mat(struct mat *values, const struct mat *limbs);

#endif
