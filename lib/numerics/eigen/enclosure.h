/* Eigenvalues with bounds that hold for every matrix in a ball. */
#ifndef NUMERICS_EIGEN_ENCLOSURE_H
#define NUMERICS_EIGEN_ENCLOSURE_H

#include "arith/ball/factored.h"
#include "numerics/eigen/basis.h"

/* Sets the rows of `values` to Re and Im, at the precision of the matrix. The eigenvalues of every
 * matrix within its errors can be numbered so that each lies within its total radius of its row. A
 * radius is infinite if nothing was proved. No effort goes into making a radius smaller than
 * `tolerance` times its eigenvalue. */
void eigenvalues_enclose(struct mat *values, struct radius *radii, const struct factored *m,
                         enum eigen_method method, struct mag tolerance);

/* Approximate eigenvectors V of the midpoints, unless it is NULL an approximate inverse W, and the
 * rows of `values`. False, leaving V and W as they are, if none were found. */
bool eigenvectors_init(struct ballmat *v, struct ballmat *w, struct mat *values,
                       const struct ballmat *m, enum eigen_method method);

/* The real block-diagonal matrix Λ of these eigenvalues, as schur.h defines it. */
void ballmat_init_lambda(struct ballmat *lambda, const struct mat *values);

#endif
