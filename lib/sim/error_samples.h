/* Samples of the errors that enter the rate of the loop at each moment: the rounding of the
 * arithmetic, and the rounding of the input's matrices. They have random signs from a fixed seed,
 * and are several times the size of the real errors, since one sample may be a lucky one. */
#ifndef SIM_ERROR_SAMPLES_H
#define SIM_ERROR_SAMPLES_H

#include "sim/dynamics.h"
#include "sim/margins.h"

/* The origins of the error of a run. Each has its own cure: more bits, a tighter tolerance, and an
 * input with more digits. */
enum error_source { FROM_ROUNDING, FROM_STEPS, FROM_INPUT, ERROR_SOURCES };

/* A zeroed struct may be cleared. */
struct error_samples {
    const struct dynamics *dynamics;
    struct ballmat of_rounding, of_input, of_both; /* errors of the linear part, and their sum */
    struct ballmat disturbed;        /* in a linear loop, the linear part plus of_input */
    struct mat signs, reading_signs; /* of the errors of the nonlinear terms and the readings */
    struct mat scaled;               /* workspace */
};

/* For the present linear part: it must be made again when the control is switched. */
void error_samples_init(struct error_samples *e, const struct dynamics *d);
void error_samples_clear(struct error_samples *e);

/* Sets the error of the initial condition that the rounding of x0 may have caused. */
void error_samples_of_initial(struct mat *error, const struct feedback_loop *loop);

/* The size of the rounding error in each component of the plant's nonlinear terms. */
struct mag error_samples_level(const struct error_samples *e, const struct mat *state);

/* Adds the rounding errors of all nonlinear terms at this state to `rate`. */
void error_samples_add_nonlinear(struct mat *rate, struct error_samples *e,
                                 const struct mat *state);

#endif
