/* Eigenvalues and eigenvectors of square matrices. They come by rising real part, and then by
 * rising imaginary part. */
#ifndef CALC_MATRIX_EIGEN_H
#define CALC_MATRIX_EIGEN_H

#include "calc/matrix/entrywise.h"

unary_function value_eigenvalues; /* a column */

/* Columns of length 1, with their eigenvalues as a column. */
const struct value *value_eigenvectors(struct calculation *c, const struct value **values,
                                       const struct value *a);

/* A column in that order. Unless it is NULL, `order` receives where each entry came from. */
const struct value *eigenvalues_sorted(struct calculation *c, const struct value *column,
                                       size_t *order);

/* W a V = diag(lambda) + rest, where W encloses the inverse of the approximate eigenvectors V, and
 * `rest` bounds entries that are small if all went well. */
struct diagonal_form {
    const struct value *v, *w, *lambda;
    struct magmat rest;
    struct radius cause; /* of the rest */
};

/* Clear `rest` if it succeeds. */
bool diagonal_form_init(struct diagonal_form *form, struct calculation *c, const struct value *a);

#endif
