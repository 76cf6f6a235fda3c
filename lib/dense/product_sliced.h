/* The fast route of product.h: scaled fixed-point numbers in 52-bit digits. */
#ifndef DENSE_PRODUCT_SLICED_H
#define DENSE_PRODUCT_SLICED_H

#include "dense/mat.h"

struct product {
    struct mat *c;
    const struct mat *a, *b;
    bool accumulate, lower_only;
};

/* The columns of row i that are wanted. */
static inline size_t product_row_end(const struct product *p, size_t i) {
    return p->lower_only ? i + 1 : p->c->cols;
}

/* Returns false, having done nothing, if an operand is not finite. */
bool product_sliced(const struct product *product);

/* One entry by the plain route, for those that cancel out of the fixed-point range. */
void product_entry_plain(const struct product *product, size_t i, size_t j);

#endif
