/* The sheet's own velocity: a physics at work on a grid, in either arithmetic. A `zeta` or a `rate`
 * is a row of Fourier coefficients, as in dense/fourier.h. */
#ifndef PLANTS_SHEET_PHYSICS_VELOCITY_H
#define PLANTS_SHEET_PHYSICS_VELOCITY_H

#include "arith/ball/ballmat.h"
#include "plants/sheet/physics/physics.h"

/* A zeroed struct may be cleared. */
struct velocity {
    struct physics physics;
    struct grid grid;
    void *workspaces[MOST_PHYSICS]; /* of its terms, created at the first evaluation */
};

void velocity_init(struct velocity *v, const struct physics *physics, struct discretisation how,
                   mpfr_prec_t prec);
void velocity_clear(struct velocity *v);

/* Initialises the MPFR matrix of the linear part of dζ/dt that velocity_add_nonlinear leaves out.
 */
void velocity_init_linear(struct ballmat *linear, const struct physics *physics,
                          struct discretisation how, mpfr_prec_t prec);

/* Adds the rest of dζ/dt. Returns false, and adds nothing, if the sheet is far past a blow-up. */
bool velocity_add_nonlinear(struct mat *rate, struct velocity *v, const struct mat *zeta);

/* The largest displacement of the sheet about its mean, over the one that counts as a blow-up. It
 * leaves ζ less its mean in v->grid.values. */
struct mag velocity_excursion(struct velocity *v, const struct mat *zeta);

#endif
