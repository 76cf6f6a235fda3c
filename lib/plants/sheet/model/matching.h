/* Matched actuation: the intensities with which real actuators give the displaced sheet the
 * velocity −BKX in the wavenumbers of the design. It knows the actuators as they were designed.
 *
 * Let M(ζ) g be wavenumbers 1 … N of the velocity that intensities g induce on the sheet ζ, with
 * each array's mean taken out of g as in B. The matched intensities are the g of least norm for
 * which M(ζ) g is the velocity wanted. Shapes and velocities are rows of Fourier coefficients. */
#ifndef PLANTS_SHEET_MODEL_MATCHING_H
#define PLANTS_SHEET_MODEL_MATCHING_H

#include "plants/sheet/model/sheet_system.h"
#include "plants/sheet/physics/induction.h"

/* A step evaluates the rate in turn at the state and at a disturbed copy of it. While the control
 * is held, remembering two shapes therefore saves all but the first solutions of each period. */
enum { REMEMBERED_SHAPES = 2 };

/* A zeroed struct may be cleared. */
struct matching {
    const struct sheet_system *system;
    struct induction *induction; /* borrowed; it is left set to the shape last matched */
    struct mat positions, omega; /* of the actuators as designed */
    struct mat unit;             /* the strength 1/4π of a unit intensity */
    struct mat response;         /* by actuator, the velocity that a unit intensity induces */
    struct ballmat feedback;     /* −BK, which gives the velocity wanted */
    struct mag *feedback_sizes;
    struct mat wanted;
    struct mat shapes, intensities; /* a row for each that is remembered */
    size_t oldest;
};

/* Fails unless each array has enough actuators for its 2N of the 4N equations. */
bool matching_check(const struct sheet_system *system, mpfr_prec_t prec, struct error *err);

/* `feedback` is −BK on coefficients, in any precision. */
void matching_init(struct matching *m, const struct sheet_system *system,
                   const struct ballmat *feedback, struct induction *induction);
void matching_clear(struct matching *m);

/* Sets the row g. False if M(ζ) is singular. */
bool matching_solve(struct mat *g, struct matching *m, const struct mat *zeta);

/* The same for any velocity. */
bool matching_solve_for(struct mat *g, struct matching *m, const struct mat *zeta,
                        const struct mat *velocity);

/* The same as the first, and it also estimates for each coefficient of the shape the largest change
 * in g that a unit change of that coefficient causes. */
bool matching_solve_with_sizes(struct mat *g, struct mag *sizes, struct matching *m,
                               const struct mat *zeta);

#endif
