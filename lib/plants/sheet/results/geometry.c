/* Length, height, curvature, strip width and Hamiltonian, from the points of the run's own grid. */
#include "plants/sheet/results/geometry.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/report.h"
#include "io/stream/accuracy.h"
#include "io/stream/get.h"
#include "io/stream/put.h"
#include "plants/sheet/model/coordinates.h"
#include "plants/sheet/physics/curvature.h"
#include "plants/sheet/results/hamiltonian.h"
#include "plants/sheet/results/strip.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { TIME, LENGTH, HEIGHT, CURVATURE, STRIP_WIDTH, HAMILTONIAN, COLUMNS };
static const char LABELS[] = "t length height curvature strip_width hamiltonian";

/* The power of ζ to which each column is proportional on a very flat sheet. */
static const long POWERS[COLUMNS] = {[HEIGHT] = 1, [CURVATURE] = 1, [HAMILTONIAN] = 2};

enum {
    TABLE_PREC = 64,
    PAIR_NANOSECONDS = 5,
    ERROR_DIGITS = 2,
    TIME_DIGITS = 4, /* that are written of t_singular */
};

/* The relative rounding of a sum over the grid in double. */
static const double SUM_ERROR = 1e-14;

/* A curvature or a time that may be off by more than this share of itself is not reported. */
static const double MOST_ERROR = 0.25;

/* Nor is a width that may be off by more than this, which is the third digit of the length. */
static const double MOST_WIDTH_ERROR = 0.03;

struct work {
    const struct saved_run *run;
    struct ballmat from_states;
    double delta, sigma;
    struct mat table, errors;
    size_t tasks;
    struct workspace {
        struct fourier fourier;
        struct curvature curvature;
        struct mat points;
    } * spaces; /* one for each task */
};

static struct fitted largest_curvature(const struct curvature *c, const struct snapshot *s) {
    const double *ex = s->error[OF_X], *ey = s->error[OF_Y];
    double largest = 0, bound = 0;
    for (size_t j = 0; j < c->kappa.cols; j++) {
        const double speed = 1 + c->stretch.d[j], kappa = fabs(c->kappa.d[j]);
        const double in_product = fabs(1 + *mat_at_d(&c->slope, OF_X, j)) * ey[2] +
                                  fabs(*mat_at_d(&c->slope, OF_Y, j)) * ex[2] +
                                  fabs(*mat_at_d(&c->second, OF_Y, j)) * ex[1] +
                                  fabs(*mat_at_d(&c->second, OF_X, j)) * ey[1];
        largest = fmax(largest, kappa);
        bound = fmax(bound, kappa * (1 + SUM_ERROR) + in_product / (speed * speed * speed) +
                                3 * kappa * (ex[1] + ey[1]) / speed);
    }
    return (struct fitted){largest, bound - largest};
}

/* The length less 2π. Since x′ has no mean, the integrand |z_γ| − 1 − x′ serves, and that is of
 * second order. A displacement changes the length by its integral against the curvature. */
static struct fitted extra_length(const struct curvature *c, const struct snapshot *s) {
    double sum = 0, squares = 0, turning = 0;
    for (size_t j = 0; j < c->kappa.cols; j++) {
        const double dx = *mat_at_d(&c->slope, OF_X, j), dy = *mat_at_d(&c->slope, OF_Y, j);
        const double e = c->stretch.d[j];
        sum += ((dx - e) * (dx + e) + dy * dy) / 2;
        squares += dx * dx + dy * dy;
        turning += fabs(c->kappa.d[j]) * (1 + e);
    }
    const double spacing = 2 * M_PI / (double)c->kappa.cols;
    const double by_slope = 2 * M_PI * (s->error[OF_X][1] + s->error[OF_Y][1]);
    const double by_turning = spacing * turning * (s->error[OF_X][0] + s->error[OF_Y][0]);
    return (struct fitted){spacing * sum,
                           fmin(by_slope, by_turning) + SUM_ERROR * spacing * squares};
}

/* A displacement changes the interaction by its integral against the sheet's velocity. That is
 * about the sum of n |ζ̂ₙ| at most. */
static struct fitted interaction(const struct mat *points, const struct snapshot *s, double delta) {
    double velocity = 0, size = 0;
    for (size_t n = 1; n <= s->modes + 1; n++) {
        const double both = snapshot_amplitude(s, OF_X, n) + snapshot_amplitude(s, OF_Y, n);
        velocity += (double)n * both;
        size += 2 * both;
    }
    const double error = s->error[OF_X][0] + s->error[OF_Y][0] + SUM_ERROR * size;
    return (struct fitted){hamiltonian_interaction(points, delta), 2 * M_PI * velocity * error};
}

/* y is transformed alone, since it may be far smaller than x. This overwrites the points. */
static struct fitted largest_height(struct workspace *space, const struct snapshot *s) {
    struct mat *points = &space->points, *heights = &space->curvature.coefficients;
    for (size_t k = 0; k < heights->cols; k++)
        heights->d[k] = k % PER_MODE < Y_RE ? 0 : s->zeta.d[k];
    fourier_to_grid(points, &space->fourier, heights);
    MPFR_DECL_INIT(mean, TABLE_PREC);
    mpfr_mul_2si(mean, s->mean.m + OF_Y, s->shift, MPFR_RNDN);
    double largest = 0;
    for (size_t j = 0; j < points->cols; j++)
        largest = fmax(largest, fabs(mpfr_get_d(mean, MPFR_RNDN) + *mat_at_d(points, OF_Y, j)));
    return (struct fitted){largest, s->error[OF_Y][0]};
}

static void measure_sample(const struct work *w, struct workspace *space, size_t i) {
    struct snapshot s;
    snapshot_init(&s, w->run, &w->from_states, i);
    fourier_to_grid(&space->points, &space->fourier, &s.zeta);
    curvature_set(&space->curvature, &space->fourier, &s.zeta);
    const struct fitted extra = extra_length(&space->curvature, &s);
    const struct fitted vortical = interaction(&space->points, &s, w->delta);
    const struct fitted row[COLUMNS] = {
        [LENGTH] = {2 * M_PI + extra.value, extra.error + SUM_ERROR},
        [HEIGHT] = largest_height(space, &s),
        [CURVATURE] = largest_curvature(&space->curvature, &s),
        [STRIP_WIDTH] = strip_width(&s),
        [HAMILTONIAN] = {vortical.value + w->sigma * extra.value,
                         vortical.error + fabs(w->sigma) * extra.error},
    };
    mpfr_set(mat_at(&w->table, i, TIME), mat_at(&w->run->t, i, 0), MPFR_RNDN);
    for (size_t k = LENGTH; k < COLUMNS; k++) {
        const double most = k == CURVATURE     ? MOST_ERROR * row[k].value
                            : k == STRIP_WIDTH ? MOST_WIDTH_ERROR
                                               : DBL_MAX;
        const bool known = isfinite(row[k].value) && row[k].error <= most;
        mpfr_ptr value = mat_at(&w->table, i, k), error = mat_at(&w->errors, i, k);
        mpfr_set_d(value, known ? row[k].value : NAN, MPFR_RNDN);
        mpfr_set_d(error, known ? row[k].error : 0, MPFR_RNDN);
        mpfr_mul_2si(value, value, -s.shift * POWERS[k], MPFR_RNDN);
        mpfr_mul_2si(error, error, -s.shift * POWERS[k], MPFR_RNDN);
    }
    snapshot_clear(&s);
}

static void measure_samples(void *context, size_t task) {
    const struct work *w = context;
    for (size_t i = task; i < w->table.rows; i += w->tasks)
        measure_sample(w, &w->spaces[task], i);
}

/* FFTW makes its plans in one thread only, so the workspaces are made beforehand. */
static void measure(struct work *w) {
    const size_t points = grid_points(w->run->system.modes), samples = w->table.rows;
    w->tasks = samples < parallel_cores() ? samples : parallel_cores();
    w->spaces = memory_alloc(w->tasks, sizeof *w->spaces);
    for (struct workspace *space = w->spaces; space < w->spaces + w->tasks; space++) {
        fourier_init(&space->fourier, points, PREC_DOUBLE);
        curvature_init(&space->curvature, points, PREC_DOUBLE);
        mat_init(&space->points, COORDINATES, points, PREC_DOUBLE);
    }
    coordinates_from_states(&w->from_states, w->run->system.modes, TABLE_PREC);
    parallel_for(w->tasks, PAIR_NANOSECONDS * (double)samples * (double)(points * points),
                 measure_samples, w);
    ballmat_clear(&w->from_states);
    for (struct workspace *space = w->spaces; space < w->spaces + w->tasks; space++) {
        fourier_clear(&space->fourier);
        curvature_clear(&space->curvature);
        mat_clear(&space->points);
    }
    free(w->spaces);
}

/* Sets the largest error of each column after t. Returns the worst relative to its row. */
static struct estimate summarise_errors(struct mat *largest, const struct work *w) {
    struct mag worst = MAG_ZERO;
    for (size_t i = 0; i < w->table.rows; i++) {
        struct mag scale = MAG_ZERO, error = MAG_ZERO;
        for (size_t k = LENGTH; k < COLUMNS; k++) {
            if (mpfr_nan_p(mat_at(&w->table, i, k)))
                continue;
            mpfr_ptr most = largest->m + k - LENGTH;
            mpfr_max(most, most, mat_at(&w->errors, i, k), MPFR_RNDU);
            mag_raise(&scale, mat_magnitude(&w->table, i, k));
            mag_raise(&error, mat_magnitude(&w->errors, i, k));
        }
        mag_raise(&worst, mag_is_regular(scale) ? mag_div(error, scale) : MAG_ZERO);
    }
    return (struct estimate){worst};
}

static void put_singular_time(struct stream *stream, const struct work *w) {
    const size_t count = w->table.rows;
    double *times = memory_alloc(2 * count, sizeof *times), *widths = times + count;
    for (size_t i = 0; i < count; i++) {
        times[i] = mat_get_d(&w->table, i, TIME);
        widths[i] = mat_get_d(&w->table, i, STRIP_WIDTH);
    }
    const struct fitted t = strip_closing_time(times, widths, count, w->run->system.modes);
    const double right = floor(log10(mag_to_double(digits_error(0)) * t.value / t.error));
    if (t.error <= MOST_ERROR * t.value) {
        stream_put_double(stream, "t_singular", t.value,
                          (struct digits){lround(fmin(right, TIME_DIGITS - 1)), TIME_DIGITS});
        stream_add_comment(stream, "t_singular", "accuracy", ACCURACY_ESTIMATED);
    } else {
        report_note("the strip widths do not tell when the sheet turns singular; rerun vs-simulate "
                    "with more --samples before t_end, more --digits or more wavenumbers");
    }
    free(times);
}

static bool ended_singular(const struct stream *stream) {
    static const char *const causes[] = {"singular", "none", NULL};
    int cause = -1;
    struct error other_cause;
    return stream_get_choice(&cause, stream, "cause", causes, &other_cause) && cause == 0;
}

bool geometry_put(struct stream *stream, const struct saved_run *run, struct error *err) {
    struct work w = {.run = run,
                     .delta = physics_value(&run->system.physics, "blob"),
                     .sigma = physics_value(&run->system.physics, "tension")};
    struct mat largest;
    struct digits digits;
    mat_init(&w.table, run->x.rows, COLUMNS, TABLE_PREC);
    mat_init(&w.errors, run->x.rows, COLUMNS, TABLE_PREC);
    mat_init(&largest, 1, COLUMNS - LENGTH, TABLE_PREC);
    measure(&w);
    const bool ok =
        saved_run_claim_derived(&digits, run, "geometry", summarise_errors(&largest, &w), err);
    if (ok) {
        stream_put_table(stream, "geometry", &w.table, digits, LABELS);
        stream_put_table(stream, "geometry_error", &largest,
                         (struct digits){1, ERROR_DIGITS, .estimated = true},
                         LABELS + strlen("t "));
        stream_remove(stream, "t_singular");
        if (ended_singular(stream))
            put_singular_time(stream, &w);
    }
    MAT_CLEAR(&w.table, &w.errors, &largest);
    return ok;
}
