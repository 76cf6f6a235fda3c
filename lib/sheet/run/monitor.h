/* Watches the errors of a run.
 *
 * The stepper is given the state of the loop together with a shadow w. The shadow obeys the loop's
 * equations linearised about the state, driven by noise that is 2^SHADOW_BITS times the rounding
 * errors. So it shows how far rounding has moved the state, and is itself well above rounding.
 *
 * Errors are measured on each quantity that is reported, relative to its present size. */
#ifndef SHEET_RUN_MONITOR_H
#define SHEET_RUN_MONITOR_H

#include "ode/stepper.h"
#include "sheet/run/dynamics.h"

enum { SHADOW_BITS = 12 };

enum measure { OF_STATE, OF_HEIGHT, OF_ACTUATION, OF_INTENSITIES, MEASURES };

struct monitor {
    struct dynamics *dynamics;
    size_t size;           /* of the state */
    bool with_intensities; /* they too must be right */
    bool full_shadow;      /* w passes through the nonlinear terms as well */
    struct mag *height_weights, *slope_weights, *actuation_weights; /* by component */
    struct ballmat scrambled;         /* the linear terms with random signs */
    struct mat signs, reading_signs;  /* of the noise in the nonlinear terms and in the sensors */
    struct mat noise;                 /* what drives w during this step */
    struct mat sum, nonlinear, image; /* workspace */

    /* By measure, in the last trial step: its size, its rounding error, and the error allowed. */
    struct mag sizes[MEASURES], rounding[MEASURES], allowed[MEASURES];
};

void monitor_init(struct monitor *m, struct dynamics *dynamics);
void monitor_clear(struct monitor *m);

/* The equations for the row [state w]. */
struct ode_problem monitor_problem(struct monitor *m);

/* To be called when the control has been switched. */
void monitor_refresh(struct monitor *m);

/* To be called before each step, with [state w]. */
void monitor_prepare(struct monitor *m, const struct mat *y);

struct mag monitor_measure(struct monitor *m, enum measure which, const struct mat *state);

/* The worst relative rounding error after the last step. */
struct mag monitor_rounding(const struct monitor *m);

/* The size of the top eighth of the wavenumbers. */
struct mag monitor_tail(const struct monitor *m, const struct mat *state);

#endif
