/* The velocity that real actuators give the displaced sheet, and the intensities that are matched
 * to its shape, in the arithmetic of a run. */
#ifndef PLANTS_SHEET_PLANT_ACTUATORS_H
#define PLANTS_SHEET_PLANT_ACTUATORS_H

#include "plants/sheet/model/matching.h"
#include "plants/sheet/plant/sheet.h"

/* A zeroed struct may be cleared. */
struct actuators {
    const struct feedback_loop *loop;
    struct induction *induction;
    struct mat positions, omega; /* where they really stand, and e^{iw} there */
    struct mat strengths, units; /* the present g/4π, and 1/4π for each */
    struct mat velocity;         /* workspace */

    /* Under matched actuation. */
    struct matching matched;
    struct mag *sizes;              /* see `command_sizes` in sim/plant.h */
    struct double_terms *in_double; /* the same in double, where that may stand in */
};

void actuators_init(struct actuators *a, const struct feedback_loop *loop,
                    struct induction *induction);
void actuators_clear(struct actuators *a);

/* As matching_solve. */
bool actuators_match(struct mat *g, struct actuators *a, const struct mat *shape);

/* The induction must have been set to the sheet. */
void actuators_add_velocity(struct mat *rate, struct actuators *a, const struct mat *g);

/* Matched intensities magnify errors by factors that depend on the shape. This brings those up to
 * date, for a step that may make an error of `tolerance` times the state. It returns a sample of
 * the error that the velocity will have beyond the rounding of the run, or NULL. */
const struct mat *actuators_prepare(struct actuators *a, const struct mat *shape, double tolerance);

#endif
