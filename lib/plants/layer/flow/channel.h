/* The linear operators of a flow at one resolution, for all its waves at once.
 *
 * A field is an array with a row for each function of basis.h, and in it the real and imaginary
 * parts of the waves 0, 1, …, so that each operation runs along a row. The wave 0 is the mean,
 * whose velocity is ψ′. Its f₁ is free, since no wall fixes the flux.
 *
 * A field has two forms. Its *coefficients* are those of ψ in the basis. Its *coordinates* are the
 * states of galerkin.h in the rows from 2 on, while the rows 0 and 1 of a wave keep the
 * coefficients of f₀ and f₁, which are i(w₊ ± w₋)/2n. */
#ifndef PLANTS_LAYER_FLOW_CHANNEL_H
#define PLANTS_LAYER_FLOW_CHANNEL_H

#include "plants/layer/flow/band.h"
#include "plants/layer/model/basis.h"

struct resolution {
    size_t waves, functions;
};

static inline size_t field_size(struct resolution r) {
    return (r.functions + LIFTS) * 2 * (r.waves + 1);
}

struct channel {
    struct resolution resolution;
    size_t rows, width, size;
    double b;
    struct band mass,
        friction;        /* the energy is aᵀ mass a, and it is dissipated as 2aᵀ friction a */
    struct band factor;  /* of the mass of the free functions */
    double *lifts;       /* the coordinates of f₀ in the even rows, and of f₁ in the odd */
    double *lift_energy; /* two rows: of what is left of f₀ and f₁ beyond those */
};

void channel_init(struct channel *c, struct resolution r, double b, double viscosity);
void channel_clear(struct channel *c);

/* The length by which ∫ dy of a column's squares is multiplied to give an energy. */
double channel_period(size_t column);

/* From one form to the other. The two fields are distinct. */
void channel_coefficients(double *a, const struct channel *c, const double *x);
void channel_coordinates(double *x, const struct channel *c, const double *a);

/* Copies coefficients to another resolution, where they are cut off or continued with zeros. */
void field_resize(double *to, struct resolution of_to, const double *from,
                  struct resolution of_from);

/* The least resolution beyond which coefficients hold no more than about this share of the energy.
 */
struct resolution channel_extent(const struct channel *c, const double *a, double share);

/* Where a field has the state k of the viscous design at the same resolution. In the rows of the
 * walls, that state is the entry times the root of its `lift_energy`. */
size_t channel_place_of_state(const struct channel *c, size_t k);

/* The energy of the waves first … last, from coordinates. */
double channel_energy(const struct channel *c, const double *x, size_t first, size_t last);

/* The part of it that the rows of the walls hold, over all waves. */
double channel_lift_energy(const struct channel *c, const double *x);

/* ∫(w₊² + w₋²) dx */
double channel_actuation(const struct channel *c, const double *x);

#endif
