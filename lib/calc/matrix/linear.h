/* Products, linear systems and functions of a matrix. */
#ifndef CALC_MATRIX_LINEAR_H
#define CALC_MATRIX_LINEAR_H

#include "calc/matrix/entrywise.h"

/* As in Octave, either factor may be a single number. */
binary_function value_product, value_kron;

/* a\b. If a is not square, it gives the least squares or the least norm, and needs full rank. */
binary_function value_solve;

/* a^b, for a whole power of a matrix or for any power of a number. */
binary_function value_power;

unary_function value_inverse, value_expm;

/* False, with an error that names the function, unless `a` is a square matrix. */
bool value_check_square(struct calculation *c, const struct value *a, const char *function);

/* Whether a − aᴴ cannot be told from zero. */
bool value_may_be_hermitian(struct calculation *c, const struct value *a);

/* Whether it is exactly zero, except where rounded input is Hermitian as it is written. */
bool value_is_hermitian(struct calculation *c, const struct value *a);

#endif
