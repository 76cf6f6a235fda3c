/* Follows the global error of a run.
 *
 * The stepper is given the state of the loop together with a shadow w. The shadow obeys the loop's
 * equations linearised about the state, and is driven by the errors of error_samples.h and by the
 * local errors of the steps. So it grows and decays as the true error does (Skeel, Numer. Math. 48,
 * 1986, surveys such estimates). One shadow carries all sources of error. If it grows too large,
 * the run is repeated with a shadow for each source, to find which is to blame.
 *
 * Errors are measured on each quantity that is reported, relative to its present size. */
#ifndef SIM_MONITOR_H
#define SIM_MONITOR_H

#include "numerics/ode/stepper.h"
#include "sim/error_samples.h"

enum measure { OF_STATE, OF_ENERGY, OF_ACTUATION, OF_INTENSITIES, MEASURES };

struct monitor {
    struct dynamics *dynamics;
    double tolerance;         /* of a step */
    size_t size, shadows;     /* the stepper's row has 1 + shadows parts of this size */
    bool rounding_with_steps; /* see struct pass_plan */
    bool with_intensities;    /* they too must be right */
    struct error_samples errors;
    struct ballmat coupled; /* in a linear run, the matrix of the whole row */

    /* Whether the shadows pass through the nonlinear terms as well, which costs an evaluation for
     * each. The derivative is a difference over 2^spread times the shadow. */
    bool linearise;
    long spread[ERROR_SOURCES];

    size_t evaluations;            /* of the nonlinear terms for the whole row, so far */
    struct mat forcing;            /* of each shadow during this step, by rows */
    struct mag *actuation_weights; /* by component */
    struct mag *actuation_radii;   /* likewise, from the rounding of B and K */
    struct mag floor[MEASURES];    /* the rounding of one step */
    struct mag sizes[MEASURES], allowed[MEASURES]; /* in the last trial step */
    struct mag intensity_error;       /* of the steps, when the last one was prepared */
    struct mat sum, nonlinear, image; /* workspace */
};

/* There are 0 or 1 `shadows`, or up to ERROR_SOURCES. The struct must not be moved. */
void monitor_init(struct monitor *m, struct dynamics *dynamics, double tolerance, size_t shadows);
void monitor_clear(struct monitor *m);

/* Initialises the stepper's row at t = 0, and gives its equations. */
void monitor_init_row(struct mat *y, const struct monitor *m);
struct ode_problem monitor_problem(struct monitor *m);

/* The parts of a row. Shadow 0 also stands for the sources that have no shadow of their own. */
static inline struct mat monitor_state(const struct monitor *m, const struct mat *y) {
    return mat_view(y, 0, 0, 1, m->size);
}

static inline struct mat monitor_shadow(const struct monitor *m, const struct mat *y, size_t k) {
    return mat_view(y, 0, (k + 1) * m->size, 1, m->size);
}

/* To be called when the control has been switched, or further components have come alive. */
void monitor_refresh(struct monitor *m);

/* To be called before each step with the row, and with the length and the error estimate of the
 * step before. `error` is NULL if there was none. */
void monitor_prepare(struct monitor *m, const struct mat *y, double step, const struct mat *error);

/* Whether this measure must be right at present. */
bool monitor_counts(const struct monitor *m, enum measure which);

/* The size of a state, and that of an error or a change. They differ under a limit. */
struct mag monitor_size(struct monitor *m, enum measure which, const struct mat *state);
struct mag monitor_measure(struct monitor *m, enum measure which, const struct mat *error);

/* The distance between the states of two rows. */
struct mag monitor_distance(struct monitor *m, const struct mat *a, const struct mat *b);

/* The absolute error in a measure that shadow k of the row stands for. */
struct mag monitor_error(struct monitor *m, enum measure which, const struct mat *y, size_t k);

#endif
