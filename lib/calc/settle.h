/* Repeats a calculation at rising precision, until its results have the bits that are wanted.
 *
 * No precision can show that a result is zero. One that cannot be told from zero is followed as far
 * as is cheap, and at least well below the smallest numbers of the calculation. */
#ifndef CALC_SETTLE_H
#define CALC_SETTLE_H

#include "calc/matrix/value.h"

/* What the results of an attempt lack. */
struct shortfall {
    double bits;
    bool vanishing;    /* some local scale cannot be told from zero */
    struct mag widest; /* the largest error of such an entry, once there is one */
    bool is_coarse;    /* an error is not even small beside the largest entry */
};

/* Adds what `v` lacks of so many bits on this scale. Errors of the data are no lack. */
void shortfall_add(struct shortfall *s, const struct value *v, enum local_scale scale,
                   mpfr_prec_t bits);

typedef bool settle_attempt(void *context, struct calculation *c, struct shortfall *shortfall);

/* Set `err` of the calculation, and optionally its effort. It keeps the values of the last attempt,
 * so clear it either way. */
bool calculation_settle(struct calculation *c, mpfr_prec_t bits, settle_attempt *attempt,
                        void *context);

#endif
