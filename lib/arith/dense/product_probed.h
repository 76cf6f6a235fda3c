/* Products of full matrices in which most entries cancel. */
#ifndef ARITH_DENSE_PRODUCT_PROBED_H
#define ARITH_DENSE_PRODUCT_PROBED_H

#include "arith/dense/mat.h"

/* c = a b, which is known to be symmetric, for a c of zeros. An entry below negligible[i][j] may be
 * left zero. Guesses in double which entries are not, computes those, and confirms with random
 * vectors that the others are negligible. False, leaving c to be overwritten, if the guess saves
 * little or is wrong. */
bool mat_mul_by_probing(struct mat *c, const struct mat *a, const struct mat *b,
                        const struct mag *negligible);

#endif
