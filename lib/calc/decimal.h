/* The value of an expression as decimal text. */
#ifndef CALC_DECIMAL_H
#define CALC_DECIMAL_H

#include "calc/evaluate.h"

/* Gives `d` the exact entries if they all have finite decimals, and clears `rounded`. Otherwise
 * each part of each entry is right to so many digits, or else cannot be told from zero and is
 * listed as 0. `d` may be complex. */
bool calc_decimals(struct decimals *d, bool *rounded, const struct expression *e,
                   struct scope scope, long digits, struct error *err);

#endif
