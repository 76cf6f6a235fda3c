/* The controller of matched actuation during a run. It knows the actuators as they were designed,
 * and the shape that the gain sees: the sheet, its estimate, or the last sample of either. */
#ifndef PLANTS_SHEET_PLANT_MATCHED_CONTROL_H
#define PLANTS_SHEET_PLANT_MATCHED_CONTROL_H

#include "plants/sheet/model/matching.h"

/* A step evaluates the rate in turn at the state and at a disturbed copy of it. While the control
 * is held, remembering two shapes therefore saves all but the first solutions of each period. */
enum { REMEMBERED_SHAPES = 2 };

/* A zeroed struct may be cleared. */
struct matched_control {
    struct matching matching;
    struct ballmat feedback; /* −BK, on coefficients */
    struct mag *feedback_sizes;
    struct mat wanted;
    struct mat shapes, intensities; /* a row for each that is remembered */
    size_t oldest;
};

/* `feedback` is −BK as designed, in any precision. */
void matched_control_init(struct matched_control *c, const struct sheet_system *system,
                          const struct ballmat *feedback, struct induction *induction);
void matched_control_clear(struct matched_control *c);

/* Sets the row g for this shape. False if no intensities give it the velocity −BKX. Both functions
 * may leave the induction set to that shape. */
bool matched_control_intensities(struct mat *g, struct matched_control *c, const struct mat *shape);

/* The same, and it sets for each coefficient the largest change in g that a unit of it causes. */
bool matched_control_sizes(struct mat *g, struct mag *sizes, struct matched_control *c,
                           const struct mat *shape);

#endif
