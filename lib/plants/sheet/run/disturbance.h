/* Samples of the errors that enter the rate of the loop at each moment: the rounding of the
 * arithmetic, and the rounding of the input's matrices. They have random signs from a fixed seed,
 * and are several times the size of the real errors, since one sample may be a lucky one. */
#ifndef PLANTS_SHEET_RUN_DISTURBANCE_H
#define PLANTS_SHEET_RUN_DISTURBANCE_H

#include "plants/sheet/loop/dynamics.h"

/* The origins of the error of a run. Each has its own cure: more bits, a tighter tolerance, and an
 * input with more digits. */
enum error_source { FROM_ROUNDING, FROM_STEPS, FROM_INPUT, ERROR_SOURCES };

/* A zeroed struct may be cleared. */
struct disturbance {
    const struct dynamics *dynamics;
    struct ballmat of_rounding, of_input, of_both; /* errors of the linear part, and their sum */
    struct ballmat precise_input;                  /* of_input in MPFR */
    struct mat signs, reading_signs; /* of the errors of the nonlinear terms and the readings */
    struct mat scaled;               /* workspace */
};

/* For the present linear part: it must be made again when the control is switched. */
void disturbance_init(struct disturbance *e, const struct dynamics *d);
void disturbance_clear(struct disturbance *e);

/* Sets the error of the initial condition that the rounding of x0 may have caused. */
void disturbance_of_initial(struct mat *error, const struct feedback_loop *loop);

/* The size of the rounding error in each coefficient of the sheet's nonlinear terms. */
struct mag disturbance_level(const struct disturbance *e, const struct mat *state);

/* Adds the rounding errors of all nonlinear terms at this state to `rate`. */
void disturbance_add_nonlinear(struct mat *rate, struct disturbance *e, const struct mat *state);

#endif
