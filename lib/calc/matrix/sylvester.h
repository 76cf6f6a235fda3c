#ifndef CALC_MATRIX_SYLVESTER_H
#define CALC_MATRIX_SYLVESTER_H

#include "calc/matrix/value.h"

/* The X with aX + Xb = rhs. */
const struct value *value_sylvester(struct calculation *c, const struct value *a,
                                    const struct value *b, const struct value *rhs);

#endif
