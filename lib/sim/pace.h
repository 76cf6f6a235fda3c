/* Chooses the method of each step of a run, and the limits on its length.
 *
 * The explicit method has the cheaper steps, and the exponential one the longer. Which is faster
 * depends on the motion, and may change within a run. So both are tried where that may pay, and
 * compared by their estimated work for each unit of time. No clock is read, so that a run is
 * reproducible. A plant's own stepper takes the place of both. */
#ifndef SIM_PACE_H
#define SIM_PACE_H

#include "sim/monitor.h"

enum method { EXPLICIT, EXPONENTIAL, METHODS };

/* The rough times of the parts of a step, in nanoseconds. A factor of two does little harm. */
struct work_model {
    double terms;       /* one evaluation of the nonlinear terms, for the state and the shadows */
    double row;         /* adding a multiple of one row to another */
    double product;     /* applying the linear part to a row */
    double advance;     /* applying one function of the linear part, such as its exponential */
    double exponential; /* forming that function */
};

/* Some successive steps by one method. */
struct stretch {
    size_t steps;
    double work, time, first_step;
};

struct pace {
    struct monitor *monitor;
    struct stepper *steppers[METHODS]; /* the exponential one is created when it is first needed */
    struct stepper *stepper;           /* the one in use */
    double last_step;                  /* or before the first, a guess */
    bool has_error;                    /* the stepper has an estimate for the last step */
    bool met_kink;                     /* that step was cut short: see limit.h */
    double growth;                     /* the rate at which the shadows grow */

    struct work_model model;
    bool fresh;             /* no method has been chosen for the present linear part */
    struct stretch stretch; /* the steps since the method was last reviewed */
    double rate_to_beat;    /* during a trial, the other method's work in unit time; otherwise 0 */
    size_t wait, patience;  /* stretches until the next trial, and after that until the one after */
};

/* Creates the stepper at the time when the run begins. */
void pace_init(struct pace *p, struct monitor *monitor);
void pace_clear(struct pace *p);

/* To be called when the linear part has changed. */
void pace_restart(struct pace *p);

/* To be called when the state has jumped. */
void pace_note_jump(struct pace *p);

/* Takes one step, as in ode/stepper.h. `sample` is the number of the next sample. It may
 * replace the stepper. */
bool pace_step(struct pace *p, double t_stop, size_t sample, double h_min);

/* A lower estimate of the steps that the rest of the run will take. */
double pace_fewest_steps(const struct pace *p);

#endif
