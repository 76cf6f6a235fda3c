/* The parts of the loop's state that change in jumps: the sample on which a held control acts, and
 * the sensors' noise. Between jumps they are constant, so the loop stays autonomous and a linear
 * loop stays linear. A time step must end at each jump.
 *
 * Times that differ by no more than their rounding count as the same. */
#ifndef PLANTS_SHEET_LOOP_JUMPS_H
#define PLANTS_SHEET_LOOP_JUMPS_H

#include "plants/sheet/loop/feedback_loop.h"

/* A zeroed struct may be cleared. */
struct jumps {
    const struct scenario *scenario;
    struct layout layout;
    int noise_level;           /* see struct sensing */
    struct ballmat noise_gain; /* in the arithmetic of the run */
    struct mat noise;          /* by reading */
};

/* Fails if the scenario has more jumps than a run may take steps. */
bool jumps_check(const struct scenario *s, const struct feedback_loop *loop, double most_steps,
                 struct error *err);

void jumps_init(struct jumps *j, const struct scenario *s, const struct feedback_loop *loop,
                mpfr_prec_t prec);
void jumps_clear(struct jumps *j);

/* The first time after t at which the state jumps, or INFINITY. */
double jumps_next(const struct jumps *j, double t);

/* Makes the jumps that are due at t, and says whether there were any. Doing so twice is harmless.
 */
bool jumps_apply(struct mat *state, struct jumps *j, double t);

/* The same for a small error of the state, which is sampled like the state but has no noise. */
void jumps_apply_to_error(struct mat *error, const struct jumps *j, double t);

/* Applies Krasny's filter to the state and its shadows if it is due at t. Returns whether that
 * changed them. */
bool jumps_apply_filter(struct mat *row, const struct jumps *j, double t);

#endif
