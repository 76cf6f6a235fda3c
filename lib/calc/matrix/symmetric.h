/* The eigenvalues and orthonormal eigenvectors of a symmetric matrix. */
#ifndef CALC_MATRIX_SYMMETRIC_H
#define CALC_MATRIX_SYMMETRIC_H

#include "arith/ball/ballmat.h"

struct symmetric_basis {
    struct mat values;  /* a column, falling */
    struct mat vectors; /* their rows; nothing is proved of these */

    /* For every symmetric matrix in the ball, each eigenvalue is within this of the value with its
     * number. It may be infinite. */
    struct mag error;
};

void symmetric_basis_init(struct symmetric_basis *basis, const struct ballmat *a);
void symmetric_basis_clear(struct symmetric_basis *basis);

#endif
