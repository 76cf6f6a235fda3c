/* The changes that the loop's state makes in jumps: a held control takes its sample, the sensors'
 * noise is renewed, and the plant's filter acts. Between jumps the loop stays autonomous, and a
 * linear loop stays linear. A time step must end at each.
 *
 * Times that differ by no more than their rounding count as the same. */
#ifndef SIM_JUMPS_H
#define SIM_JUMPS_H

#include "sim/dynamics.h"

/* Fails if there are more jumps than a run may take steps. */
bool jumps_check(const struct run_options *o, const struct feedback_loop *loop, double most_steps,
                 struct error *err);

/* The first time after t at which the state jumps, or INFINITY. */
double jumps_next(const struct feedback_loop *loop, double t);

/* Where the queue has at time t the sample that is `age` periods older than the newest. */
size_t jumps_queued(const struct layout *at, const struct controller *c, double t, size_t age);

/* Makes the jumps that are due at t, and says whether there were any. Doing so twice is harmless.
 * `row` has the state, and may go on with errors of it, which jump too but have no noise. A
 * `sample` is always filtered. */
bool jumps_apply(struct mat *row, struct dynamics *d, double t, bool sample);

#endif
