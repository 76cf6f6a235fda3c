/* Runs a plant under a controller, in the cheapest arithmetic that keeps it right. */
#ifndef SIM_SIMULATE_H
#define SIM_SIMULATE_H

#include "sim/trajectory.h"

/* Forms the loop. All three must outlive the trajectory. Clear it even after a failure. */
bool trajectory_init(struct trajectory *run, const struct run_options *o, const struct plant *plant,
                     const struct controller *controller, struct error *err);
bool simulate(struct trajectory *run, struct error *err);
void trajectory_clear(struct trajectory *run);

#endif
