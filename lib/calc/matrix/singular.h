/* Singular values and vectors, and the rank. */
#ifndef CALC_MATRIX_SINGULAR_H
#define CALC_MATRIX_SINGULAR_H

#include "calc/matrix/entrywise.h"

/* A falling column. The second bounds the errors only on the scale of the largest, and is quicker.
 */
unary_function value_singular_values, value_largest_singular_value;

/* Sets usv to U, S and V, with a = USVᴴ. With `economy`, S is square. */
bool value_svd(const struct value *usv[3], struct calculation *c, const struct value *a,
               bool economy);

/* The number of singular values above the tolerance, or if that is NULL above zero. */
const struct value *value_rank(struct calculation *c, const struct value *a,
                               const struct value *tolerance);

#endif
