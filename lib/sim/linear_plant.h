/* The motion of a plant that is nothing but its A, B and H. Its `struct plant_ops` has these two
 * and a `form`. A run integrates its loop exactly, block by block, and it never ends early. */
#ifndef SIM_LINEAR_PLANT_H
#define SIM_LINEAR_PLANT_H

#include "sim/plant.h"

struct motion *linear_plant_start(const struct feedback_loop *loop, struct run_precision precision);
void linear_plant_stop(struct motion *motion);

#endif
