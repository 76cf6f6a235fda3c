/* The sampling of a system whose input is held. */
#ifndef ARITH_BALL_SAMPLED_H
#define ARITH_BALL_SAMPLED_H

#include "arith/ball/exponential.h"

/* The blocks from which a system's A and B were formed, as E⁻¹A and E⁻¹B. */
struct implicit_plant {
    const struct ballmat *e, *a, *b;
};

/* The discrete system that has the states of `continuous` at multiples of the period, and the same
 * total cost, when the input is held over each period. A and B alone are cheap to get: make Q, R
 * and S zero matrices of their shapes. With no inputs, and Aᵀ and W in place of A and Q, the new Q
 * is the covariance that white noise builds up in one period. It fails as ballmat_init_exp does,
 * and then leaves `sampled` empty. `given` may be NULL, and otherwise makes the radii smaller. */
bool weighted_system_sample(struct weighted_system *sampled,
                            const struct weighted_system *continuous,
                            const struct implicit_plant *given, mpfr_srcptr period);

#endif
