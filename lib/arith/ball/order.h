/* An interval of symmetric matrices, in the order in which X ≤ Y means that Y − X is positive
 * semidefinite. Unlike a radius for each entry, it knows that the errors of the entries go
 * together, so that they cancel in a product such as BᵀP where the entries themselves do. */
#ifndef ARITH_BALL_ORDER_H
#define ARITH_BALL_ORDER_H

#include "arith/ball/ballmat.h"

/* The X with centre − half_width ≤ X ≤ centre + half_width. It is safe to clear one that is {0}.
 * If only `centre` is set, the interval is that ball. */
struct order_interval {
    struct ballmat centre, half_width;
};

void order_interval_init(struct order_interval *x, const struct ballmat *lower,
                         const struct ballmat *upper);
void order_interval_clear(struct order_interval *x);

/* c = left X right, for every X of the interval. The half width counts as an error of the data. */
void order_interval_init_product(struct ballmat *c, const struct ballmat *left,
                                 const struct order_interval *x, const struct ballmat *right);

/* Bounds on the absolute values of the diagonal of z m zᵀ. */
void ballmat_form_diagonal(struct mag *diagonal, const struct ballmat *z, const struct ballmat *m);

#endif
