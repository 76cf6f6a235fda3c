/* Sums, products and inverses of sparse matrices, carrying their doubts along to first order. A
 * result has the precision of the first operand. */
#ifndef LINALG_ALGEBRA_H
#define LINALG_ALGEBRA_H

#include "linalg/sparse.h"

/* c = a + sign b */
void sparse_init_add(struct sparse *c, const struct sparse *a, int sign, const struct sparse *b);

/* a += sign b */
void sparse_add(struct sparse *a, int sign, const struct sparse *b);

/* c = a b. Operands that are mostly full take the dense product. */
void sparse_init_mul(struct sparse *c, const struct sparse *a, const struct sparse *b);

/* The same with less work, for a product that is known to be symmetric. Entries that vanish within
 * the doubts of the data may come out as zero. */
void sparse_init_symmetric_mul(struct sparse *c, const struct sparse *a, const struct sparse *b);

/* a += sign b c */
void sparse_addmul(struct sparse *a, int sign, const struct sparse *b, const struct sparse *c);

enum inversion {
    INVERTED,
    SINGULAR_AT_PRECISION, /* more precision may tell otherwise */
    SINGULAR_WITHIN_DATA,
};

/* Inverts block by block. `inverse` is left empty unless the result is INVERTED. */
enum inversion sparse_init_inverse(struct sparse *inverse, const struct sparse *a);

#endif
