/* Watches the shape of the sheet during a nonlinear run: whether the grid resolves it, whether it
 * has broken down, and if so why. */
#ifndef PLANTS_SHEET_RUN_SHAPE_H
#define PLANTS_SHEET_RUN_SHAPE_H

#include "plants/sheet/run/polygon.h"
#include "plants/sheet/run/trajectory.h"

struct shape_watch {
    struct polygon polygon; /* at the last review */
    size_t leading;         /* the largest wavenumber of the initial condition by amplitude */
    size_t rough_top;       /* the highest that may hold the rounding of a given one, or 0 */
    bool unresolved;        /* the top wavenumbers were large at the last review */
    bool rises;             /* the spectrum has risen towards large top wavenumbers */
    double t, t_strong;     /* the last review, and the last one that found no side far stretched */
};

void shape_watch_init(struct shape_watch *w, const struct feedback_loop *loop,
                      const struct scenario *s);

/* Looks at the state at time t, and sets the run's ending if the sheet has broken down. `error` is
 * the shadow of the state, which tells real top wavenumbers from noise. */
void shape_review(struct shape_watch *w, struct trajectory *run, struct dynamics *d,
                  const struct mat *state, const struct mat *error, double t);

/* The ending of a run whose steps have collapsed since the last review. It is `racing` if the state
 * moves far faster than the linear loop could move it, as when its velocity diverges. */
enum ending shape_ending_of_collapse(const struct shape_watch *w, const struct dynamics *d,
                                     bool racing);

#endif
