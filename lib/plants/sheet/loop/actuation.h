/* How the gain acts on the sheet. `struct actuation` holds the matrices, formed once in high
 * precision. `struct actuation_terms` evaluates the nonlinear terms in the arithmetic of a run.
 *
 * The controller commands intensities: −KX, or under matched actuation those of
 * matched_control.h. It does not know which actuators have failed or where they really stand. */
#ifndef PLANTS_SHEET_LOOP_ACTUATION_H
#define PLANTS_SHEET_LOOP_ACTUATION_H

#include "plants/sheet/loop/layout.h"
#include "plants/sheet/loop/matched_control.h"
#include "plants/sheet/model/coordinates.h"

/* Matrices that the scenario has no use for are empty. */
struct actuation {
    /* From the loop's state to the sheet's coefficients: −BKX, with the B of the actuators as they
     * really are. Its sum of squares is the actuation energy. */
    struct ballmat velocity;

    struct mag *gain_sizes;   /* the largest entry of KX that a unit of each component causes */
    struct mat positions;     /* where the actuators really stand */
    struct ballmat applied_b; /* B by actuator, if some are misplaced or have failed */
    struct ballmat commands;  /* −K by actuator, on coefficients, for exact actuation */
    struct ballmat wanted;    /* −BK as designed, on coefficients, for matched actuation */
};

/* The two forms of BK that enter the linear part of the loop, as square matrices on coefficients.
 */
struct control_matrices {
    struct ballmat designed; /* what the estimator expects the control to do */
    struct ballmat acting;   /* what it does to the sheet, apart from the nonlinear terms */
};

/* Clear `a` and both matrices even after a failure. */
bool actuation_init(struct actuation *a, struct control_matrices *bk, const struct scenario *s,
                    const struct coordinates *c, struct error *err);
void actuation_clear(struct actuation *a);

/* A zeroed struct may be cleared, and has no terms. */
struct actuation_terms {
    const struct scenario *scenario;
    const struct actuation *actuation;
    struct layout layout;
    struct ballmat commands;
    struct matched_control matched;
    struct mag *matched_sizes; /* like gain_sizes, for the matched intensities of the last step */
    struct mat omega;          /* e^{iw} at the actuators */
    struct mat strengths;      /* the present g/4π */
    struct mat to_strengths;   /* by actuator: 1/4π, or 0 if it has failed */
    struct mat velocity;       /* workspace */
    struct double_terms *in_double; /* the same terms in double, where those may stand in */
};

void actuation_terms_init(struct actuation_terms *t, const struct actuation *a,
                          const struct scenario *s, struct induction *induction);
void actuation_terms_clear(struct actuation_terms *t);

static inline bool actuation_has_terms(const struct actuation_terms *t) {
    return t->omega.cols > 0;
}

/* Adds the actuators' velocity to the sheet's rate. The induction must have been set to the sheet,
 * and stays so. False if no intensities can be matched to this shape. */
bool actuation_add_terms(struct mat *sheet_rate, struct actuation_terms *t,
                         struct induction *induction, const struct mat *state);

/* Matched intensities magnify errors by factors that depend on the shape. This brings those up to
 * date, and is to be called before each step of a controlled run. The step may make an error of
 * `tolerance` times the state. */
void actuation_terms_prepare(struct actuation_terms *t, const struct mat *state, double tolerance);

/* Adds a sample of the error that the terms make in this step beyond the rounding of the run. */
void actuation_add_error(struct mat *sheet_rate, const struct actuation_terms *t);

/* For each component of the state, the largest intensity that a unit of it causes. */
static inline const struct mag *actuation_sizes(const struct actuation *a,
                                                const struct actuation_terms *t) {
    return t->matched_sizes ? t->matched_sizes : a->gain_sizes;
}

#endif
