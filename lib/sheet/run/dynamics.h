/* The rate of change of the loop's state, in the arithmetic of a run. */
#ifndef SHEET_RUN_DYNAMICS_H
#define SHEET_RUN_DYNAMICS_H

#include "sheet/run/loop.h"

struct dynamics {
    const struct scenario *scenario;
    const struct loop *loop;
    mpfr_prec_t prec;
    bool controlled;
    struct ballmat linear; /* the loop's `open` or `closed` */
    double radius;         /* an estimate of the fastest rate in the loop */
    struct ballmat actuation, strengths, correction;
    struct velocity velocity;
    struct mat actuators, sensors; /* e^{iw} */
    struct mat weights, readings, flat_readings;
};

/* The control is on if the scenario has it on at t = 0. */
void dynamics_init(struct dynamics *d, const struct scenario *s, const struct loop *loop,
                   mpfr_prec_t prec);
void dynamics_clear(struct dynamics *d);

void dynamics_set_control(struct dynamics *d, bool controlled);

/* The whole rate is `linear` times the state plus this. False if the sheet is out of bounds. */
bool dynamics_nonlinear(struct mat *rate, struct dynamics *d, const struct mat *state);

#endif
