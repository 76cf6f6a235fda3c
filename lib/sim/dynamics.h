/* The rate of change of the loop's state, in the arithmetic of a run. */
#ifndef SIM_DYNAMICS_H
#define SIM_DYNAMICS_H

#include "sim/feedback_loop.h"

struct dynamics {
    const struct run_options *options;
    const struct feedback_loop *loop;
    const struct plant_ops *ops;
    struct motion *motion;
    struct control control;
    struct run_precision prec;
    bool controlled;
    struct ballmat linear;   /* the loop's `open` or `closed` */
    struct ballmat effect;   /* see struct control_matrices */
    double fastest_rate;     /* an estimate of the largest eigenvalue in the loop */
    double unchecked_growth; /* the largest growth rate that the control leaves as it is */
};

/* The control is on if the controller has it on at t = 0. */
void dynamics_init(struct dynamics *d, const struct run_options *options,
                   const struct feedback_loop *loop, struct run_precision prec);
void dynamics_clear(struct dynamics *d);

void dynamics_set_control(struct dynamics *d, bool controlled);

/* The whole rate is `linear` times the state plus this. See `add_rate` in plant.h. */
bool dynamics_nonlinear(struct mat *rate, struct dynamics *d, const struct mat *state, bool nearby);

/* The leading columns, beyond which the rows are known to be zero. */
static inline struct mat dynamics_reached(const struct dynamics *d, struct mat row) {
    row.cols = d->motion->reached ? d->motion->reached : row.cols;
    return row;
}

/* Sets d->control.g to the intensities before the limit. False if there are none. */
bool dynamics_command(struct dynamics *d, const struct mat *state);

/* Sets `image` to bg for this state, or to the change in it that this error makes. */
void dynamics_effect(struct mat *image, struct dynamics *d, const struct mat *state, bool is_error);

/* An estimate of the largest eigenvalue among the live components. */
double dynamics_live_rate(const struct dynamics *d);

/* The largest intensity that one component of this state, or of this error, causes. */
struct mag dynamics_intensity(const struct dynamics *d, const struct mat *state);

#endif
