/* Orthonormal eigenvectors of a Hermitian matrix, and its Cholesky factor. */
#ifndef CALC_MATRIX_HERMITIAN_H
#define CALC_MATRIX_HERMITIAN_H

#include "calc/matrix/entrywise.h"

/* The eigenvectors of the `wanted` greatest eigenvalues, as columns, with those eigenvalues as a
 * falling column. An exact orthonormal set lies within the balls. It is undecided where eigenvalues
 * cannot be told apart, unless they are proved or `known` to be equal. */
const struct value *hermitian_vectors(struct calculation *c, const struct value **values,
                                      const struct value *h, size_t wanted, bool known);

/* The upper triangular R with RᴴR = a. */
unary_function value_cholesky;

#endif
