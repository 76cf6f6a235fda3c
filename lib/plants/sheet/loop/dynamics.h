/* The rate of change of the loop's state, in the arithmetic of a run. */
#ifndef PLANTS_SHEET_LOOP_DYNAMICS_H
#define PLANTS_SHEET_LOOP_DYNAMICS_H

#include "plants/sheet/loop/live.h"

/* The gain magnifies errors that are small only beside the largest coefficient, as are those of the
 * transforms and the sums. All other operations err in proportion to each coefficient. So the state
 * can usually stay in double while the sheet's velocity is summed with many more bits. */
struct run_precision {
    mpfr_prec_t state, velocity;
};

/* Whether the two may differ. The terms of the actuators and of the sensors need them equal. */
static inline bool dynamics_can_mix_precisions(const struct scenario *s) {
    return !s->linear && s->actuation == ACTUATION_LINEAR && s->feedback != FEEDBACK_OUTPUT;
}

struct dynamics {
    const struct scenario *scenario;
    const struct feedback_loop *loop;
    mpfr_prec_t prec, velocity_prec; /* see struct run_precision */
    bool controlled;
    struct ballmat linear;   /* the loop's `open` or `closed` */
    double fastest_rate;     /* an estimate of the largest eigenvalue in the loop */
    double nonlinear_rate;   /* that of physics.h, for the sheet after the last step */
    double unchecked_growth; /* the largest growth rate that the control leaves as it is */
    struct ballmat actuation_velocity; /* see struct actuation */

    struct live live;

    /* These are empty in a linear run. */
    struct velocity velocity;
    struct induction induction;
    struct actuation_terms actuators;
    struct sensing_terms sensors;
};

/* The control is on if the scenario has it on at t = 0. The struct must not be moved. */
void dynamics_init(struct dynamics *d, const struct scenario *s, const struct feedback_loop *loop,
                   struct run_precision precision);
void dynamics_clear(struct dynamics *d);

void dynamics_set_control(struct dynamics *d, bool controlled);

/* The whole rate is `linear` times the state plus this. False if the sheet is out of bounds. */
bool dynamics_nonlinear(struct mat *rate, struct dynamics *d, const struct mat *state);

/* The same for a state close to that of the last call: see live_add_nearby. */
bool dynamics_nearby(struct mat *rate, struct dynamics *d, const struct mat *state);

/* An estimate of the largest eigenvalue among the live wavenumbers. */
double dynamics_live_rate(const struct dynamics *d);

#endif
