/* The velocity of the sheet and around it, from the Fourier coefficients of ζ (see fourier.h), in
 * either arithmetic. */
#ifndef SHEET_PHYSICS_VELOCITY_H
#define SHEET_PHYSICS_VELOCITY_H

#include "dense/fourier.h"
#include "sheet/sums/shortcut.h"

enum { QUADRATURE_ALTERNATE, QUADRATURE_POINT_VORTEX };
enum { NYQUIST_DROP, NYQUIST_KEEP };

struct discretisation {
    size_t modes;
    int quadrature, nyquist;
    const char *blob; /* δ as a decimal word; NULL for none */
};

struct velocity {
    struct discretisation how;
    size_t points;
    const struct sheet_kernels *kernels;
    struct pair_sum sum;
    struct shortcut shortcut;
    struct fourier fourier;
    struct mat flat;  /* the grid of z on the flat sheet */
    struct mat table; /* of the remainder kernel */
    struct mat share; /* the weight of each point at a sensor */
    struct mat rho;   /* δ√2 at every point */
    struct mat self_weights, growth_weights, outside_weights; /* by coefficient */
    size_t *order, *place; /* the points in the order of the pair sum, and the inverse */
    struct mat centred, coefficients, grid, h, rest, sorted, omega, sums, spare; /* workspace */
};

/* It must not be moved afterwards. All zeros is valid to clear. */
void velocity_init(struct velocity *v, struct discretisation how, mpfr_prec_t prec);
void velocity_clear(struct velocity *v);

/* λ in ẋ = −λy, ẏ = −λx: the part of dζ/dt at wavenumber n that velocity_add_self leaves out. */
void velocity_linear_rate(mpfr_ptr rate, struct discretisation how, size_t n);

/* Adds the rest of conj(V). False, adding nothing, if the sheet has left all reasonable bounds. */
bool velocity_add_self(struct mat *rate, struct velocity *v, const struct mat *zeta);

/* log2 of how far the sheet has gone towards those bounds, which is 0 at a blow-up. */
double velocity_excursion(struct velocity *v, const struct mat *zeta);

/* log2 of the rounding error that velocity_add_self makes in each coefficient, in units of the
 * last place of 1. */
double velocity_noise(const struct velocity *v, double size, double slope);

/* ω = e^{iw} for the places w in the rows of an MPFR matrix, in this arithmetic. */
void velocity_init_places(struct mat *omega, const struct velocity *v, const struct mat *places);

/* The next two act on the sheet as this last placed it. */
void velocity_place_sheet(struct velocity *v, const struct mat *zeta);

/* Adds conj(V) of point sources or vortices of intensities 4π `weights`. */
void velocity_add_actuators(struct mat *rate, struct velocity *v, const struct mat *omega,
                            const struct mat *weights, bool sources);

/* V = u − iv at each place. */
void velocity_at(struct mat *out, struct velocity *v, const struct mat *omega);

#endif
