/* The slope, the stretching and the curvature of the sheet z = γ + ζ at equal steps of γ, in either
 * arithmetic. Each is computed with an error relative to ζ, however small that is. */
#ifndef PLANTS_SHEET_PHYSICS_CURVATURE_H
#define PLANTS_SHEET_PHYSICS_CURVATURE_H

#include "arith/dense/fourier.h"

/* Each matrix but the last two has a column for each point. */
struct curvature {
    struct mat slope, second; /* ζ′ and ζ″, with x above y */
    struct mat stretch;       /* |z_γ| − 1 */
    struct mat kappa;         /* κ = Im(conj(z_γ) z_γγ)/|z_γ|³ */
    struct mat nonlinear;     /* κ − y″ */
    struct mat coefficients, factors;
};

void curvature_init(struct curvature *c, size_t points, mpfr_prec_t prec);
void curvature_clear(struct curvature *c);

/* From the Fourier coefficients of ζ, leaving out the Nyquist mode. */
void curvature_set(struct curvature *c, const struct fourier *fourier, const struct mat *zeta);

#endif
