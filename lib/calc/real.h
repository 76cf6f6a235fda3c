/* An expression as a real function of one real variable, such as a profile of velocity. */
#ifndef CALC_REAL_H
#define CALC_REAL_H

#include "arith/number/certainty.h"
#include "calc/syntax/expression.h"

/* value = e, with the number `at` for the name `variable`. Both are NULL for a constant.
 *
 * The working precision rises until the error is about a unit in the last of the p bits of `value`,
 * or is below 2^−2p for a value that cannot be told from zero. `error` receives a bound on it,
 * unless it is NULL. Any thread may call this. */
bool calc_real_at(mpfr_ptr value, struct bound *error, const struct expression *e,
                  const char *variable, mpfr_srcptr at, struct error *err);

#endif
