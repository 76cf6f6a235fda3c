/* Adaptive time stepping of dy/dt = f(y), in the arithmetic of the row y. */
#ifndef ODE_ODE_H
#define ODE_ODE_H

#include "dense/mat.h"

/* The method is stable for h|λ| up to about 6 in the left half plane. */
#define ODE_STABLE_STEP 5.7

struct ode_system {
    void *context;
    /* False if y is out of bounds; the step is then tried again, shorter. */
    bool (*rate)(void *context, struct mat *rate, const struct mat *y);
    /* Called for each trial step, before `error`. Returns the `error` that a sample within the
     * step may have: unlike a step's, it does not add up. */
    double (*trial)(void *context, const struct mat *before, const struct mat *after);
    /* log2 of this error over what may be tolerated. */
    double (*error)(void *context, const struct mat *error);
};

struct ode {
    struct ode_system system;
    double t, t_before, h_next;
    struct mat y, before; /* at the two ends of the last step */
    struct mat error;     /* its estimated local error */
    struct mat stages, point;
    bool has_rate, has_dense;
    bool cubic_suffices; /* as it does where stability, not accuracy, keeps the step short */
};

void ode_init(struct ode *ode, struct ode_system system, const struct mat *start,
              double first_step);
void ode_clear(struct ode *ode);

/* To be called when f has changed abruptly. */
void ode_restart(struct ode *ode);

/* One step, that ends at `t_stop` at the latest. False, with nothing changed, if the error calls
 * for one shorter than h_min. */
bool ode_step(struct ode *ode, double t_stop, double h_min, double h_max);

/* The first y->cols components at a time within the last step. */
void ode_sample(struct mat *y, struct ode *ode, double t);

#endif
