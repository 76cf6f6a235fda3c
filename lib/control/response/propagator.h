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

/* Initialises `held` from the solutions that the steps have given, to add what those leave out. */
typedef void row_widener(struct pruned *held, void *context, size_t row, uint64_t steps,
                         const struct pruned *stepped);

/* The solutions start from the columns of `initial`. `jump`, which may be empty, is added to the
 * map of a whole step. */
struct propagation {
    const struct ballmat *a, *feedback, *jump, *initial;
    const struct schedule *schedule;

    /* Unless these are NULL, whole steps are taken by this map, and their results then widened. */
    const struct ballmat *step;
    row_widener *widen;
    void *context;

    /* Unless it is NULL, the widening fills it: for each row and input, what the data can do to u.
     */
    struct radius *input_errors;
};

/* Visits every row in order. It fails on overflow. */
bool propagator_run(const struct propagation *p, row_visitor *visit, void *context);

#endif
