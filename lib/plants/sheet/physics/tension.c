/* Surface tension σ between fluids of equal density. With the circulation γ as the parameter of the
 * sheet, it adds a tangential velocity:
 *
 *     ∂z/∂t = conj(V) − σ κ z_γ,    κ = Im(conj(z_γ) z_γγ)/|z_γ|³.
 *
 * This is the usual condition that the sheet's strength changes by σ ∂κ/∂s, for as long as the
 * strength 1/|z_γ| keeps its sign. Derivatives are spectral, without the Nyquist mode.
 *
 * The linear part is dx̂ₙ/dt = σn² ŷₙ. The rest is of second order in ζ, and is computed without
 * cancellation against the flat sheet, so that its error is relative to its own size. */
#include "arith/number/number.h"
#include "base/memory.h"
#include "plants/sheet/physics/curvature.h"
#include "plants/sheet/physics/physics.h"

#include <stdlib.h>

struct tension {
    struct curvature curvature;
    struct mat weights; /* by coefficient: −σ, or 0 for those that are left out */
};

static void add_rates(struct mat *rates, const char *parameter, size_t modes) {
    mpfr_t sigma, term;
    mpfr_inits2(rates->prec, sigma, term, (mpfr_ptr)0);
    number_parse(sigma, parameter);
    for (size_t n = 1; n <= modes; n++) {
        mpfr_mul_ui(term, sigma, n * n, MPFR_RNDN);
        mpfr_sub(mat_at(rates, n, RATE_P), mat_at(rates, n, RATE_P), term, MPFR_RNDN);
    }
    mpfr_clears(sigma, term, (mpfr_ptr)0);
}

static void model_rates(struct mat *rates, const char *parameter) {
    add_rates(rates, parameter, rates->rows - 1);
}

static void grid_rates(struct mat *rates, const char *parameter, struct discretisation how) {
    add_rates(rates, parameter, how.modes);
}

/* |p/q| rises to 2σN. As for blobs, A has twice the digits of that factor. */
static double extra_digits(const char *parameter, size_t modes) {
    return 2 * log10(1 + 2 * fabs(strtod(parameter, NULL)) * (double)modes);
}

static void *create(const struct grid *grid, const char *parameter) {
    struct tension *t = memory_alloc(1, sizeof *t);
    mpfr_t weight;
    mpfr_init2(weight, grid->prec + GRID_GUARD_BITS);
    number_parse(weight, parameter);
    mpfr_neg(weight, weight, MPFR_RNDN);
    mat_init(&t->weights, 1, grid->conjugation.cols, grid->prec);
    for (size_t k = PER_MODE; k < t->weights.cols; k++)
        if (mat_sign(&grid->conjugation, 0, k) != 0)
            mat_set_mpfr(&t->weights, 0, k, weight);
    mpfr_clear(weight);
    curvature_init(&t->curvature, grid->points, grid->prec);
    return t;
}

static void destroy(void *workspace) {
    struct tension *t = workspace;
    curvature_clear(&t->curvature);
    mat_clear(&t->weights);
    free(t);
}

/* κ z_γ less its linear part y″ is (κ − y″) + κζ′. */
static void add_velocity(struct mat *rate, void *workspace, struct grid *grid,
                         const struct mat *zeta, double bound) {
    (void)bound;
    struct tension *t = workspace;
    struct curvature *c = &t->curvature;
    curvature_set(c, &grid->fourier, zeta);
    struct mat x = mat_row(&c->slope, 0), y = mat_row(&c->slope, 1);
    mat_mul_entries(&x, &c->kappa);
    mat_mul_entries(&y, &c->kappa);
    mat_axpy(&x, 1, &c->nonlinear);
    grid_add_transform(rate, grid, &c->slope, &t->weights);
}

/* The terms are σζ′ζ″. The second derivative of a smooth sheet is about slope²/size, and the
 * rounding of the coefficients adds nothing, since each is relative to the coefficient itself. */
static struct mag rounding_noise(const struct grid *grid, const char *parameter, struct mag size,
                                 struct mag slope) {
    (void)grid;
    if (mag_is_zero(size) || mag_is_zero(slope))
        return MAG_ZERO;
    const struct mag second = mag_max(slope, mag_div(mag_sqr(slope), size));
    return mag_scale(mag_mul(slope, second), fabs(strtod(parameter, NULL)));
}

/* The term turns a normal displacement into a tangential velocity of σn² times its size, which by
 * itself has no eigenvalue. But where the sheet slopes, the end of the spectrum mixes the two
 * directions, and an oscillation of the order of σN² appears. The two factors cover the eigenvalues
 * of the Jacobian for σ from 0.1 to 2, N from 31 to 127, and slopes from 0.1 to the vertical. */
static double nonlinear_rate(const char *parameter, size_t modes, double slope) {
    static const double PER_SLOPE = 0.8, LARGEST = 0.5;
    const double top = (double)modes + 1;
    return fmin(PER_SLOPE * slope, LARGEST) * fabs(strtod(parameter, NULL)) * top * top;
}

const struct physics_ops PHYSICS_TENSION = {
    .name = "tension",
    .model_rates = model_rates,
    .exact_rates = true,
    .extra_digits = extra_digits,
    .parameter_power = 1,
    .grid_rates = grid_rates,
    .create = create,
    .destroy = destroy,
    .add_velocity = add_velocity,
    .rounding_noise = rounding_noise,
    .nonlinear_rate = nonlinear_rate,
    .changes_strength = true,
};
