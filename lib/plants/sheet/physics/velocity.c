/* Evaluates a physics on a grid, and keeps it to displacements for which its sums are meant. */
#include "plants/sheet/physics/velocity.h"

/* A displacement by one period is a blow-up. */
static const double BLOW_UP = 2 * M_PI;

/* The stages of a step may go this many times as far, so that a step can cross that limit. */
static const double MOST_TRIAL_EXCURSION = 2;

/* |ζ| is at most √2 max(|x|, |y|), and mat_weighted_max may fall 7% short of that maximum. */
static const double MODULUS_OVER_PARTS = 1.6;

void velocity_init(struct velocity *v, const struct physics *physics, struct discretisation how,
                   mpfr_prec_t prec) {
    *v = (struct velocity){.physics = *physics};
    grid_init(&v->grid, how, prec);
}

void velocity_clear(struct velocity *v) {
    for (size_t k = 0; k < v->physics.count && v->workspaces[k]; k++)
        v->physics.terms[k].ops->destroy(v->workspaces[k]);
    grid_clear(&v->grid);
}

void velocity_init_linear(struct ballmat *linear, const struct physics *physics,
                          struct discretisation how, mpfr_prec_t prec) {
    const size_t size = fourier_size(grid_points(how.modes));
    struct mat rates;
    physics_init_grid_rates(&rates, physics, how, prec);
    ballmat_init(linear, size, size, size, prec);
    for (size_t i = PER_MODE; i < size; i++) {
        const bool of_x = i % PER_MODE < Y_RE;
        mpfr_neg(ballmat_push(linear, i, of_x ? i + Y_RE : i - Y_RE, ZERO_RADIUS),
                 mat_at(&rates, i / PER_MODE, of_x ? RATE_P : RATE_Q), MPFR_RNDN);
    }
    ballmat_finish(linear);
    mat_clear(&rates);
}

struct mag velocity_excursion(struct velocity *v, const struct mat *zeta) {
    grid_set_centred(&v->grid, zeta);
    const struct mat x = mat_row(&v->grid.values, 0), y = mat_row(&v->grid.values, 1);
    const struct mag along = mag_mul_2exp(mat_weighted_max(&x, NULL),
                                          -physics_self_induction(&v->physics)->sliding_bits);
    return mag_div(mag_max(along, mat_weighted_max(&y, NULL)), mag_of_double(BLOW_UP));
}

bool velocity_add_nonlinear(struct mat *rate, struct velocity *v, const struct mat *zeta) {
    const struct physics_ops *ops = physics_self_induction(&v->physics);
    const struct mag excursion = velocity_excursion(v, zeta);
    if (mag_lt(mag_of_double(MOST_TRIAL_EXCURSION), excursion))
        return false;
    const double bound =
        MODULUS_OVER_PARTS * BLOW_UP * mag_to_double(mag_mul_2exp(excursion, ops->sliding_bits));
    for (size_t k = 0; k < v->physics.count; k++) {
        const struct physics_term term = v->physics.terms[k];
        if (!v->workspaces[k])
            v->workspaces[k] = term.ops->create(&v->grid, term.parameter);
        term.ops->add_velocity(rate, v->workspaces[k], &v->grid, zeta, bound);
    }
    return true;
}
