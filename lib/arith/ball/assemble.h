/* A matrix of decimal text that is put together from smaller ones. */
#ifndef ARITH_BALL_ASSEMBLE_H
#define ARITH_BALL_ASSEMBLE_H

#include "arith/number/decimals.h"

/* A matrix, or if `from` is NULL the identity of this order, with its corner at (row, col). */
struct decimals_piece {
    const struct decimals *from;
    size_t row, col;
    bool negated;
    size_t order;
};

/* The pieces must not overlap. Each entry keeps the radius that it had in its piece, and the label
 * is that of the least accurate piece. The result has its own words, and cannot be transposed. */
void decimals_init_assembled(struct decimals *d, size_t rows, size_t cols,
                             const struct decimals_piece *pieces, size_t count);

#endif
