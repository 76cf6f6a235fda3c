/* Sums and extremes. */
#ifndef CALC_MATRIX_REDUCE_H
#define CALC_MATRIX_REDUCE_H

#include "calc/matrix/entrywise.h"

enum direction { DOWN_COLUMNS = 1, ALONG_ROWS = 2 }; /* as Octave numbers them */

const struct value *value_ones(struct calculation *c, size_t rows, size_t cols);
const struct value *value_sum(struct calculation *c, const struct value *a, enum direction along);

/* The largest for the sign 1, and the smallest for −1. Complex numbers go by their moduli. */
const struct value *value_extreme(struct calculation *c, const struct value *a, int sign,
                                  enum direction along);

unary_function value_squared_moduli;

#endif
