/* Rounding in the plain Birkhoff-Rott sum does not shrink with the perturbation. So the flat
 * sheet's part and the linear part are taken out of every term. With h = (e^{iζ} − 1)/2, d = h_j −
 * h_k and θ = γ_j − γ_k,
 *
 *     (ω_j + ω_k)/(ω_j − ω_k) − its flat value = d / (sin²(θ/2) (1 + q)),
 *     q = h_j + h_k − i cot(θ/2) d.
 *
 * Of 1/(1 + q) = 1 − q/(1 + q), the 1 gives a convolution, which multiplies wavenumber n of 2h by
 * the growth rate λₙ. Its iζ part is the linear term, left to the caller. What remains is of second
 * order and has an error relative to its own size. */
#include "sheet/physics/velocity.h"

#include "base/cpu.h"
#include "base/memory.h"
#include "number/complex.h"
#include "number/number.h"

#include <stdlib.h>

enum { ROWS_PER_TASK_DOUBLE = 128, ROWS_PER_TASK_MPFR = 8 };

/* A displacement of one period is a blow-up. Trial steps may go this many bits beyond. */
static const double BLOW_UP = 2 * M_PI, TRIAL_BITS = 1;

static bool alternates(struct discretisation how) {
    return !how.blob && how.quadrature == QUADRATURE_ALTERNATE;
}

void velocity_linear_rate(mpfr_ptr rate, struct discretisation how, size_t n) {
    const size_t points = 2 * how.modes + 2;
    const bool dropped = n > how.modes && how.nyquist == NYQUIST_DROP;
    mpfr_set_ui(rate, how.blob || dropped ? 0 : n * (points - (alternates(how) ? 0 : n)),
                MPFR_RNDN);
    mpfr_div_ui(rate, rate, 2 * points, MPFR_RNDN);
}

/* Column e is for k − j = e, or when alternating for k − j = 2e + 1 (mod points). */
static void fill_table(struct velocity *v, mpfr_ptr t) {
    mpfr_ptr sine = t + 1, cosine = t + 2;
    const bool alternate = alternates(v->how);
    for (size_t e = !alternate; e < v->points; e++) {
        if (alternate && e >= v->points / 2) {
            struct mat to = mat_view(&v->table, 0, e, 2, 1);
            const struct mat from = mat_view(&v->table, 0, e - v->points / 2, 2, 1);
            mat_set(&to, &from);
            continue;
        }
        set_turn(t, alternate ? 2 * e + 1 : e, 2 * v->points); /* −θ/2 */
        mpfr_sin_cos(sine, cosine, t, MPFR_RNDN);
        mpfr_div(t, cosine, sine, MPFR_RNDN);
        mpfr_neg(t, t, MPFR_RNDN);
        mat_set_mpfr(&v->table, 0, e, t);
        mpfr_sqr(t, sine, MPFR_RNDN);
        mpfr_mul_ui(t, t, (alternate ? 1 : 2) * v->points, MPFR_RNDN);
        mpfr_si_div(t, -1, t, MPFR_RNDN);
        mat_set_mpfr(&v->table, 1, e, t);
    }
}

/* These take the conjugate, and leave out the Nyquist mode unless it is kept. The sheet's own
 * velocity has no mean. */
static void fill_weights(struct velocity *v, mpfr_ptr t) {
    for (size_t k = 0; k < v->self_weights.cols; k++) {
        const size_t n = k / PER_MODE;
        const bool kept = n <= v->how.modes || v->how.nyquist == NYQUIST_KEEP;
        const long sign = !kept ? 0 : k % PER_MODE >= Y_RE ? -1 : 1;
        mat_set_d(&v->outside_weights, 0, k, (double)sign);
        mpfr_set_si(t, n == 0 ? 0 : sign, MPFR_RNDN);
        if (v->how.blob)
            mpfr_div_ui(t, t, 2 * v->points, MPFR_RNDN);
        mat_set_mpfr(&v->self_weights, 0, k, t);
        velocity_linear_rate(t, v->how, n);
        mpfr_mul_si(t, t, sign, MPFR_RNDN);
        mat_set_mpfr(&v->growth_weights, 0, k, t);
    }
}

static void fill_points(struct velocity *v, mpfr_ptr t) {
    mpfr_ptr rho = t + 1, share = t + 2;
    number_parse(rho, v->how.blob ? v->how.blob : "0");
    mpfr_sqrt_ui(t, 2, MPFR_RNDN);
    mpfr_mul(rho, rho, t, MPFR_RNDN);
    mpfr_set_ui(share, 1, MPFR_RNDN);
    mpfr_div_ui(share, share, 2 * v->points, MPFR_RNDN);
    for (size_t j = 0; j < v->points; j++) {
        set_turn(t, j, v->points);
        mat_set_mpfr(&v->flat, 0, j, t);
        mat_set_mpfr(&v->rho, 0, j, rho);
        mat_set_mpfr(&v->share, 0, j, share);
        v->place[j] = alternates(v->how) ? j / 2 + j % 2 * (v->points / 2) : j;
        v->order[v->place[j]] = j;
    }
}

static void plan_sum(struct velocity *v, mpfr_prec_t prec) {
    const bool machine = prec == PREC_DOUBLE;
    v->sum = (struct pair_sum){.kernel = v->how.blob ? v->kernels->blob : v->kernels->remainder,
                               .nanoseconds = machine ? 0.3 : 500,
                               .split = alternates(v->how) ? v->points / 2 : 0,
                               .points = v->how.blob ? &v->omega : &v->sorted,
                               .table = &v->table,
                               .height = 2,

                               .sums = &v->sums,
                               .spare = &v->spare};
    v->sum.tasks = pair_tasks(pair_rows(v->points, v->sum.split),
                              machine ? ROWS_PER_TASK_DOUBLE : ROWS_PER_TASK_MPFR);
}

void velocity_init(struct velocity *v, struct discretisation how, mpfr_prec_t prec) {
    static const struct sheet_kernels *const by_level[] = {&sheet_portable, &sheet_avx2,
                                                           &sheet_avx512};
    const size_t points = 2 * how.modes + 2, size = fourier_size(points);
    const bool machine = prec == PREC_DOUBLE;
    *v = (struct velocity){.how = how, .points = points};
    v->kernels = machine ? by_level[cpu_level()] : &sheet_mpfr;
    plan_sum(v, prec);
    fourier_init(&v->fourier, points, prec);
    v->order = memory_alloc(2 * points, sizeof *v->order);
    v->place = v->order + points;
    struct mat *const grids[] = {&v->flat, &v->table, &v->grid, &v->h, &v->rest, &v->sorted};
    struct mat *const rows[] = {&v->self_weights, &v->growth_weights, &v->outside_weights,
                                &v->centred, &v->coefficients};
    for (size_t k = 0; k < sizeof grids / sizeof grids[0]; k++)
        pair_array_init(grids[k], 2, points, prec);
    for (size_t k = 0; k < sizeof rows / sizeof rows[0]; k++)
        mat_init(rows[k], 1, size, prec);
    mat_init(&v->rho, 1, points, prec);
    mat_init(&v->share, 1, points, prec);
    pair_array_init(&v->omega, 3, points, prec);
    pair_array_init(&v->sums, 2 * v->sum.tasks, points, prec);
    mat_init(&v->spare, v->sum.tasks, 2 * (size_t)KERNEL_SPARES, prec + 16);
    fill_table(v, v->spare.m);
    fill_weights(v, v->spare.m);
    fill_points(v, v->spare.m);
    mat_clear(&v->spare);
    mat_init(&v->spare, v->sum.tasks, 2 * (size_t)KERNEL_SPARES, prec); /* a cache line apart */
    if (!machine && !how.blob)
        shortcut_init(&v->shortcut, v->sum, v->order, v->place);
}

void velocity_clear(struct velocity *v) {
    fourier_clear(&v->fourier);
    shortcut_clear(&v->shortcut);
    free(v->order);
    MAT_CLEAR(&v->flat, &v->table, &v->rho, &v->share, &v->self_weights, &v->growth_weights,
              &v->outside_weights, &v->centred, &v->coefficients, &v->grid, &v->h, &v->rest,
              &v->sorted, &v->omega, &v->sums, &v->spare);
}

static void add_transformed(struct mat *rate, struct velocity *v, const struct mat *grid,
                            const struct mat *weights) {
    fourier_from_grid(&v->coefficients, &v->fourier, grid);
    mat_mul_entries(&v->coefficients, weights);
    mat_axpy(rate, 1, &v->coefficients);
}

/* Also leaves ζ less its mean, which V does not depend on, in v->grid. */
double velocity_excursion(struct velocity *v, const struct mat *zeta) {
    struct mat mean = mat_view(&v->centred, 0, 0, 1, PER_MODE);
    mat_set(&v->centred, zeta);
    mat_zero(&mean);
    fourier_to_grid(&v->grid, &v->fourier, &v->centred);
    const struct mat x = mat_row(&v->grid, 0), y = mat_row(&v->grid, 1);
    /* Blobs slide along their spirals without bound. */
    const double along = mat_weighted_max(&x, NULL).log2 - (v->how.blob ? 10 : 0);
    return fmax(along, mat_weighted_max(&y, NULL).log2) - log2(BLOW_UP);
}

static void set_omega(struct velocity *v) {
    mat_axpy(&v->grid, 1, &v->flat);
    v->kernels->omega(&v->omega, &v->grid);
}

bool velocity_add_self(struct mat *rate, struct velocity *v, const struct mat *zeta) {
    const double excursion = velocity_excursion(v, zeta);
    if (excursion > TRIAL_BITS)
        return false;
    if (v->how.blob) {
        struct mat moduli = mat_row(&v->omega, 2);
        set_omega(v);
        mat_mul_entries(&moduli, &v->rho);
        if (!shortcut_blobs(&v->grid, &v->omega))
            pair_sum_run(&v->grid, v->sum, v->place);
    } else {
        const double size = 1.6 * BLOW_UP * exp2(excursion);
        if (!shortcut_take(&v->grid, &v->rest, &v->shortcut, size)) {
            v->kernels->exponential(&v->h, &v->rest, &v->grid, size);
            mat_gather_columns(&v->sorted, &v->h, v->order);
            pair_sum_run(&v->grid, v->sum, v->place);
        }
        add_transformed(rate, v, &v->rest, &v->growth_weights);
    }
    add_transformed(rate, v, &v->grid, &v->self_weights);
    return true;
}

double velocity_noise(const struct velocity *v, double size, double slope) {
    /* Neighbouring points weigh in with Nx, and the transform averages Nx such errors. */
    const double spread = log2((double)v->points) / 2;
    return !v->how.blob ? spread + size + slope : size == -INFINITY ? size : 0;
}

void velocity_init_places(struct mat *omega, const struct velocity *v, const struct mat *places) {
    struct mat z;
    mat_init_transpose(&z, places, v->grid.prec);
    mat_init(omega, 2, places->rows, z.prec);
    v->kernels->omega(omega, &z);
    mat_clear(&z);
}

void velocity_place_sheet(struct velocity *v, const struct mat *zeta) {
    fourier_to_grid(&v->grid, &v->fourier, zeta);
    set_omega(v);
}

static void cotangents(struct mat *out, const struct velocity *v, const struct mat *a,
                       const struct mat *b, const struct mat *weights) {
    if (!shortcut_cotangents(out, a, b, weights))
        v->kernels->cotangents(out, a, b, weights);
}

/* (G/4πi) cot((z − w)/2) = (G/4π) (ω + W)/(ω − W), with G = ig for a source. */
void velocity_add_actuators(struct mat *rate, struct velocity *v, const struct mat *omega,
                            const struct mat *weights, bool sources) {
    cotangents(&v->grid, v, &v->omega, omega, weights);
    if (sources) {
        struct mat real = mat_row(&v->grid, 0);
        mat_swap_rows(&v->grid, 0, 1);
        mat_scale(&real, -1);
    }
    add_transformed(rate, v, &v->grid, &v->outside_weights);
}

void velocity_at(struct mat *out, struct velocity *v, const struct mat *omega) {
    cotangents(out, v, omega, &v->omega, &v->share);
}
