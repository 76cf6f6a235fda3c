/* The sheet regularised by vortex blobs of size δ (Krasny, J. Comput. Phys. 65, 1986). With
 * Δ = z_j − z_k,
 *
 *     V_j = (1/2·points) Σ_k (−sinh Δy − i sin Δx)/(cosh Δy − cos Δx + δ²).
 *
 * In ω = e^{iz} and ρ = δ√2 |ω|, that is the sum of the kernel `regularised`. It is taken as it
 * stands, with its linear terms. */
#include "arith/number/number.h"
#include "base/memory.h"
#include "plants/sheet/physics/physics.h"
#include "plants/sheet/sums/fixed_point.h"

#include <stdlib.h>

/* Points slide along the spirals of a rolled-up sheet without bound, and that is no blow-up. A
 * thousand periods only stop a run that has diverged. */
enum { SLIDING_BITS = 10 };

struct blob {
    struct pair_sum sum;
    struct mat omega;   /* ω, with ρ in a third row */
    struct mat scale;   /* δ√2 at every point */
    struct mat weights; /* by coefficient */
};

/* With a = acosh(1 + δ²), p = (1 − e^{−na})/(2 sinh a) and q = (n/2) e^{−na}. */
static void model_rates(struct mat *rates, const char *delta) {
    mpfr_t a, sinh_a;
    mpfr_inits2(rates->prec, a, sinh_a, (mpfr_ptr)0);
    number_parse(a, delta);
    mpfr_sqr(a, a, MPFR_RNDN);
    mpfr_add_ui(a, a, 1, MPFR_RNDN);
    mpfr_acosh(a, a, MPFR_RNDN);
    mpfr_sinh(sinh_a, a, MPFR_RNDN);
    for (size_t n = 1; n < rates->rows; n++) {
        mpfr_ptr p = mat_at(rates, n, RATE_P), q = mat_at(rates, n, RATE_Q);
        mpfr_mul_si(q, a, -(long)n, MPFR_RNDN);
        mpfr_expm1(p, q, MPFR_RNDN);
        mpfr_exp(q, q, MPFR_RNDN);
        mpfr_mul_d(q, q, (double)n / 2, MPFR_RNDN);
        mpfr_div(p, p, sinh_a, MPFR_RNDN);
        mpfr_div_si(p, p, -2, MPFR_RNDN);
    }
    mpfr_clears(a, sinh_a, (mpfr_ptr)0);
}

/* q/p falls like e^{−na}. A has twice the digits of that factor, for later tools to lose. */
static double extra_digits(const char *parameter, size_t modes) {
    const double delta = strtod(parameter, NULL);
    return 2 * ((double)modes / log(10)) * acosh(1 + delta * delta);
}

static void *create(const struct grid *grid, const char *delta) {
    struct blob *b = memory_alloc(1, sizeof *b);
    mpfr_t scale, root;
    mpfr_inits2(grid->prec + GRID_GUARD_BITS, scale, root, (mpfr_ptr)0);
    number_parse(scale, delta);
    mpfr_sqrt_ui(root, 2, MPFR_RNDN);
    mpfr_mul(scale, scale, root, MPFR_RNDN);
    mat_init(&b->scale, 1, grid->points, grid->prec);
    for (size_t j = 0; j < grid->points; j++)
        mat_set_mpfr(&b->scale, 0, j, scale);
    mpfr_clears(scale, root, (mpfr_ptr)0);
    grid_init_self_weights(&b->weights, grid, 2 * grid->points);
    pair_array_init(&b->omega, 3, grid->points, grid->prec);
    pair_sum_init(&b->sum, grid->kernels->regularised, &b->omega, NULL, 0);
    return b;
}

static void destroy(void *workspace) {
    struct blob *b = workspace;
    pair_sum_clear(&b->sum);
    MAT_CLEAR(&b->omega, &b->scale, &b->weights);
    free(b);
}

/* The terms are of order one however small the perturbation is, and so is their rounding. A very
 * flat sheet is therefore magnified by the inverse of this, which leaves its terms of second order
 * below that rounding. Its velocity then keeps half of the bits. */
static struct mag flatness(const struct grid *grid, struct mag size) {
    return mag_min(MAG_ONE,
                   mag_mul_2exp(mag_scale(size, (double)grid->points), (double)grid->prec / 2));
}

static void add_velocity(struct mat *rate, void *workspace, struct grid *grid,
                         const struct mat *zeta, double bound) {
    (void)zeta, (void)bound;
    struct blob *b = workspace;
    struct mat rho = mat_row(&b->omega, 2);
    const struct mat x = mat_row(&grid->values, 0), y = mat_row(&grid->values, 1);
    const long shift = mag_exponent(
        flatness(grid, mag_max(mat_weighted_max(&x, NULL), mat_weighted_max(&y, NULL))));
    if (shift < 0)
        mat_set_2exp(&grid->values, &grid->values, -shift);
    grid_omega(&b->omega, grid);
    mat_mul_entries(&rho, &b->scale);
    if (!fixed_regularised_sum(&grid->values, &b->omega))
        pair_sum_run(&grid->values, &b->sum, NULL);
    if (shift < 0)
        mat_set_2exp(&grid->values, &grid->values, shift);
    grid_add_transform(rate, grid, &grid->values, &b->weights);
}

static struct mag rounding_noise(const struct grid *grid, const char *delta, struct mag size,
                                 struct mag slope) {
    (void)delta;
    return flatness(grid, mag_add(size, slope));
}

/* The rates are those of the sharp sheet, n/2, until they level off below 1/δ. */
static double fastest_rate(const char *delta, size_t modes) {
    return fmin((double)modes / 2, 1 / fabs(strtod(delta, NULL)));
}

const struct physics_ops PHYSICS_BLOB = {
    .name = "blob",
    .self_induction = true,
    .model_rates = model_rates,
    .extra_digits = extra_digits,
    .parameter_power = 2,
    .create = create,
    .destroy = destroy,
    .add_velocity = add_velocity,
    .fixed_quadrature = "blobs have their own sum",
    .rounding_noise = rounding_noise,
    .fastest_rate = fastest_rate,
    .sliding_bits = SLIDING_BITS,
};
