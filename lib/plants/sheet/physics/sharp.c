/* The sharp vortex sheet, which moves by the Birkhoff-Rott equation dζ/dt = conj(V). With ω =
 * e^{iz}, V_j is a weight times Σ_k (ω_j + ω_k)/(ω_j − ω_k), over all other points (Krasny, J.
 * Fluid Mech. 167, 1986) or over every other one (Sidi and Israeli, J. Sci. Comput. 3, 1988).
 *
 * The rounding error of that sum does not shrink with the perturbation. So the flat sheet's part
 * and the linear part are taken out of every term. With h = (e^{iζ} − 1)/2, d = h_j − h_k and θ =
 * γ_j − γ_k,
 *
 *     (ω_j + ω_k)/(ω_j − ω_k) − its flat value = d / (sin²(θ/2) (1 + q)),
 *     q = h_j + h_k − i cot(θ/2) d.
 *
 * In 1/(1 + q) = 1 − q/(1 + q), the 1 gives a convolution, which multiplies wavenumber n of 2h by
 * the growth rate λₙ. The term iζ of 2h gives the linear part, with p = q = λ. What remains is
 * λ (e^{iζ} − 1 − iζ) and the sum of the terms in q/(1 + q). Both are of second order in ζ, and are
 * computed with errors relative to their own size. */
#include "arith/number/complex.h"
#include "base/memory.h"
#include "plants/sheet/physics/physics.h"
#include "plants/sheet/sums/fixed_point.h"

#include <stdlib.h>

struct sharp {
    struct pair_sum sum;
    struct fixed_remainder fixed;           /* the same sum in fixed point, for a run in MPFR */
    struct mat table;                       /* the factors c and s of the kernel `remainder` */
    struct mat sum_weights, growth_weights; /* by coefficient */
    size_t *point_in, *column_of;         /* the order of the points in the sum, and its inverse */
    struct mat h, sorted_h, second_order; /* workspace; the last is e^{iζ} − 1 − iζ */
};

static void model_rates(struct mat *rates, const char *parameter) {
    (void)parameter;
    for (size_t n = 0; n < rates->rows; n++) {
        mat_set_d(rates, n, RATE_P, (double)n / 2);
        mat_set_d(rates, n, RATE_Q, (double)n / 2);
    }
}

/* λₙ is n/2 for the alternate rule, and (n/2)(1 − n/points) for point vortices. */
static void set_growth_rate(mpfr_ptr rate, struct discretisation how, size_t n) {
    const size_t points = grid_points(how.modes);
    const bool dropped = n > how.modes && how.nyquist == NYQUIST_DROP;
    const size_t deficit = how.quadrature == QUADRATURE_ALTERNATE ? 0 : n;
    mpfr_set_ui(rate, dropped ? 0 : n * (points - deficit), MPFR_RNDN);
    mpfr_div_ui(rate, rate, 2 * points, MPFR_RNDN);
}

static void grid_rates(struct mat *rates, const char *parameter, struct discretisation how) {
    (void)parameter;
    for (size_t n = 0; n < rates->rows; n++) {
        set_growth_rate(mat_at(rates, n, RATE_P), how, n);
        mpfr_set(mat_at(rates, n, RATE_Q), mat_at(rates, n, RATE_P), MPFR_RNDN);
    }
}

/* c = cot(θ/2), and s = −1/sin²(θ/2) times the weight of the rule. Column e is for k − j = e, or in
 * the alternate rule for k − j = 2e + 1 (mod points). `t` is three spare numbers. */
static void fill_table(struct mat *table, bool alternate, mpfr_ptr t) {
    const size_t points = table->cols;
    mpfr_ptr sine = t + 1, cosine = t + 2;
    for (size_t e = !alternate; e < points; e++) {
        if (alternate && e >= points / 2) {
            struct mat to = mat_view(table, 0, e, 2, 1);
            const struct mat from = mat_view(table, 0, e - points / 2, 2, 1);
            mat_set(&to, &from);
            continue;
        }
        set_turn(t, alternate ? 2 * e + 1 : e, 2 * points); /* −θ/2 */
        mpfr_sin_cos(sine, cosine, t, MPFR_RNDN);
        mpfr_div(t, cosine, sine, MPFR_RNDN);
        mpfr_neg(t, t, MPFR_RNDN);
        mat_set_mpfr(table, 0, e, t);
        mpfr_sqr(t, sine, MPFR_RNDN);
        mpfr_mul_ui(t, t, (alternate ? 1 : 2) * points, MPFR_RNDN);
        mpfr_si_div(t, -1, t, MPFR_RNDN);
        mat_set_mpfr(table, 1, e, t);
    }
}

static void init_constants(struct sharp *s, const struct grid *grid, bool alternate) {
    struct mat spare;
    mat_init(&spare, 1, 3, grid->prec + GRID_GUARD_BITS);
    pair_array_init(&s->table, 2, grid->points, grid->prec);
    fill_table(&s->table, alternate, spare.m);
    grid_init_self_weights(&s->sum_weights, grid, 1);
    mat_init(&s->growth_weights, 1, grid->conjugation.cols, grid->prec);
    for (size_t k = 0; k < s->growth_weights.cols; k++) {
        set_growth_rate(spare.m, grid->how, k / PER_MODE);
        mpfr_mul_si(spare.m, spare.m, mat_sign(&grid->conjugation, 0, k), MPFR_RNDN);
        mat_set_mpfr(&s->growth_weights, 0, k, spare.m);
    }
    mat_clear(&spare);
}

static void *create(const struct grid *grid, const char *parameter) {
    (void)parameter;
    const size_t points = grid->points;
    const bool alternate = grid->how.quadrature == QUADRATURE_ALTERNATE;
    struct sharp *s = memory_alloc(1, sizeof *s);
    init_constants(s, grid, alternate);
    /* The alternate rule pairs the even points with the odd ones, so each kind is kept together. */
    s->point_in = memory_alloc(2 * points, sizeof *s->point_in);
    s->column_of = s->point_in + points;
    for (size_t j = 0; j < points; j++) {
        s->column_of[j] = alternate ? j / 2 + j % 2 * (points / 2) : j;
        s->point_in[s->column_of[j]] = j;
    }
    pair_array_init(&s->h, 2, points, grid->prec);
    pair_array_init(&s->sorted_h, 2, points, grid->prec);
    pair_array_init(&s->second_order, 2, points, grid->prec);
    pair_sum_init(&s->sum, grid->kernels->remainder, &s->sorted_h, &s->table,
                  alternate ? points / 2 : 0);
    if (grid->prec != PREC_DOUBLE)
        fixed_remainder_init(&s->fixed, &s->sum, s->point_in, s->column_of);
    return s;
}

static void destroy(void *workspace) {
    struct sharp *s = workspace;
    pair_sum_clear(&s->sum);
    fixed_remainder_clear(&s->fixed);
    free(s->point_in);
    MAT_CLEAR(&s->table, &s->sum_weights, &s->growth_weights, &s->h, &s->sorted_h,
              &s->second_order);
    free(s);
}

static void add_velocity(struct mat *rate, void *workspace, struct grid *grid,
                         const struct mat *zeta, double bound) {
    (void)zeta;
    struct sharp *s = workspace;
    if (!fixed_remainder_sum(&grid->values, &s->second_order, &s->fixed, bound)) {
        grid->kernels->exponential(&s->h, &s->second_order, &grid->values, bound);
        mat_gather_columns(&s->sorted_h, &s->h, s->point_in);
        pair_sum_run(&grid->values, &s->sum, s->column_of);
    }
    grid_add_transform(rate, grid, &s->second_order, &s->growth_weights);
    grid_add_transform(rate, grid, &grid->values, &s->sum_weights);
}

/* The terms of neighbouring points are of the order of points × size × slope. The transform
 * averages the independent errors of all points, which divides them by √points. */
static struct mag rounding_noise(const struct grid *grid, const char *parameter, struct mag size,
                                 struct mag slope) {
    (void)parameter;
    return mag_mul(mag_mul(mag_sqrt(mag_of_double((double)grid->points)), size), slope);
}

const struct physics_ops PHYSICS_SHARP = {
    .name = "sharp",
    .self_induction = true,
    .model_rates = model_rates,
    .exact_rates = true,
    .grid_rates = grid_rates,
    .create = create,
    .destroy = destroy,
    .add_velocity = add_velocity,
    .converges_spectrally = true,
    .rounding_noise = rounding_noise,
    .singular_at_fold = true,
    .stiffens_when_crowded = true,
};
