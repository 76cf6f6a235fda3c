/* The linear parts of the feedback loop, formed in high precision. They act on the state of the
 * loop: the Fourier coefficients of the sheet, and under output feedback those of its estimate. */
#ifndef SHEET_RUN_LOOP_H
#define SHEET_RUN_LOOP_H

#include "sheet/run/scenario.h"

/* Matrices that the scenario has no use for are empty. */
struct loop {
    size_t sheet_size, size;
    struct ballmat open, closed; /* the linear terms of the rate, without and with control */
    struct ballmat actuation;    /* −Bg, in the coefficients of the sheet */
    struct ballmat strengths;    /* g/4π by actuator, for exact actuation */
    struct ballmat
        correction;     /* L, from the real and then the imaginary parts of V at the sensors */
    double *gain_sizes; /* log2 of the largest intensity that each component causes */
    struct mat start, actuators, sensors;
    struct ballmat applied_b; /* of misplaced actuators */
};

/* Clear it even after a failure. */
bool loop_init(struct loop *loop, const struct scenario *s, mpfr_prec_t prec, struct error *err);
void loop_clear(struct loop *loop);

struct discretisation scenario_discretisation(const struct scenario *s);

#endif
