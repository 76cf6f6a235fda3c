#ifndef CALC_MATRIX_RANK_H
#define CALC_MATRIX_RANK_H

#include "calc/matrix/value.h"

/* The rank of an exact value. */
size_t exact_rank(struct calculation *c, const struct value *a);

/* Whether a square matrix is proved to be singular. If it is exact and is not, the calculation
 * persists. */
bool value_is_singular(struct calculation *c, const struct value *a);

#endif
