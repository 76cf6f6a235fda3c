/* How far the errors of a linear system can move its solutions, over a long time.
 *
 * Ball arithmetic takes absolute values at every squaring of the propagator, and so can overstate
 * by many digits what the rounding of the data does (the wrapping effect). Here that effect is
 * bounded once, from the nominal system. */
#ifndef ARITH_BALL_DEVIATION_H
#define ARITH_BALL_DEVIATION_H

#include "arith/ball/uncertain_flow.h"
#include "arith/dense/magmat.h"

/* The solutions are followed for `steps` > 0 steps. `duration` is the time that all of them take,
 * right to its last place, or NULL if the system is discrete. */
struct horizon {
    uint64_t steps;
    mpfr_srcptr duration;
};

enum deviation_part { WHOLE_DEVIATION, BEYOND_FIRST_ORDER };

struct deviation {
    uint64_t steps;
    double ticks;            /* in the horizon; level j serves the times up to 2^j ticks */
    double slope;            /* the bits by which a bound grows in a tick */
    struct magmat levels[2]; /* by enum deviation_part, with a column for each signal */

    /* For each state, the L2 norms over the horizon of its nominal value and of its deviation. */
    struct magmat norms;
    bool imprecise; /* more precision may make the bounds smaller */
};

/* False if the work is out of range, or out of proportion. Clear it either way. */
bool deviation_init(struct deviation *d, const struct uncertain_flow *flow, struct horizon horizon);
void deviation_clear(struct deviation *d);

/* Bounds the 2-norm of each row of the difference between the solutions with any Δ and those with
 * none, after this many steps. The rows are those of x, and then those of Rx. False if no bound is
 * proved there. */
bool deviation_at(struct mag *bounds, const struct deviation *d, enum deviation_part part,
                  uint64_t steps);

#endif
