/* Eigenvalues of MPFR matrices, at the precision given and with no estimate of their error. */
#ifndef SYSTEM_QR_H
#define SYSTEM_QR_H

#include "dense/mat.h"

/* Row k of `values` (order × 2) receives Re and Im of an eigenvalue of `a`. False if the QR
 * iteration does not converge. */
bool qr_eigenvalues(struct mat *values, const struct mat *a);

#endif
