/* The extreme eigenvalues of a symmetric positive semidefinite MPFR matrix. */
#ifndef ARITH_DENSE_EXTREMAL_H
#define ARITH_DENSE_EXTREMAL_H

#include "arith/dense/mat.h"

/* The largest eigenvalue of a symmetric positive semidefinite matrix, to `bits` bits. */
void extremal_largest(mpfr_ptr value, const struct mat *a, mpfr_prec_t bits);

/* The smallest, which is 0 if the precision of `a` cannot tell it from that. */
void extremal_smallest(mpfr_ptr value, const struct mat *a, mpfr_prec_t bits);

#endif
