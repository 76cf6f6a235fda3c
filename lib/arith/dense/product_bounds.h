/* Bounds on the entries of a matrix product, from the sizes of the entries of its factors. */
#ifndef ARITH_DENSE_PRODUCT_BOUNDS_H
#define ARITH_DENSE_PRODUCT_BOUNDS_H

#include "arith/number/mag.h"

/* c_ij ≥ Σ_k a_ik b_kj, and at most 15% more. The arrays go row by row, and c is rows × cols. */
void product_bound(struct mag *c, const struct mag *a, const struct mag *b, size_t rows,
                   size_t inner, size_t cols);

/* Powers of two that bring both factors of a product to order one: a_ik is to be divided by
 * 2^(row_i + inner_k) and b_kj by 2^(col_j − inner_k), after which none exceeds 1. */
struct product_scales {
    long *row, *inner, *col;
    double *sums; /* Σ_k |a_ik| |b_kj| after scaling; a factor below 2^−500 counts as that */
};

void product_scales_init(struct product_scales *scales, const struct mag *a, const struct mag *b,
                         size_t rows, size_t inner, size_t cols);
void product_scales_clear(struct product_scales *scales);

#endif
