/* The fast method for MPFR products: scaled fixed-point numbers, cut into slices of 52 bits. */
#ifndef ARITH_DENSE_PRODUCT_SLICED_H
#define ARITH_DENSE_PRODUCT_SLICED_H

#include "arith/dense/product_plain.h"

/* Returns false, having done nothing, if an operand is not finite. */
bool product_sliced(const struct product *product);

#endif
