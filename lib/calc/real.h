/* An expression as a real function of one real variable, such as a profile of velocity. */
#ifndef CALC_REAL_H
#define CALC_REAL_H

#include "arith/number/certainty.h"
#include "base/text.h"
#include "calc/syntax/expression.h"

/* value = e, with the number `at` for the name `variable`. Both are NULL for a constant.
 *
 * The working precision rises until the error is about a unit in the last of the p bits of `value`,
 * or is far below 2^−p for a value that cannot be told from zero. `error` receives a bound on it,
 * unless it is NULL. Any thread may call this. */
bool calc_real_at(mpfr_ptr value, struct bound *error, const struct expression *e,
                  const char *variable, mpfr_srcptr at, struct error *err);

/* Appends the decimal for a real constant: the text itself if that is a plain number, or its exact
 * value if that has a finite decimal, or else so many digits. One that cannot be told from zero is
 * refused. */
bool calc_real_word(struct text *word, const char *text, long digits, struct error *err);

#endif
