/* The energies, the spectrum, the intensities and the shape of the sheet at each sample. */
#include "plants/sheet/results/diagnostics.h"

#include "arith/ball/algebra.h"
#include "arith/ball/claim.h"
#include "arith/dense/fourier.h"
#include "arith/number/complex.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "plants/sheet/model/coordinates.h"
#include "plants/sheet/model/modal_basis.h"
#include "plants/sheet/results/matched_intensities.h"

#include <stdlib.h>

/* The rough cost of each state in an energy, and of each entry of K in an intensity. */
enum { STATE_NANOSECONDS = 200, GAIN_NANOSECONDS = 40 };

/* The columns of X_rest. */
enum { MEAN_X, MEAN_Y, NYQUIST_X, NYQUIST_Y };

static mpfr_prec_t table_prec(const struct saved_run *run) {
    return digits_goal_bits(&run->goal) + 64;
}

/* `repeats` rows for each sample. */
static void init_table(struct mat *table, const struct saved_run *run, size_t repeats,
                       size_t values) {
    mat_init(table, run->t.rows * repeats, 1 + values, table_prec(run));
    for (size_t i = 0; i < table->rows; i++)
        mpfr_set(mat_at(table, i, 0), mat_at(&run->t, i / repeats, 0), MPFR_RNDN);
}

/* Work on every sample, with a matrix that acts on what the gain sees. */
struct by_sample {
    const struct saved_run *run;
    struct mat *table;
    struct ballmat feedback;
    struct mat intensities; /* under a limit; the matrix then acts on these, after their t */
};

/* out += feedback × the state or its estimate, if the control is on. */
static void apply_feedback(struct mat *out, const struct by_sample *work, size_t i) {
    const struct saved_run *run = work->run;
    if (!saved_run_is_controlled(run, i))
        return;
    const struct mat seen = work->intensities.rows
                                ? mat_view(&work->intensities, i, 1, 1, run->inputs)
                                : mat_row(saved_run_seen(run), i);
    ballmat_apply(out, &work->feedback, &seen);
}

static mpfr_prec_t feedback_prec(const struct saved_run *run) {
    const mpfr_prec_t seen = saved_run_seen(run)->prec;
    return seen > run->x.prec ? seen : run->x.prec;
}

/* By Parseval, (2π/Nx) Σ y² = π Σₙ [(βₙ + β₋ₙ)² + (α₋ₙ − αₙ)²] + 2π (mean² + Nyquist²). */
static void energy_row(void *context, size_t i) {
    const struct by_sample *work = context;
    const struct saved_run *run = work->run;
    mpfr_ptr perturbation = mat_at(work->table, i, 1), actuation = perturbation + 1;
    struct mat parts;
    mat_init(&parts, 1, run->x.cols + 4, feedback_prec(run));
    apply_feedback(&parts, work, i);
    vector_dot(actuation, parts.m, 1, parts.m, 1, run->x.cols);

    size_t count = 0;
    for (size_t k = 0; k < run->x.cols; k += PER_WAVENUMBER) {
        mpfr_srcptr x = mat_at(&run->x, i, k);
        mpfr_add(parts.m + count++, x + BETA_PLUS, x + BETA_MINUS, MPFR_RNDN);
        mpfr_sub(parts.m + count++, x + ALPHA_MINUS, x + ALPHA_PLUS, MPFR_RNDN);
    }
    for (int twice = 0; run->rest.rows > 0 && twice < 2; twice++) {
        mpfr_set(parts.m + count++, mat_at(&run->rest, i, MEAN_Y), MPFR_RNDN);
        mpfr_set(parts.m + count++, mat_at(&run->rest, i, NYQUIST_Y), MPFR_RNDN);
    }
    vector_dot(perturbation, parts.m, 1, parts.m, 1, count);
    mpfr_const_pi(parts.m, MPFR_RNDN);
    mpfr_mul(perturbation, perturbation, parts.m, MPFR_RNDN);
    mat_clear(&parts);
}

static void init_actuation(struct ballmat *bk, const struct saved_run *run) {
    const mpfr_prec_t prec = saved_run_prec(run, feedback_prec(run));
    struct ballmat b, k, product;
    if (run->applied_b.rows > 0) {
        ballmat_init_decimals(&b, &run->applied_b, prec);
        controller_load_gain(&k, &run->controller, true, prec);
    } else {
        spillover_load_b(&b, &run->system, prec);
        ballmat_init_decimals(&k, &run->controller.k, prec);
    }
    ballmat_init_mul(&product, &b, &k);
    ballmat_zero_vanishing(&product);
    ballmat_init_set(bk, &product, feedback_prec(run));
    BALLMAT_CLEAR(&b, &k, &product);
}

/* The relative error of a sum of squares, if the vector that it squares errs by `error` in norm. */
static struct mag error_of_square(mpfr_srcptr square, struct mag error) {
    return mpfr_zero_p(square) ? MAG_ZERO : mag_scale(mag_div(error, mag_sqrt(mag_of(square))), 2);
}

/* The relative error of the energies of an X that did not come from vs-simulate, from the rounding
 * of X and of BK. Either energy may be a small difference of its terms. */
static struct estimate energy_error(const struct mat *table, const struct saved_run *run,
                                    const struct ballmat *bk) {
    const struct mag root = mag_sqrt(mag_of_double((double)run->x.cols));
    struct mag worst = MAG_ZERO;
    for (size_t i = 0; i < table->rows; i++) {
        const struct mat x = mat_row(&run->x, i), seen = mat_row(saved_run_seen(run), i);
        /* The height has 2N terms, each π times the square of a sum of two states. */
        const struct mag in_height =
            mag_scale(mag_mul(mat_weighted_max(&x, NULL), mag_mul(run->state_error.about, root)),
                      sqrt(2 * M_PI));
        const struct mag per_state = mag_add(mag_mul(ballmat_norm(bk), run->state_error.about),
                                             ballmat_radius_norm(bk).data);
        mag_raise(&worst, error_of_square(mat_at(table, i, 1), in_height));
        mag_raise(&worst,
                  error_of_square(mat_at(table, i, 2), mag_mul(mat_weighted_max(&seen, NULL),
                                                               mag_mul(per_state, root))));
    }
    return (struct estimate){worst};
}

struct estimate diagnostics_energy(struct mat *table, const struct saved_run *run) {
    struct by_sample work = {.run = run, .table = table};
    init_table(table, run, 1, 2);
    const bool controlled = run->controller.feedback != FEEDBACK_NONE;
    if (controlled && run->controller.limit > 0) {
        diagnostics_intensities(&work.intensities, run);
        ballmat_init_decimals(&work.feedback, &run->applied_b, work.intensities.prec);
    } else if (controlled) {
        init_actuation(&work.feedback, run);
    }
    parallel_for(table->rows, STATE_NANOSECONDS * (double)(run->x.rows * run->x.cols), energy_row,
                 &work);
    const struct estimate error =
        run->simulated ? run->energy_error : energy_error(table, run, &work.feedback);
    ballmat_clear(&work.feedback);
    mat_clear(&work.intensities);
    return error;
}

void diagnostics_spectrum(struct mat *table, const struct saved_run *run) {
    init_table(table, run, 1, run->system.modes);
    for (size_t i = 0; i < table->rows; i++)
        for (size_t k = 0; k < run->x.cols; k++) {
            mpfr_ptr sigma = mat_at(table, i, 1 + k / PER_WAVENUMBER);
            mpfr_srcptr x = mat_at(&run->x, i, k);
            (mpfr_signbit(x) ? mpfr_sub : mpfr_add)(sigma, sigma, x, MPFR_RNDN);
        }
    struct mat sums = mat_view(table, 0, 1, table->rows, run->system.modes);
    mat_scale(&sums, 1.0 / PER_WAVENUMBER);
}

static void intensity_row(void *context, size_t i) {
    const struct by_sample *work = context;
    struct mat row = mat_view(work->table, i, 1, 1, work->run->inputs);
    apply_feedback(&row, work, i);
}

/* The absolute error of KX from the rounding of K, and from that of an X that was not simulated. */
static struct mag error_of_product(const struct saved_run *run, const struct ballmat *k) {
    const struct mat *seen = saved_run_seen(run);
    struct mag *radii = memory_alloc(k->cols, sizeof *radii), worst = MAG_ZERO;
    for (size_t j = 0; j < k->cols; j++)
        radii[j] = MAG_ZERO;
    for (size_t e = 0; e < k->count; e++)
        mag_raise(&radii[k->col[e]], k->radius[e].data);
    const struct mag by_state =
        run->simulated ? MAG_ZERO : mag_mul(ballmat_norm(k), run->state_error.about);
    for (size_t i = 0; i < seen->rows; i++) {
        const struct mat x = mat_view(seen, i, 0, 1, k->cols);
        mag_raise(&worst, mag_add(mat_weighted_max(&x, radii),
                                  mag_mul(by_state, mat_weighted_max(&x, NULL))));
    }
    free(radii);
    return mag_scale(worst, (double)k->cols);
}

/* Sets g = −KX for each sample, and returns its absolute error. */
static struct estimate set_commanded(struct mat *g, struct mat *table,
                                     const struct saved_run *run) {
    struct by_sample work = {.run = run, .table = table};
    ballmat_init_decimals(&work.feedback, &run->controller.k, feedback_prec(run) + table->prec);
    ballmat_negate(&work.feedback);
    parallel_for(table->rows, GAIN_NANOSECONDS * (double)(table->rows * work.feedback.count),
                 intensity_row, &work);
    const struct mag error =
        mag_add(run->intensity_error.about, error_of_product(run, &work.feedback));
    ballmat_clear(&work.feedback);
    if (run->controller.to_actuators)
        modal_to_actuators(g);
    return (struct estimate){error};
}

struct estimate diagnostics_intensities(struct mat *table, const struct saved_run *run) {
    init_table(table, run, 1, run->inputs);
    if (run->controller.feedback == FEEDBACK_NONE)
        return (struct estimate){MAG_ZERO};
    struct mat g = mat_view(table, 0, 1, table->rows, run->inputs);
    const struct estimate error = run->actuation == ACTUATION_MATCHED
                                      ? matched_intensities(&g, run)
                                      : set_commanded(&g, table, run);
    controller_apply_limit(&g, &run->controller);
    controller_apply_failure(&g, &run->controller);
    const struct mag largest = samples_largest(&g);
    return (struct estimate){mag_is_regular(largest) ? mag_div(error.about, largest) : MAG_ZERO};
}

/* x and y go through the transform one at a time, so that neither drowns the other. */
static void shape_part(struct mat *rows, const struct fourier *fourier, const struct mat *all,
                       size_t part) {
    struct mat coefficients, grid;
    mat_init(&coefficients, 1, all->cols, rows->prec);
    mat_init(&grid, 2, rows->rows, rows->prec);
    for (size_t k = 0; k < all->cols; k++)
        if ((k % PER_MODE >= Y_RE) == (part == 1))
            mpfr_set(coefficients.m + k, all->m + k, MPFR_RNDN);
    fourier_to_grid(&grid, fourier, &coefficients);
    for (size_t j = 0; j < rows->rows; j++) {
        mpfr_ptr gamma = mat_at(rows, j, 1), value = gamma + 1 + part;
        set_turn(gamma, j, rows->rows);
        mpfr_set(value, mat_at(&grid, part, j), MPFR_RNDN);
        if (part == 0)
            mpfr_add(value, value, gamma, MPFR_RNDN);
    }
    MAT_CLEAR(&coefficients, &grid);
}

void diagnostics_shape(struct mat *table, const struct saved_run *run) {
    const size_t points = 2 * run->system.modes + 2;
    struct fourier fourier;
    struct ballmat from_states;
    struct mat coefficients;
    init_table(table, run, points, 3);
    fourier_init(&fourier, points, table->prec);
    coordinates_from_states(&from_states, run->system.modes, 64);
    mat_init(&coefficients, 1, fourier_size(points), run->x.prec);
    for (size_t i = 0; i < run->x.rows; i++) {
        struct mat rows = mat_view(table, i * points, 0, points, table->cols);
        saved_run_coefficients(&coefficients, &from_states, &run->x, &run->rest, i);
        shape_part(&rows, &fourier, &coefficients, 0);
        shape_part(&rows, &fourier, &coefficients, 1);
    }
    mat_clear(&coefficients);
    ballmat_clear(&from_states);
    fourier_clear(&fourier);
}
