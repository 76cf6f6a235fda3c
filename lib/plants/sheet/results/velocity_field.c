/* Sums the periodic Biot-Savart kernel over the sheet and the actuators, in double. A row of
 * vortices of circulation G induces
 *
 *     u − iv = (G/4π) (−sinh Δy − i sin Δx)/(cosh Δy − cos Δx + δ²),
 *
 * and a source is a vortex with G = ig. The sheet is interpolated to a fine grid first, so that the
 * trapezoidal rule stays accurate close to it. */
#include "plants/sheet/results/velocity_field.h"

#include "base/bounds.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "base/report.h"
#include "calc/time_list.h"
#include "io/stream/get.h"
#include "io/stream/put.h"
#include "plants/sheet/model/coordinates.h"
#include "plants/sheet/results/diagnostics.h"
#include "plants/sheet/results/snapshot.h"

#include <float.h>
#include <stdlib.h>

enum { TIME, X, Y, U, V, COLUMNS };

enum {
    COLUMNS_OF_GRID = 48,
    ROWS_OF_GRID = 32, /* even, so that no row lies on the flat sheet */
    FEWEST_POINTS = 2048,
    TERM_NANOSECONDS = 40,
};

/* The window reaches this far beyond the highest point of the sheet or of the actuators, and at
 * least this far beyond y = ±1. */
static const double MARGIN = 1.5;

/* At this many spacings from the sheet the rule errs by e^{−2π CLEARANCE}, which is 1e-11. */
static const double CLEARANCE = 4, RULE_ERROR = 1e-10;

/* The velocity is left out this close to an actuator, where it grows without bound. */
static const double ACTUATOR_CLEARANCE = 0.02;

/* A point is left out if its error may exceed this share of its speed. */
static const double MOST_ERROR = 0.004;

/* The gain turns errors of X into intensities that alternate along an array, whose flow dies out
 * close to it. So their effect is found from a few random errors, with a margin for bad luck. */
enum { PROBES = 3 };
static const double PROBE_MARGIN = 4;

/* Vortices, with a column for each. */
enum { AT_X, AT_Y, CIRCULATION, RADIUS, VORTEX_ROWS };

static const size_t POINTS = (size_t)COLUMNS_OF_GRID * ROWS_OF_GRID;

struct field {
    struct mat sheet, actuators; /* vortices; RADIUS is the distance within which the sum fails */
    struct mat probes[PROBES];   /* the actuators with those errors as intensities; may be empty */
    double delta;
    bool sources;
    double position_error, intensity_error;
    struct mat table, errors;
};

struct induced {
    double u, v;
    double per_position, per_circulation; /* the change for a unit error in each vortex */
};

static struct induced induce(const struct mat *vortices, double x, double y, double delta) {
    struct induced sum = {0};
    for (size_t k = 0; k < vortices->cols; k++) {
        const double dx = (x - *mat_at_d(vortices, AT_X, k)) / 2;
        const double dy = (y - *mat_at_d(vortices, AT_Y, k)) / 2;
        /* Far from a row of vortices only the sign of Δy counts, and sinh would overflow. */
        const double rise = sinh(fmax(-40, fmin(dy, 40))), sine = sin(dx);
        const double square = 2 * (rise * rise + sine * sine),
                     radius = *mat_at_d(vortices, RADIUS, k);
        if (2 * square < radius * radius)
            return (struct induced){NAN, NAN};
        const double scale = 1 / (4 * M_PI * (square + delta * delta));
        const double u = -2 * rise * sqrt(1 + rise * rise) * scale, v = 2 * sine * cos(dx) * scale;
        const double circulation = *mat_at_d(vortices, CIRCULATION, k);
        sum.u += circulation * u;
        sum.v += circulation * v;
        sum.per_position += 2 * fabs(circulation) * scale;
        sum.per_circulation += fabs(u) + fabs(v);
    }
    return sum;
}

static void set_point(void *context, size_t i) {
    const struct field *f = context;
    double *row = mat_at_d(&f->table, i, 0);
    const struct induced own = induce(&f->sheet, row[X], row[Y], f->delta);
    const struct induced forced = induce(&f->actuators, row[X], row[Y], 0);
    row[U] = own.u + (f->sources ? forced.v : forced.u);
    row[V] = own.v + (f->sources ? -forced.u : forced.v);
    double probed = f->probes->rows > 0 ? 0 : INFINITY;
    for (size_t k = 0; k < PROBES; k++) {
        const struct induced error = induce(&f->probes[k], row[X], row[Y], 0);
        probed = fmax(probed, PROBE_MARGIN * hypot(error.u, error.v));
    }
    f->errors.d[i] = RULE_ERROR + own.per_position * f->position_error +
                     fmin(probed, forced.per_circulation * f->intensity_error);
}

static void init_sheet(struct field *f, const struct saved_run *run) {
    const size_t own = grid_points(run->system.modes);
    size_t points = FEWEST_POINTS;
    while (points < 2 * own)
        points *= 2;
    struct ballmat from_states;
    struct snapshot s;
    struct fourier fourier;
    struct mat padded;
    coordinates_from_states(&from_states, run->system.modes, run->x.prec);
    snapshot_init(&s, run, &from_states, 0);
    mat_init(&padded, 1, fourier_size(points), PREC_DOUBLE);
    struct mat kept = mat_view(&padded, 0, 0, 1, s.zeta.cols);
    struct mat nyquist = mat_view(&padded, 0, s.zeta.cols - PER_MODE, 1, PER_MODE);
    mat_set_2exp(&kept, &s.zeta, -s.shift);
    mat_scale(&nyquist, 0.5); /* it now stands for two wavenumbers */
    padded.d[X_RE] = mat_get_d(&s.mean, 0, OF_X);
    padded.d[Y_RE] = mat_get_d(&s.mean, 0, OF_Y);
    f->position_error = scalbln(s.error[OF_X][0] + s.error[OF_Y][0], -s.shift);

    mat_init(&f->sheet, VORTEX_ROWS, points, PREC_DOUBLE);
    struct mat zeta = mat_view(&f->sheet, AT_X, 0, 2, points);
    fourier_init(&fourier, points, PREC_DOUBLE);
    fourier_to_grid(&zeta, &fourier, &padded);
    double *x = mat_at_d(&f->sheet, AT_X, 0), *y = mat_at_d(&f->sheet, AT_Y, 0);
    const double spacing = 2 * M_PI / (double)points;
    for (size_t j = 0; j < points; j++) {
        const size_t next = (j + 1) % points;
        *mat_at_d(&f->sheet, CIRCULATION, j) = spacing;
        *mat_at_d(&f->sheet, RADIUS, j) =
            fmax(0, CLEARANCE * hypot(spacing + x[next] - x[j], y[next] - y[j]) - f->delta);
    }
    for (size_t j = 0; j < points; j++)
        x[j] += spacing * (double)j;
    fourier_clear(&fourier);
    mat_clear(&padded);
    snapshot_clear(&s);
    ballmat_clear(&from_states);
}

/* As in snapshot.c, the error of a state is no more than a few times the states beyond it, but here
 * it is never less than the rounding of a run in double. */
static void set_random_error(struct mat *error, const struct saved_run *run, uint64_t *seed) {
    const struct mat *seen = saved_run_seen(run);
    const struct mag size = mat_weighted_max(seen, NULL);
    struct mag envelope = mag_scale(size, DBL_EPSILON);
    for (size_t k = seen->cols; k-- > 0;) {
        const struct mat mode = mat_view(seen, 0, k - k % PER_WAVENUMBER, 1, PER_WAVENUMBER);
        mag_raise(&envelope, mat_weighted_max(&mode, NULL));
        mag_to_mpfr(error->m + k, random_probe(seed),
                    mag_min(mag_mul(size, run->state_error.about), mag_scale(envelope, 3)));
    }
}

static void init_probes(struct field *f, const struct saved_run *run) {
    struct ballmat k;
    struct mat error, g;
    uint64_t seed = 1;
    controller_load_gain(&k, &run->controller, true, run->x.prec);
    mat_init(&error, 1, saved_run_seen(run)->cols, run->x.prec);
    mat_init(&g, 1, k.rows, run->x.prec);
    for (size_t p = 0; p < PROBES; p++) {
        set_random_error(&error, run, &seed);
        mat_zero(&g);
        ballmat_apply(&g, &k, &error);
        mat_init_set(&f->probes[p], &f->actuators, PREC_DOUBLE);
        struct mat circulations = mat_row(&f->probes[p], CIRCULATION);
        mat_set(&circulations, &g);
    }
    MAT_CLEAR(&error, &g);
    ballmat_clear(&k);
}

static bool init_actuators(struct field *f, const struct stream *stream,
                           const struct saved_run *run, struct error *err) {
    double misplaced = 0;
    struct decimals positions;
    struct mat g;
    if (!saved_run_is_controlled(run, 0))
        return true;
    if (!stream_get_double(&misplaced, stream, "misplaced", err) ||
        !stream_get_shaped(&positions, misplaced != 0 ? stream : run->plant,
                           misplaced != 0 ? "actuators_applied" : "actuators", run->inputs, 2,
                           "to match B", err))
        return false;
    const struct mag relative = diagnostics_intensities(&g, run).about;
    const struct mat all = mat_view(&g, 0, 1, 1, run->inputs);
    f->intensity_error = mag_to_double(
        mag_mul(mag_max(relative, run->state_error.about), mat_weighted_max(&all, NULL)));
    mat_init(&f->actuators, VORTEX_ROWS, run->inputs, PREC_DOUBLE);
    for (size_t k = 0; k < run->inputs; k++) {
        mat_set_d(&f->actuators, AT_X, k, strtod(decimals_word(&positions, k, 0), NULL));
        mat_set_d(&f->actuators, AT_Y, k, strtod(decimals_word(&positions, k, 1), NULL));
        mat_set_d(&f->actuators, CIRCULATION, k, mat_get_d(&all, 0, k));
        mat_set_d(&f->actuators, RADIUS, k, ACTUATOR_CLEARANCE);
    }
    if (run->simulated && run->actuation != ACTUATION_MATCHED &&
        !controller_needs_actuators(&run->controller))
        init_probes(f, run);
    mat_clear(&g);
    decimals_clear(&positions);
    return true;
}

static double highest_of(const struct mat *vortices) {
    double highest = 0;
    for (size_t k = 0; k < vortices->cols; k++)
        highest = fmax(highest, fabs(*mat_at_d(vortices, AT_Y, k)));
    return highest;
}

static void init_grid(struct field *f, double t, double highest) {
    const double half_height = ceil(2 * MARGIN * highest) / 2;
    mat_init(&f->errors, 1, f->table.rows, PREC_DOUBLE);
    for (size_t i = 0; i < f->table.rows; i++) {
        const size_t column = i % COLUMNS_OF_GRID, line = i / COLUMNS_OF_GRID;
        double *row = mat_at_d(&f->table, i, 0);
        row[TIME] = t;
        row[X] = 2 * M_PI * (double)column / COLUMNS_OF_GRID;
        row[Y] = half_height * ((double)(2 * line + 1) / ROWS_OF_GRID - 1);
    }
}

static double relative_error(const struct field *f, size_t i) {
    const double *row = mat_at_d(&f->table, i, 0);
    return f->errors.d[i] / fmax(fabs(row[U]), fabs(row[V]));
}

static bool is_mostly_resolved(const struct field *f) {
    size_t unresolved = 0;
    for (size_t i = 0; i < f->table.rows; i++)
        unresolved += relative_error(f, i) > MOST_ERROR;
    return 2 * unresolved < f->table.rows;
}

/* Leaves out the points with a larger relative error than `most`, and returns the worst of the
 * rest. Forced values that have no right digit are labelled with one, the least that a block has.
 */
static struct estimate drop_unresolved(struct field *f, double most) {
    double worst = 0;
    for (size_t i = 0; i < f->table.rows; i++) {
        if (relative_error(f, i) > most)
            *mat_at_d(&f->table, i, U) = *mat_at_d(&f->table, i, V) = NAN;
        else
            worst = fmax(worst, relative_error(f, i));
    }
    return (struct estimate){mag_min(mag_of_double(worst), mag_scale(digits_error(1), 0.5))};
}

static struct saved_run one_sample(const struct saved_run *run, size_t i) {
    struct saved_run one = *run;
    struct mat *const samples[] = {&one.t,    &one.x,    &one.estimate,
                                   &one.rest, &one.held, &one.held_rest};
    for (size_t k = 0; k < sizeof samples / sizeof(struct mat *); k++)
        *samples[k] = samples[k]->rows ? mat_row(samples[k], i) : *samples[k];
    return one;
}

static void field_clear(struct field *f) {
    MAT_CLEAR(&f->sheet, &f->actuators, &f->errors);
    for (size_t k = 0; k < PROBES; k++)
        mat_clear(&f->probes[k]);
}

/* Fills the fields, whose tables are views of `table`. All have the same points. */
static bool compute(struct field *fields, struct mat *table, const struct stream *stream,
                    const struct saved_run *run, const size_t *samples, size_t count,
                    struct error *err) {
    double highest = 1;
    for (size_t k = 0; k < count; k++) {
        const struct saved_run one = one_sample(run, samples[k]);
        fields[k] = (struct field){.delta = fabs(physics_value(&run->system.physics, "blob")),
                                   .sources = run->system.kind.actuator == ACTUATOR_SOURCE};
        if (!init_actuators(&fields[k], stream, &one, err))
            return false;
        init_sheet(&fields[k], &one);
        highest =
            fmax(highest, fmax(highest_of(&fields[k].sheet), highest_of(&fields[k].actuators)));
    }
    for (size_t k = 0; k < count; k++) {
        struct field *f = &fields[k];
        f->table = mat_view(table, k * POINTS, 0, POINTS, COLUMNS);
        init_grid(f, mat_get_d(&run->t, samples[k], 0), highest);
        parallel_for(POINTS, TERM_NANOSECONDS * (double)(POINTS * f->sheet.cols), set_point, f);
        report_progress("the flow at t = %.4g", mat_get_d(&run->t, samples[k], 0));
    }
    return true;
}

static bool put_fields(struct stream *stream, const struct saved_run *run, struct field *fields,
                       const struct mat *table, bool force, struct error *err) {
    struct digits digits;
    struct estimate error = {MAG_ZERO};
    bool ok = true;
    for (size_t k = 0; k < table->rows / POINTS; k++) {
        ok = ok && (is_mostly_resolved(&fields[k]) ||
                    FAIL_NO(err,
                            "the trajectory is too coarse for the flow; rerun vs-simulate with "
                            "--arith mpfr (and a smaller --tol, if you raised it)%s",
                            force ? "" : ", or give --force"));
        error = estimate_max(error, drop_unresolved(&fields[k], force ? INFINITY : MOST_ERROR));
    }
    if (!ok && force)
        report_note("warning: %s", err->message);
    ok = (ok || force) && saved_run_claim_derived(&digits, run, "flow", error, err);
    if (ok)
        stream_put_table(stream, "flow", table, digits, "t x y u v");
    return ok;
}

static bool put_samples(struct stream *stream, const struct saved_run *run, const size_t *samples,
                        size_t count, bool force, struct error *err) {
    if (count > MAX_DIMENSION / POINTS)
        return FAIL_INPUT(err,
                          "the flow at %zu times would be past the limit of %d rows; choose "
                          "fewer with --times",
                          count, MAX_DIMENSION);
    struct mat table;
    struct field *fields = memory_alloc(count, sizeof *fields);
    mat_init(&table, count * POINTS, COLUMNS, PREC_DOUBLE);
    const bool ok = compute(fields, &table, stream, run, samples, count, err) &&
                    put_fields(stream, run, fields, &table, force, err);
    for (size_t k = 0; k < count; k++)
        field_clear(&fields[k]);
    free(fields);
    mat_clear(&table);
    return ok;
}

bool velocity_field_put(struct stream *stream, const struct saved_run *run, const char *times,
                        bool force, struct error *err) {
    struct mat t;
    bool *marked = memory_alloc(run->t.rows, sizeof *marked);
    size_t *samples = memory_alloc(run->t.rows, sizeof *samples), count = 0;
    mat_init_set(&t, &run->t, PREC_DOUBLE);
    bool ok = !times || t.rows == 0 || time_list_mark(marked, t.d, t.rows, times, "the run", err);
    for (size_t i = 0; i < t.rows; i++)
        if (times ? marked[i] : i + 1 == t.rows)
            samples[count++] = i;
    ok = ok && (count > 0 || FAIL_INPUT(err, "the run has no sample at the times of the flow")) &&
         put_samples(stream, run, samples, count, force, err);
    mat_clear(&t);
    free(marked);
    free(samples);
    return ok;
}
