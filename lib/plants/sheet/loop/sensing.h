/* The sensors and the estimator of output feedback: dX̂/dt = AX̂ + Bg + L(y − HX̂). `struct sensing`
 * holds the matrices, formed once in high precision. `struct sensing_terms` evaluates Ly from the
 * displaced sheet, in the arithmetic of a run. */
#ifndef PLANTS_SHEET_LOOP_SENSING_H
#define PLANTS_SHEET_LOOP_SENSING_H

#include "plants/sheet/loop/scenario.h"
#include "plants/sheet/model/coordinates.h"
#include "plants/sheet/physics/induction.h"

struct sensing {
    /* These two are empty in a linear run. The first is L, from the real and then the imaginary
     * parts of V at the sensors. */
    struct ballmat correction;
    struct mat positions;

    /* If the sensors have noise: L on coefficients times its level. The noise is constant over
     * intervals of 2^−noise_level. */
    struct ballmat noise_gain;
    int noise_level;
};

/* The estimator's rows of the linear part of the loop without control, on coefficients. */
struct estimator_matrices {
    struct ballmat from_sheet;    /* LH in a linear run, and otherwise zero */
    struct ballmat from_estimate; /* A − LH */
    struct ballmat from_noise;    /* the identity, if the sensors have noise */
};

/* For a scenario with output feedback. The caller clears the matrices. */
void sensing_init(struct sensing *sensing, struct estimator_matrices *rows,
                  const struct scenario *s, const struct coordinates *c);
void sensing_clear(struct sensing *sensing);

/* A zeroed struct may be cleared, and has no terms. */
struct sensing_terms {
    struct ballmat correction;
    struct mat omega; /* e^{iw} at the sensors */
    struct mat readings, flat_readings;
};

void sensing_terms_init(struct sensing_terms *t, const struct sensing *sensing,
                        struct induction *induction);
void sensing_terms_clear(struct sensing_terms *t);

static inline bool sensing_has_terms(const struct sensing_terms *t) {
    return t->correction.rows > 0;
}

/* Adds Ly to the estimate's rate. The induction must have been set to the sheet. */
void sensing_add_terms(struct mat *estimate_rate, struct sensing_terms *t,
                       const struct induction *induction);

#endif
