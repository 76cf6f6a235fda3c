/* A linear system whose errors are kept apart from it, each where it enters. */
#ifndef ARITH_BALL_UNCERTAIN_FLOW_H
#define ARITH_BALL_UNCERTAIN_FLOW_H

#include "arith/ball/ballmat.h"

/* The system x′ = Fx + Lw, where x′ is the rate of x or its next value. The errors enter as w = Δz,
 * and act on the signals z = [x; Rx + Sw]. The radii of the data in `errors` bound |Δ|, and no
 * other matrix has such radii. The solutions start from the columns of `initial`. */
struct uncertain_flow {
    struct ballmat f, left, right, through, errors, initial;
};

/* Sets all but `initial`, for Ex′ = Ax + Bu with u = gain · x. False, setting nothing, if the
 * nominal E cannot be inverted at its precision. */
bool uncertain_flow_init(struct uncertain_flow *flow, const struct ballmat *e,
                         const struct ballmat *a, const struct ballmat *b,
                         const struct ballmat *gain);
void uncertain_flow_clear(struct uncertain_flow *flow);

/* The number of entries of Δ that are not zero. */
size_t uncertain_flow_count(const struct uncertain_flow *flow);

/* The system of the nominal states, followed by their variations of first order under each of those
 * entries at its bound. `signals` takes its states to the first `count` rows of Rx + Sw, followed
 * by their variations likewise. */
void uncertain_flow_init_variations(struct ballmat *f, struct ballmat *signals,
                                    const struct uncertain_flow *flow, size_t count);

#endif
