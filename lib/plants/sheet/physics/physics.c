/* Combines the terms of a physics. */
#include "plants/sheet/physics/physics.h"

#include <stdlib.h>
#include <string.h>

static const struct physics_term *end_of(const struct physics *physics) {
    return physics->terms + physics->count;
}

void physics_init_model_rates(struct mat *rates, const struct physics *physics, size_t modes,
                              mpfr_prec_t prec) {
    mat_init(rates, modes + 1, RATE_COLUMNS, prec);
    for (const struct physics_term *term = physics->terms; term < end_of(physics); term++)
        term->ops->model_rates(rates, term->parameter);
}

bool physics_exact_rates(const struct physics *physics) {
    bool exact = true;
    for (const struct physics_term *term = physics->terms; term < end_of(physics); term++)
        exact = exact && term->ops->exact_rates;
    return exact;
}

double physics_extra_digits(const struct physics *physics, size_t modes) {
    double digits = 0;
    for (const struct physics_term *term = physics->terms; term < end_of(physics); term++)
        digits += term->ops->extra_digits ? term->ops->extra_digits(term->parameter, modes) : 0;
    return digits;
}

void physics_init_grid_rates(struct mat *rates, const struct physics *physics,
                             struct discretisation how, mpfr_prec_t prec) {
    mat_init(rates, how.modes + 2, RATE_COLUMNS, prec);
    for (const struct physics_term *term = physics->terms; term < end_of(physics); term++)
        if (term->ops->grid_rates)
            term->ops->grid_rates(rates, term->parameter, how);
}

bool physics_converges_spectrally(const struct physics *physics) {
    bool converges = true;
    for (const struct physics_term *term = physics->terms; term < end_of(physics); term++)
        converges = converges && term->ops->converges_spectrally;
    return converges;
}

struct mag physics_rounding_noise(const struct physics *physics, const struct grid *grid,
                                  struct mag size, struct mag slope) {
    struct mag noise = MAG_ZERO;
    for (const struct physics_term *term = physics->terms; term < end_of(physics); term++)
        mag_raise(&noise, term->ops->rounding_noise(grid, term->parameter, size, slope));
    return noise;
}

double physics_fastest_rate(const struct physics *physics, size_t modes) {
    double rate = 0;
    for (const struct physics_term *term = physics->terms; term < end_of(physics); term++)
        rate += term->ops->fastest_rate ? term->ops->fastest_rate(term->parameter, modes) : 0;
    return rate;
}

double physics_nonlinear_rate(const struct physics *physics, size_t modes, double slope) {
    double rate = 0;
    for (const struct physics_term *t = physics->terms; t < physics->terms + physics->count; t++)
        if (t->ops->nonlinear_rate)
            rate = hypot(rate, t->ops->nonlinear_rate(t->parameter, modes, slope));
    return rate;
}

bool physics_changes_strength(const struct physics *physics) {
    bool changes = false;
    for (const struct physics_term *term = physics->terms; term < end_of(physics); term++)
        changes = changes || term->ops->changes_strength;
    return changes;
}

double physics_value(const struct physics *physics, const char *name) {
    for (const struct physics_term *term = physics->terms; term < end_of(physics); term++)
        if (term->parameter && strcmp(term->ops->name, name) == 0)
            return strtod(term->parameter, NULL);
    return 0;
}
