/* Advances the solutions of a closed loop from one row of a schedule to the next. */
#ifndef CONTROL_RESPONSE_PROPAGATOR_H
#define CONTROL_RESPONSE_PROPAGATOR_H

#include "arith/ball/pruned.h"
#include "control/response/schedule.h"

/* The loop dx/dt = (A + F)x, or x[k+1] = (A + F)x[k], where F is the feedback −BK. A sampled loop
 * has dx/dt = Ax + Fx[k], with x[k] the state at the last sampling instant.
 *
 * This is the map over the first `steps` ≤ 1 steps after an instant. It fails on overflow. Clear it
 * either way. */
bool propagator_init_map(struct pruned *map, const struct ballmat *a,
                         const struct ballmat *feedback, const struct schedule *schedule,
                         mpq_srcptr steps);

/* `now` has the solutions at a row, and `held` those at the last whole step. */
typedef void row_visitor(void *context, size_t row, const struct pruned *now,
                         const struct pruned *held);

/* Visits every row in order, for the solutions that start from the columns of `initial`. It fails
 * on overflow. */
bool propagator_run(const struct ballmat *a, const struct ballmat *feedback,
                    const struct ballmat *initial, const struct schedule *schedule,
                    row_visitor *visit, void *context);

#endif
