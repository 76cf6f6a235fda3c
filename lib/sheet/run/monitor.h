/* Watches the errors of a run. It presents the loop to the integrator together with a shadow w: the
 * difference that rounding errors 2^SHADOW_BITS times the real ones would make to the state. Errors
 * are measured on each thing that is reported, relative to its present size. All sizes are log2. */
#ifndef SHEET_RUN_MONITOR_H
#define SHEET_RUN_MONITOR_H

#include "ode/ode.h"
#include "sheet/run/dynamics.h"

enum { SHADOW_BITS = 12 };

enum measure { OF_STATE, OF_HEIGHT, OF_ACTUATION, OF_INTENSITIES, MEASURES };

struct monitor {
    struct dynamics *dynamics;
    size_t size;
    bool with_intensities; /* they too must be right */
    bool full_shadow;      /* w passes through the nonlinear terms as well */
    double *height_weights, *slope_weights;
    struct mag *actuation_weights;
    struct ballmat scrambled; /* the linear terms with random signs */
    struct mat signs, reading_signs, noise, sum, nonlinear, image;
    double sizes[MEASURES], rounding[MEASURES], allowed[MEASURES]; /* in the last trial step */
};

void monitor_init(struct monitor *m, struct dynamics *dynamics);
void monitor_clear(struct monitor *m);

/* The system in [state w]. */
struct ode_system monitor_system(struct monitor *m);

/* To be called when the control has been switched. */
void monitor_refresh(struct monitor *m);

/* To be called before each step, with [state w]. */
void monitor_prepare(struct monitor *m, const struct mat *y);

double monitor_measure(struct monitor *m, enum measure which, const struct mat *state);

/* The worst relative rounding error after the last step. */
double monitor_rounding(const struct monitor *m);

/* The size of the top eighth of the wavenumbers. */
double monitor_tail(const struct monitor *m, const struct mat *state);

#endif
