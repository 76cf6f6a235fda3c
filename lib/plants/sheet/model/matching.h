/* Matched actuation: the intensities with which real actuators give the displaced sheet a wanted
 * velocity in the wavenumbers of the design.
 *
 * Let M(ζ) g be wavenumbers 1 … N of the velocity that intensities g induce on the sheet ζ, with
 * each array's mean taken out of g as in B. The matched intensities are the g of least norm for
 * which M(ζ) g is the velocity wanted. Shapes and velocities are rows of Fourier coefficients. */
#ifndef PLANTS_SHEET_MODEL_MATCHING_H
#define PLANTS_SHEET_MODEL_MATCHING_H

#include "plants/sheet/model/sheet_system.h"
#include "plants/sheet/physics/induction.h"

/* A zeroed struct may be cleared. */
struct matching {
    const struct sheet_system *system;
    struct induction *induction; /* borrowed; it is left set to the shape last matched */
    struct mat positions, omega; /* of the actuators as designed */
    struct mat unit;             /* the strength 1/4π of a unit intensity */
    struct mat response;         /* by actuator, the velocity that a unit intensity induces */
};

/* Fails unless each array has enough actuators for its 2N of the 4N equations. */
bool matching_check(const struct sheet_system *system, mpfr_prec_t prec, struct error *err);

void matching_init(struct matching *m, const struct sheet_system *system,
                   struct induction *induction);
void matching_clear(struct matching *m);

/* Sets the row g. False if M(ζ) is singular. */
bool matching_solve(struct mat *g, struct matching *m, const struct mat *zeta,
                    const struct mat *wanted);

/* The same, and it also estimates for each coefficient of the shape the largest change in g that a
 * unit change of that coefficient causes. `feedback_sizes` is the same for the velocity wanted. */
bool matching_solve_with_sizes(struct mat *g, struct mag *sizes, struct matching *m,
                               const struct mat *zeta, const struct mat *wanted,
                               const struct mag *feedback_sizes);

#endif
