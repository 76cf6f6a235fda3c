/* Operations on each entry by itself. As in Octave, an operand with one row or one column is
 * repeated to fit the other. */
#ifndef CALC_MATRIX_ENTRYWISE_H
#define CALC_MATRIX_ENTRYWISE_H

#include "calc/matrix/value.h"
#include "calc/scalar/functions.h"

typedef const struct value *unary_function(struct calculation *c, const struct value *a);
typedef const struct value *binary_function(struct calculation *c, const struct value *a,
                                            const struct value *b);

binary_function value_add, value_subtract, value_times, value_over, value_raised;
binary_function value_larger; /* of real parts */
unary_function value_negated, value_conj, value_real, value_abs;
unary_function value_sqrt; /* of numbers that are known to be real and not negative */

const struct value *value_map(struct calculation *c, const struct scalar_function *f,
                              const struct value *a);

#endif
