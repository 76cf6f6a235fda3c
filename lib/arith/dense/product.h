/* Matrix products. However the entries are graded, the error in c_ij stays within a few units in
 * the last place of Σ_k |a_ik| |b_kj|, as in a floating-point dot product. The operands are all
 * double or all MPFR, and c overlaps neither a nor b. */
#ifndef ARITH_DENSE_PRODUCT_H
#define ARITH_DENSE_PRODUCT_H

#include "arith/dense/mat.h"

void mat_mul(struct mat *c, const struct mat *a, const struct mat *b);    /* c = a b */
void mat_addmul(struct mat *c, const struct mat *a, const struct mat *b); /* c += a b */
void mat_init_mul(struct mat *c, const struct mat *a, const struct mat *b, mpfr_prec_t prec);

/* c = a b, in MPFR, if that is known to be symmetric: the lower triangle is computed, and copied.
 */
void mat_symmetric_mul(struct mat *c, const struct mat *a, const struct mat *b);

/* c = a b by one MPFR dot product per entry: for small matrices, and the oracle in tests. */
void mat_mul_plain(struct mat *c, const struct mat *a, const struct mat *b);

#endif
