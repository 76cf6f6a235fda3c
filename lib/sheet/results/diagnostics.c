#include "sheet/results/diagnostics.h"

#include "ball/algebra.h"
#include "ball/claim.h"
#include "base/parallel.h"
#include "dense/fourier.h"
#include "number/complex.h"
#include "sheet/model/modal.h"

enum { MEAN_X, MEAN_Y, NYQUIST_X, NYQUIST_Y };

static mpfr_prec_t table_prec(const struct history *h) {
    return bits_to_write(h->digits) + 64;
}

/* `repeats` rows for each sample. */
static void init_table(struct mat *table, const struct history *h, size_t repeats, size_t values) {
    mat_init(table, h->t.rows * repeats, 1 + values, table_prec(h));
    for (size_t i = 0; i < table->rows; i++)
        mpfr_set(mat_at(table, i, 0), mat_at(&h->t, i / repeats, 0), MPFR_RNDN);
}

/* Work on every sample, with a matrix that acts on what the gain sees. */
struct by_sample {
    const struct history *h;
    struct mat *table;
    struct ballmat feedback;
};

/* out += feedback × the state or its estimate, if the control is on. */
static void apply_feedback(struct mat *out, const struct by_sample *work, size_t i) {
    const struct history *h = work->h;
    if (h->feedback == FEEDBACK_NONE || mat_get_d(&h->t, i, 0) < h->control_from)
        return;
    const struct mat seen = mat_row(h->feedback == FEEDBACK_OUTPUT ? &h->estimate : &h->x, i);
    ballmat_apply(out, &work->feedback, &seen);
}

static mpfr_prec_t feedback_prec(const struct history *h) {
    return h->estimate.prec > h->x.prec ? h->estimate.prec : h->x.prec;
}

/* By Parseval, (2π/Nx) Σ y² = π Σₙ [(βₙ + β₋ₙ)² + (α₋ₙ − αₙ)²] + 2π (mean² + Nyquist²). */
static void energy_row(void *context, size_t i) {
    const struct by_sample *work = context;
    const struct history *h = work->h;
    mpfr_ptr perturbation = mat_at(work->table, i, 1), actuation = perturbation + 1;
    struct mat parts;
    mat_init(&parts, 1, h->x.cols + 4, feedback_prec(h));
    apply_feedback(&parts, work, i);
    vector_dot(actuation, parts.m, 1, parts.m, 1, h->x.cols);

    size_t count = 0;
    for (size_t k = 0; k < h->x.cols; k += PER_WAVENUMBER) {
        mpfr_srcptr x = mat_at(&h->x, i, k);
        mpfr_add(parts.m + count++, x + BETA_PLUS, x + BETA_MINUS, MPFR_RNDN);
        mpfr_sub(parts.m + count++, x + ALPHA_MINUS, x + ALPHA_PLUS, MPFR_RNDN);
    }
    for (int twice = 0; h->rest.rows > 0 && twice < 2; twice++) {
        mpfr_set(parts.m + count++, mat_at(&h->rest, i, MEAN_Y), MPFR_RNDN);
        mpfr_set(parts.m + count++, mat_at(&h->rest, i, NYQUIST_Y), MPFR_RNDN);
    }
    vector_dot(perturbation, parts.m, 1, parts.m, 1, count);
    mpfr_const_pi(parts.m, MPFR_RNDN);
    mpfr_mul(perturbation, perturbation, parts.m, MPFR_RNDN);
    mat_clear(&parts);
}

static void init_actuation(struct ballmat *bk, const struct history *h) {
    const mpfr_prec_t prec = design_prec(&h->design, feedback_prec(h));
    const bool misplaced = h->applied_b.rows > 0;
    struct ballmat b, k, product;
    design_load(&b, misplaced ? &h->applied_b : &h->design.b, prec);
    if (misplaced)
        design_load_actuator_gain(&k, &h->design, prec);
    else
        design_load(&k, &h->design.k, prec);
    ballmat_init_mul(&product, &b, &k);
    ballmat_zero_vanishing(&product);
    ballmat_init_set(bk, &product, feedback_prec(h));
    BALLMAT_CLEAR(&b, &k, &product);
}

void diagnostics_energy(struct mat *table, const struct history *h) {
    struct by_sample work = {.h = h, .table = table};
    init_table(table, h, 1, 2);
    if (h->feedback != FEEDBACK_NONE)
        init_actuation(&work.feedback, h);
    parallel_for(table->rows, 200 * (double)(h->x.rows * h->x.cols), energy_row, &work);
    ballmat_clear(&work.feedback);
}

void diagnostics_spectrum(struct mat *table, const struct history *h) {
    init_table(table, h, 1, h->design.modes);
    for (size_t i = 0; i < table->rows; i++)
        for (size_t k = 0; k < h->x.cols; k++) {
            mpfr_ptr sigma = mat_at(table, i, 1 + k / PER_WAVENUMBER);
            mpfr_srcptr x = mat_at(&h->x, i, k);
            (mpfr_signbit(x) ? mpfr_sub : mpfr_add)(sigma, sigma, x, MPFR_RNDN);
        }
    struct mat sums = mat_view(table, 0, 1, table->rows, h->design.modes);
    mat_scale(&sums, 1.0 / PER_WAVENUMBER);
}

static void intensity_row(void *context, size_t i) {
    const struct by_sample *work = context;
    struct mat row = mat_view(work->table, i, 1, 1, work->h->inputs);
    apply_feedback(&row, work, i);
}

double diagnostics_intensities(struct mat *table, const struct history *h) {
    struct by_sample work = {.h = h, .table = table};
    init_table(table, h, 1, h->inputs);
    if (h->feedback == FEEDBACK_NONE)
        return -INFINITY;
    struct mat g = mat_view(table, 0, 1, table->rows, h->inputs);
    design_load(&work.feedback, &h->design.k, table->prec);
    ballmat_negate(&work.feedback);
    parallel_for(table->rows, 40 * (double)(table->rows * work.feedback.count), intensity_row,
                 &work);
    ballmat_clear(&work.feedback);
    if (h->design.basis == BASIS_MODAL)
        modal_to_actuators(&g);
    double largest = -INFINITY;
    for (size_t i = 0; i < g.rows; i++) {
        const struct mat row = mat_row(&g, i);
        largest = fmax(largest, mat_weighted_max(&row, NULL).log2);
    }
    return isfinite(largest) ? h->intensity_error - largest : -INFINITY;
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

void diagnostics_shape(struct mat *table, const struct history *h) {
    const size_t points = 2 * h->design.modes + 2, nyquist = fourier_size(points) - PER_MODE;
    const size_t places[] = {X_RE, Y_RE, nyquist + X_RE, nyquist + Y_RE};
    struct fourier fourier;
    struct ballmat from_states;
    struct mat coefficients;
    init_table(table, h, points, 3);
    fourier_init(&fourier, points, table->prec);
    coordinates_from_states(&from_states, h->design.modes, 64);
    mat_init(&coefficients, 1, fourier_size(points), h->x.prec);
    for (size_t i = 0; i < h->x.rows; i++) {
        const struct mat x = mat_row(&h->x, i);
        struct mat rows = mat_view(table, i * points, 0, points, table->cols);
        mat_zero(&coefficients);
        ballmat_apply(&coefficients, &from_states, &x);
        for (size_t k = 0; k < h->rest.cols; k++)
            mpfr_set(coefficients.m + places[k], mat_at(&h->rest, i, k), MPFR_RNDN);
        shape_part(&rows, &fourier, &coefficients, 0);
        shape_part(&rows, &fourier, &coefficients, 1);
    }
    mat_clear(&coefficients);
    ballmat_clear(&from_states);
    fourier_clear(&fourier);
}
