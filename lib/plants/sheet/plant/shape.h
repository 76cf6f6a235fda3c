/* Watches the shape of the sheet during a nonlinear run: whether the grid resolves it, whether it
 * has broken down, and if so why. */
#ifndef PLANTS_SHEET_PLANT_SHAPE_H
#define PLANTS_SHEET_PLANT_SHAPE_H

#include "plants/sheet/physics/velocity.h"
#include "plants/sheet/plant/polygon.h"
#include "plants/sheet/plant/sheet.h"

struct shape_watch {
    struct polygon polygon;    /* at the last review */
    size_t leading;            /* the largest wavenumber of the initial condition by amplitude */
    size_t rough_top;          /* the highest that may hold the rounding of a given one, or 0 */
    bool unresolved;           /* the top wavenumbers were large at the last review */
    bool rises;                /* the spectrum has risen towards large top wavenumbers */
    double t, t_unstretched;   /* the last review, and the last that found no side far stretched */
    char warning[REASON_SIZE]; /* once the top wavenumbers have been large */
};

void shape_watch_init(struct shape_watch *w, const struct feedback_loop *loop);

/* Looks at the sheet at time t, and sets the ending if it has broken down or reached one of the
 * `actuators`, of which there may be none. `error` tells real top wavenumbers from noise. */
void shape_review(struct ending *ending, struct shape_watch *w, struct velocity *v,
                  const struct mat *actuators, const struct mat *zeta, const struct mat *error,
                  double t);

/* See `collapse` in sim/plant.h. */
void shape_end_in_collapse(struct ending *ending, const struct shape_watch *w,
                           const struct physics *physics, bool racing);

#endif
