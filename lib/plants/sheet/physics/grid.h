/* The grid on which the sheet z = γ + ζ is evaluated: 2·modes + 2 points at equal steps of the
 * circulation γ. It takes ζ from its Fourier coefficients (see dense/fourier.h) to the points, and
 * velocities back, in either arithmetic. */
#ifndef PLANTS_SHEET_PHYSICS_GRID_H
#define PLANTS_SHEET_PHYSICS_GRID_H

#include "plants/sheet/sums/fixed_fourier.h"
#include "plants/sheet/sums/kernels.h"

/* The rule for the Birkhoff-Rott integral: a sum over every other point, or over all others. */
enum quadrature { QUADRATURE_ALTERNATE, QUADRATURE_POINT_VORTEX };

/* Whether wavenumber modes + 1, on which no gain acts, is removed from the rate of change. */
enum nyquist { NYQUIST_DROP, NYQUIST_KEEP };

struct discretisation {
    size_t modes;
    enum quadrature quadrature;
    enum nyquist nyquist;
};

static inline size_t grid_points(size_t modes) {
    return 2 * modes + 2;
}

/* Constants are computed with this many more bits, and then rounded to the grid's arithmetic. */
enum { GRID_GUARD_BITS = 16 };

/* One thread at a time may use it. A zeroed struct may be cleared. */
struct grid {
    struct discretisation how;
    size_t points;
    mpfr_prec_t prec;
    const struct sheet_kernels *kernels;
    struct fourier fourier;
    struct fixed_fourier fixed_fourier;
    struct mat values; /* a complex number for each point: first ζ, later a velocity */
    struct mat flat;   /* z on the flat sheet */

    /* By coefficient: 1 for x and −1 for y, which takes the complex conjugate, but 0 for a Nyquist
     * mode that is dropped. */
    struct mat conjugation;
    struct mag *wavenumbers; /* by coefficient */
    struct mat coefficients; /* workspace */
};

void grid_init(struct grid *grid, struct discretisation how, mpfr_prec_t prec);
void grid_clear(struct grid *grid);

/* These set grid->values to ζ, and to ζ less its mean. */
void grid_set(struct grid *grid, const struct mat *zeta);
void grid_set_centred(struct grid *grid, const struct mat *zeta);

/* Turns grid->values from ζ into z, and sets ω = e^{iz}, with |ω| in a third row if there is one.
 */
void grid_omega(struct mat *omega, struct grid *grid);

/* Initialises weights by coefficient that take the conjugate, remove the mean and divide by
 * `divisor`. They suit the velocity that the sheet induces on itself, which has no mean. */
void grid_init_self_weights(struct mat *weights, const struct grid *grid, size_t divisor);

/* Adds to `rate` the Fourier coefficients of `values`, each times its weight. */
void grid_add_transform(struct mat *rate, struct grid *grid, const struct mat *values,
                        const struct mat *weights);

#endif
