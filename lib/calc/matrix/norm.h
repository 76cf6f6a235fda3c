/* Norms and condition numbers. A row has the norms of a column. */
#ifndef CALC_MATRIX_NORM_H
#define CALC_MATRIX_NORM_H

#include "calc/matrix/value.h"

enum norm_kind { NORM_ONE, NORM_TWO, NORM_INFINITY, NORM_FROBENIUS };
const struct value *value_norm(struct calculation *c, const struct value *a, enum norm_kind kind);
const struct value *value_condition(struct calculation *c, const struct value *a,
                                    enum norm_kind kind);

#endif
