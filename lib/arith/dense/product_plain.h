/* A product to be computed, and the plain way to compute it: one MPFR dot product for each entry.
 * The faster methods fall back on this for the entries that they cannot do. */
#ifndef ARITH_DENSE_PRODUCT_PLAIN_H
#define ARITH_DENSE_PRODUCT_PLAIN_H

#include "arith/dense/mat.h"

struct product {
    struct mat *c;
    const struct mat *a, *b;
    bool accumulate; /* c += a b, in place of c = a b */
    bool lower_only; /* the entries above the diagonal are not wanted */
};

/* The number of columns that are wanted in row i. */
static inline size_t product_row_end(const struct product *p, size_t i) {
    return p->lower_only ? i + 1 : p->c->cols;
}

void product_plain(const struct product *p);
void product_plain_entry(const struct product *p, size_t i, size_t j);

#endif
