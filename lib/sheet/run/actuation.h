/* How the gain acts on the sheet. `struct actuation` holds the matrices, formed once in high
 * precision. `struct actuation_terms` evaluates the nonlinear terms in the arithmetic of a run.
 *
 * The gain sees the last part of the loop's state: the sheet, or under output feedback its
 * estimate.
 */
#ifndef SHEET_RUN_ACTUATION_H
#define SHEET_RUN_ACTUATION_H

#include "sheet/model/coordinates.h"
#include "sheet/physics/induction.h"
#include "sheet/run/scenario.h"

/* Matrices that the scenario has no use for are empty. */
struct actuation {
    /* From the loop's state to the sheet's coefficients: −Bg, with the B of the actuators where
     * they really stand. Its sum of squares is the actuation energy. */
    struct ballmat velocity;

    struct mag *gain_sizes;   /* the largest intensity that a unit of each component causes */
    struct mat positions;     /* where the actuators really stand */
    struct ballmat applied_b; /* B of misplaced actuators */
    struct ballmat strengths; /* from the loop's state to g/4π by actuator, for exact actuation */
};

/* The two forms of BK that enter the linear part of the loop, as square matrices on coefficients.
 */
struct control_matrices {
    struct ballmat designed; /* what the estimator expects the control to do */
    struct ballmat acting;   /* what it does to the sheet, apart from the nonlinear terms */
};

/* `size` is the length of the loop's state. Clear `a` and both matrices even after a failure. */
bool actuation_init(struct actuation *a, struct control_matrices *bk, const struct scenario *s,
                    const struct coordinates *c, size_t size, struct error *err);
void actuation_clear(struct actuation *a);

/* A zeroed struct may be cleared, and has no terms. */
struct actuation_terms {
    struct ballmat strengths;
    struct mat omega;   /* e^{iw} at the actuators */
    struct mat weights; /* the present g/4π */
    bool sources;
};

void actuation_terms_init(struct actuation_terms *t, const struct actuation *a,
                          const struct scenario *s, const struct induction *induction);
void actuation_terms_clear(struct actuation_terms *t);

static inline bool actuation_has_terms(const struct actuation_terms *t) {
    return t->strengths.rows > 0;
}

/* Adds the actuators' velocity to the sheet's rate. The induction must have been set to the sheet.
 */
void actuation_add_terms(struct mat *sheet_rate, struct actuation_terms *t,
                         struct induction *induction, const struct mat *state);

#endif
