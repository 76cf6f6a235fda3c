/* Eigenvalues with bounds that hold for every matrix in a ball. */
#ifndef NUMERICS_EIGEN_ENCLOSURE_H
#define NUMERICS_EIGEN_ENCLOSURE_H

#include "arith/ball/partition.h"
#include "numerics/eigen/basis.h"

/* The matrix A − BK. Its factors are kept, because an error in K moves only the eigenvalues that B
 * can move, and the radii of the product would not tell that. For a plain matrix only `a` is set,
 * in a struct that is {0}. */
struct loop_matrix {
    struct ballmat a, b, k;
    struct ballmat closed; /* set by loop_matrix_close */
};

void loop_matrix_close(struct loop_matrix *m);
void loop_matrix_clear(struct loop_matrix *m);

/* A diagonal block of a matrix that has been closed. */
void loop_matrix_init_part(struct loop_matrix *part, const struct loop_matrix *m,
                           const struct partition *parts, size_t k);

/* Sets the rows of `values` to Re and Im, at the precision of the matrix. The eigenvalues of every
 * matrix in the ball can be numbered so that each lies within its total radius of its row. A radius
 * is infinite if nothing was proved. No effort goes into making a radius smaller than `tolerance`
 * times its eigenvalue. */
void eigenvalues_enclose(struct mat *values, struct radius *radii, const struct loop_matrix *m,
                         enum eigen_method method, struct mag tolerance);

/* The real block-diagonal matrix Λ of these eigenvalues, as schur.h defines it. */
void ballmat_init_lambda(struct ballmat *lambda, const struct mat *values);

#endif
