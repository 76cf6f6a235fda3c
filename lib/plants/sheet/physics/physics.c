/* The one place that lists the physics of the sheet, and combines the terms that are in force. */
#include "plants/sheet/physics/physics.h"

#include "arith/number/number.h"

#include <stdlib.h>
#include <string.h>

static const struct physics_term *end_of(const struct physics *physics) {
    return physics->terms + physics->count;
}

extern const struct physics_ops PHYSICS_BLOB, PHYSICS_TENSION;

const struct physics_ops *const PHYSICS_REGISTRY[] = {&PHYSICS_BLOB, &PHYSICS_TENSION, NULL};

_Static_assert(sizeof PHYSICS_REGISTRY <= sizeof(void *[MOST_PHYSICS]), "raise MOST_PHYSICS");

const char **physics_parameter(struct physics_parameters *parameters, const char *name) {
    for (size_t k = 0; PHYSICS_REGISTRY[k]; k++)
        if (strcmp(PHYSICS_REGISTRY[k]->name, name) == 0)
            return &parameters->words[k];
    return NULL;
}

bool physics_select(struct physics *physics, const struct physics_parameters *parameters,
                    struct error *err) {
    *physics = (struct physics){.count = 1, .terms = {{&PHYSICS_SHARP, NULL}}};
    for (size_t k = 0; PHYSICS_REGISTRY[k]; k++) {
        const char *word = parameters->words[k];
        if (!word || number_parts(word).digits == 0)
            continue;
        const struct physics_ops *ops = PHYSICS_REGISTRY[k];
        if (ops->self_induction && physics->terms[0].parameter)
            return FAIL_INPUT(err,
                              "%s and %s cannot both be nonzero: each replaces the sharp sheet",
                              physics_self_induction(physics)->name, ops->name);
        physics->terms[ops->self_induction ? 0 : physics->count++] =
            (struct physics_term){ops, word};
    }
    physics->exact_rates = physics->converges_spectrally = true;
    for (const struct physics_term *term = physics->terms; term < end_of(physics); term++) {
        physics->exact_rates &= term->ops->exact_rates;
        physics->converges_spectrally &= term->ops->converges_spectrally;
        physics->changes_strength |= term->ops->changes_strength;
    }
    return true;
}

void physics_init_model_rates(struct mat *rates, const struct physics *physics, size_t modes,
                              mpfr_prec_t prec) {
    mat_init(rates, modes + 1, RATE_COLUMNS, prec);
    for (const struct physics_term *term = physics->terms; term < end_of(physics); term++)
        term->ops->model_rates(rates, term->parameter);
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

double physics_value(const struct physics *physics, const char *name) {
    for (const struct physics_term *term = physics->terms; term < end_of(physics); term++)
        if (term->parameter && strcmp(term->ops->name, name) == 0)
            return strtod(term->parameter, NULL);
    return 0;
}
