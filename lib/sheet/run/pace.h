/* Chooses the method of each step of a run, and the limits on its length. */
#ifndef SHEET_RUN_PACE_H
#define SHEET_RUN_PACE_H

#include "sheet/run/monitor.h"

struct pace {
    struct monitor *monitor;
    struct stepper *stepper;
    double last_step; /* or before the first, a guess */
    bool has_error;   /* the stepper has an estimate for the last step */
    double growth;    /* the rate at which the shadows grew in it */
};

/* Creates the stepper at the time when the scenario begins. */
void pace_init(struct pace *p, struct monitor *monitor);
void pace_clear(struct pace *p);

/* To be called when the linear part has changed. */
void pace_restart(struct pace *p);

/* To be called when the state has jumped. */
void pace_note_jump(struct pace *p);

/* Takes one step, as in ode/stepper.h. `t_sample` is the next time that will be sampled, and
 * `shortest_side` that of the sheet's polygon. It may replace the stepper. */
bool pace_step(struct pace *p, double t_stop, double t_sample, double h_min, double shortest_side);

/* A lower estimate of the steps that the rest of the run will take. */
double pace_fewest_steps(const struct pace *p);

#endif
