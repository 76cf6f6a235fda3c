/* Eigenvalues of MPFR matrices, at the precision given and with no estimate of their error. */
#ifndef LINALG_EIGEN_H
#define LINALG_EIGEN_H

#include "linalg/mat.h"

/* Row k of `values` (order × 2) receives Re and Im of an eigenvalue of `a`. False if the QR
 * iteration does not converge. */
bool eigen_values(struct mat *values, const struct mat *a);

/* The largest eigenvalue of a symmetric positive semidefinite matrix, to `bits` bits. */
void eigen_largest(mpfr_ptr value, const struct mat *a, mpfr_prec_t bits);

/* The smallest, which is 0 if the precision of `a` cannot tell it from that. */
void eigen_smallest(mpfr_ptr value, const struct mat *a, mpfr_prec_t bits);

#endif
