/* The Orr-Sommerfeld equation of a wave, by Galerkin's method in the functions of basis.h.
 *
 * The states are the coefficients of ψ in the functions that Gram-Schmidt makes of f₂, f₃, …, and
 * then of f₀ and f₁, with the kinetic energy as the norm. So the energy is the sum of their
 * squares, and the command of the slots acts on the last two alone. */
#ifndef PLANTS_LAYER_MODEL_GALERKIN_H
#define PLANTS_LAYER_MODEL_GALERKIN_H

#include "plants/layer/model/basis.h"
#include "plants/layer/model/wave.h"

/* What all waves share. Integrals are over one period and across the channel, and are indexed by
 * the functions in the order of the states. */
struct galerkin {
    struct mat gram[2];               /* ∫ff and ∫f′f′ */
    struct mat friction[DERIVATIVES]; /* ν times those, and ν∫f″f″ */
    struct mat transport[2];          /* ∫Uff and ∫U(f″f + 2f′f′) */
    struct mat at_sensors;            /* f′(h), f(h), f′(−h) and f(−h), as rows */
    struct mat noise[2];              /* ∫fUp and ∫f″Up as columns, where p = (1 − s²)² */
};

/* In either arithmetic. `series` is the profile's. */
void galerkin_init(struct galerkin *g, const struct layer *layer, const struct mat *series,
                   size_t functions, mpfr_prec_t prec);
void galerkin_clear(struct galerkin *g);

/* Initialises the wave n in that arithmetic, which leaves all but `a` zero in double. False if
 * rounding has spoilt the energy's matrix. Clear it either way. */
bool galerkin_init_wave(struct wave *w, const struct galerkin *g, size_t n);

#endif
