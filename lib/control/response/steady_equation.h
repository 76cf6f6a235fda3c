/* The systems whose costs are J and the covariance of a loop. */
#ifndef CONTROL_RESPONSE_STEADY_EQUATION_H
#define CONTROL_RESPONSE_STEADY_EQUATION_H

#include "control/riccati/equation/given.h"
#include "control/system/loop.h"

/* `weights` is the plant as a continuous system with Q, R and S, or for the covariance its dual
 * with W and V. It has no inputs if the loop has none that they would weigh. */
typedef bool steady_loader(struct given_system *given, const struct loop *loop,
                           const struct linear_system *weights, mpfr_prec_t prec,
                           struct error *err);

steady_loader steady_load_cost, steady_load_covariance;

#endif
