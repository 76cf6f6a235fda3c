/* The routines of LAPACK and BLAS that the tools use. The library is loaded on request, so a tool
 * that does not need it pays nothing for it. It gets no threads of its own, on whose number its
 * results could depend; any of our threads may call it. */
#ifndef ARITH_DENSE_LAPACK_H
#define ARITH_DENSE_LAPACK_H

#include "arith/dense/mat.h"
#include "base/error.h"

#include <complex.h>

/* Must have succeeded before any of the others is called. Call it from the main thread. */
bool lapack_load(struct error *err);

/* Overwrites `a`, which must be finite. False if the QR iteration does not converge. */
bool lapack_eigenvalues(double complex *values, double complex *a, size_t order);

/* Replaces a matrix of doubles by its LU factors. False if it is singular. */
bool lapack_factor(struct mat *a, int *pivots);

/* Replaces the vector x by A⁻¹x. */
void lapack_solve(double *x, const struct mat *factors, const int *pivots);

double blas_dot(const double *x, const double *y, size_t count);

#endif
