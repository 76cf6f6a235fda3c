/* The extreme singular values of a ball matrix, block by block. */
#ifndef CONTROL_RESPONSE_SINGULAR_H
#define CONTROL_RESPONSE_SINGULAR_H

#include "arith/ball/pruned.h"

/* Sets `largest`, and unless it is NULL `smallest`, which is the last of min(rows, columns) values.
 * Each is found to a relative accuracy of `bits`, and gets a radius that adds the errors of `m`. */
struct singular_value {
    mpfr_ptr value;
    struct radius *radius;
};

void singular_extremes(const struct singular_value *largest, const struct singular_value *smallest,
                       const struct pruned *m, mpfr_prec_t bits);

#endif
