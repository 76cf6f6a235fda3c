/* The QR factorisation of a set of rows, a row at a time, in either arithmetic. The caller chooses
 * the next row, which is the pivoting, and says when one counts as dependent. */
#ifndef ARITH_DENSE_QR_H
#define ARITH_DENSE_QR_H

#include "arith/dense/mat.h"

/* Takes out of each of `rows` its components along the orthonormal rows of `basis`. Unless it is
 * NULL, they are added to `components`, which has a column for each row of the basis. */
void qr_project_out(struct mat *rows, const struct mat *basis, struct mat *components);

/* Makes `row` orthogonal to the basis, to its precision. If more than `negligible` times its length
 * is left, it is scaled to length 1, and can join the basis; otherwise the result is false. Unless
 * it is NULL, the row `components` starts as zero, and receives those along the basis and then the
 * length that was left, if it has room for that. */
bool qr_orthonormalise(struct mat *row, const struct mat *basis, struct mat *components,
                       struct mag negligible);

#endif
