/* Finds when an intensity reaches or leaves its limit. The rate has a kink there, across which no
 * estimate of a step's error holds. So a step keeps each actuator clipped or free as it was at the
 * beginning, and is taken again, up to the kink, if that has become wrong. */
#ifndef SIM_LIMIT_H
#define SIM_LIMIT_H

#include "sim/dynamics.h"

/* Decides which actuators are clipped in the step that begins at this state. Returns whether that
 * has changed. */
bool limit_settle(struct dynamics *d, const struct mat *state);

/* A time just after the first kink within the stepper's last step, or else its end. */
double limit_first_kink(struct dynamics *d, struct stepper *stepper, double tolerance);

#endif
