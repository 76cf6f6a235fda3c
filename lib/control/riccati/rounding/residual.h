/* Bounds the residual of a Riccati equation at a given P, for every system within the rounding.
 *
 * The bound is one of quadratic forms, and starts from the errors of the system's own matrices. So
 * it keeps what cancels in inv(E), in BR⁻¹Bᵀ and in a Cayley transform. It has no remainder: all
 * orders of the errors are counted. */
#ifndef CONTROL_RICCATI_ROUNDING_RESIDUAL_H
#define CONTROL_RICCATI_ROUNDING_RESIDUAL_H

#include "control/riccati/equation/equation.h"

/* The vectors that the errors multiply, each a linear function of the state z = Ex. */
enum channel {
    CHANNEL_STATE,   /* x */
    CHANNEL_INPUT,   /* u = −Kx */
    CHANNEL_COSTATE, /* PEx */
    CHANNEL_RATE,    /* P(Ax + Bu) */
    CHANNEL_SLOPE,   /* half the derivative of the form in u, which is zero for the best gain */
    CHANNELS,
};

struct residual_bounder {
    const struct given_system *given;
    const struct partition *parts; /* the blocks of P */
    const struct ballmat *gramian; /* ∫ z zᵀ dt over the motions for which the bound is tightest */
    struct given_system nominal; /* without the radii of the data, in the states z */
    struct ballmat e_inverse;
    struct mag *sizes[CHANNELS]; /* in those motions; NULL until they are measured */
};

/* False if E cannot be inverted. Clear it either way. */
bool residual_bounder_init(struct residual_bounder *r, const struct given_system *given,
                           const struct partition *parts, const struct ballmat *gramian);
void residual_bounder_clear(struct residual_bounder *r);

/* The next bound measures the channels anew, at its own P. */
void residual_bounder_forget_sizes(struct residual_bounder *r);

/* Both matrices are exact, and have the blocks of P. The residual of every system lies between
 * middle − spread and middle + spread, in the order of symmetric matrices. In discrete time, the
 * R + BᵀPB of each has the inertia of the nominal one. False if there is no such bound, and then
 * both are left empty. `p` must be exact and symmetric. */
bool residual_bound(struct ballmat *middle, struct ballmat *spread, struct residual_bounder *r,
                    const struct ballmat *p);

/* In discrete time, whether R + BᵀPB is proved to be invertible all the way from `lower` to
 * `upper`. In continuous time it is true. */
bool residual_keeps_inertia(const struct residual_bounder *r, const struct ballmat *lower,
                            const struct ballmat *upper);

#endif
