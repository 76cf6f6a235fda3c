/* The response to an initial condition or to a step, and the transient growth. A step becomes an
 * initial condition too: one more state stays equal to 1, and the gain turns it into the step. */
#include "control/response/transient.h"

#include "arith/ball/algebra.h"
#include "base/report.h"
#include "control/response/propagator.h"
#include "control/response/singular.h"
#include "control/response/table.h"

struct transient {
    const struct transient_options *options;
    struct loop loop;
    struct schedule schedule;
};

/* Tables with a row for each time, of which every entry is stored. */
struct recording {
    struct ballmat *values;
    struct ballmat *held; /* the states at the last whole step, from which the inputs follow */
    size_t states;
    mpfr_prec_t bits;
};

static void copy_entry(struct ballmat *table, size_t row, size_t col, const struct ballmat *from,
                       size_t k) {
    mpfr_set(ballmat_value(table, row * table->cols + col), ballmat_value(from, k), MPFR_RNDN);
    table->radius[row * table->cols + col] = from->radius[k];
}

static void record_column(struct ballmat *table, size_t row, const struct ballmat *column,
                          size_t count) {
    for (size_t i = 0; i < count; i++)
        if (column->start[i] < column->start[i + 1])
            copy_entry(table, row, i, column, column->start[i]);
}

static void record_states(void *context, size_t row, const struct pruned *now,
                          const struct pruned *held) {
    const struct recording *r = context;
    record_column(r->values, row, &now->kept, r->states);
    record_column(r->held, row, &held->kept, r->held->cols);
}

/* Applies `map` to each of `rows`, and puts the results in the table from column `first` on. One
 * product is much faster than one for each row. Both operands are overwritten. */
static void record_product(struct ballmat *table, size_t first, struct ballmat *rows,
                           struct ballmat *map) {
    ballmat_transpose(map);
    ballmat_mul_right(rows, map);
    for (size_t row = 0; row < rows->rows; row++)
        for (size_t k = rows->start[row]; k < rows->start[row + 1]; k++)
            copy_entry(table, row, first + rows->col[k], rows, k);
}

/* A column with ones in the rows from `first` to `end` − 1. */
static void init_ones(struct ballmat *column, size_t rows, size_t first, size_t end,
                      mpfr_prec_t prec) {
    ballmat_init(column, rows, 1, end - first, prec);
    for (size_t i = first; i < end; i++)
        mpfr_set_ui(ballmat_push(column, i, 0, ZERO_RADIUS), 1, MPFR_RNDN);
    ballmat_finish(column);
}

/* m = [m right; 0 corner], where the corner has no rows or one. */
static void extend(struct ballmat *m, const struct ballmat *right, const struct ballmat *corner) {
    struct ballmat zero, joined;
    ballmat_init_zero(&zero, corner->rows, m->cols, m->values.prec);
    ballmat_init_quadrants(&joined, m, right, &zero, corner);
    ballmat_replace(m, &joined);
    ballmat_clear(&zero);
}

/* The system dx/dt = ax + bu with u = gain · x, and its initial condition. */
struct forced {
    struct ballmat a, b, gain, initial;
};

static void add_step(struct forced *f, const struct transient *t) {
    const size_t n = f->b.rows, m = f->b.cols, input = (size_t)t->options->input;
    const mpfr_prec_t prec = f->a.values.prec;
    struct ballmat column, corner;
    init_ones(&column, n, 0, 0, prec);
    init_ones(&corner, 1, 0, t->schedule.timing == TIMING_DISCRETE, prec);
    extend(&f->a, &column, &corner);
    BALLMAT_CLEAR(&column, &corner);

    ballmat_init_zero(&column, n, 0, prec);
    ballmat_init_zero(&corner, 1, 0, prec);
    extend(&f->b, &column, &corner);
    BALLMAT_CLEAR(&column, &corner);

    init_ones(&column, m, input ? input - 1 : 0, input ? input : m, prec);
    ballmat_init_zero(&corner, 0, 1, prec);
    extend(&f->gain, &column, &corner);
    BALLMAT_CLEAR(&column, &corner, &f->initial);
    init_ones(&f->initial, n + 1, n, n + 1, prec);
}

static void forced_init(struct forced *f, const struct ballmat *matrices) {
    ballmat_init_copy(&f->a, &matrices[LOOP_A]);
    ballmat_init_copy(&f->b, &matrices[LOOP_B]);
    ballmat_init_copy(&f->gain, &matrices[LOOP_K]);
    ballmat_negate(&f->gain);
    ballmat_init_copy(&f->initial, &matrices[LOOP_X0]);
}

static void forced_clear(struct forced *f) {
    BALLMAT_CLEAR(&f->a, &f->b, &f->gain, &f->initial);
}

static bool forced_run(const struct forced *f, const struct table *table, row_visitor *record,
                       struct recording *recording) {
    const struct transient *t = table->context;
    struct ballmat feedback;
    ballmat_init_mul(&feedback, &f->b, &f->gain);
    table_init_values(recording->values, table->keys->rows, table->cols, f->a.values.prec);
    const bool ok = propagator_run(&f->a, &feedback, &f->initial, &t->schedule, record, recording);
    ballmat_clear(&feedback);
    return ok;
}

static bool compute_response(struct ballmat *values, const struct ballmat *matrices,
                             const struct table *table, mpfr_prec_t bits) {
    const struct transient *t = table->context;
    struct forced f;
    struct ballmat held;
    struct recording recording = {values, &held, matrices[LOOP_A].rows, bits};
    forced_init(&f, matrices);
    if (t->options->step)
        add_step(&f, t);
    table_init_values(&held, table->keys->rows, f.a.rows, f.a.values.prec);
    const bool ok = forced_run(&f, table, record_states, &recording);
    record_product(values, recording.states, &held, &f.gain);
    ballmat_clear(&held);
    forced_clear(&f);
    return ok;
}

/* y = [C D] [x; u], so the radii account for whatever cancels in it. */
static bool compute_output(struct ballmat *values, const struct ballmat *matrices,
                           const struct table *table, mpfr_prec_t bits) {
    const struct ballmat *c = &matrices[LOOP_C], *d = &matrices[LOOP_D];
    struct table whole = *table;
    struct ballmat response, map, no_rows;
    whole.cols = c->cols + d->cols;
    const bool ok = compute_response(&response, matrices, &whole, bits);
    table_init_values(values, table->keys->rows, table->cols, c->values.prec);
    ballmat_init_zero(&no_rows, 0, 0, c->values.prec);
    ballmat_init_quadrants(&map, c, d, &no_rows, &no_rows);
    if (ok)
        record_product(values, 0, &response, &map);
    BALLMAT_CLEAR(&response, &map, &no_rows);
    return ok;
}

static void record_growth(void *context, size_t row, const struct pruned *now,
                          const struct pruned *held) {
    const struct recording *r = context;
    const struct singular_value norm = {ballmat_value(r->values, row), &r->values->radius[row]};
    (void)held;
    singular_extremes(&norm, NULL, now, r->bits);
    /* (σ + δ)² − σ² = (2σ + δ)δ */
    const struct mag twice = mag_mul_2exp(mag_of(norm.value), 1);
    const struct radius error = *norm.radius;
    norm.radius->data = mag_mul(error.data, mag_add(twice, error.data));
    norm.radius->rounding =
        mag_mul(error.rounding, mag_add(twice, mag_add(radius_total(error), error.data)));
    mpfr_sqr(norm.value, norm.value, MPFR_RNDN);
}

static bool compute_growth(struct ballmat *values, const struct ballmat *matrices,
                           const struct table *table, mpfr_prec_t bits) {
    struct forced f;
    forced_init(&f, matrices);
    ballmat_clear(&f.initial);
    ballmat_init_identity(&f.initial, f.a.rows, f.a.values.prec);
    const bool ok = forced_run(&f, table, record_growth, &(struct recording){values, .bits = bits});
    forced_clear(&f);
    return ok;
}

/* `table` lacks only what comes from the schedule. */
static bool put(struct stream *stream, struct transient *t, struct table table, struct error *err) {
    enum { TIME_GUARD_BITS = 64 };
    const struct digits_goal goal = table_goal(&t->loop, t->options->digits);
    struct mat times = {0};
    bool ok = schedule_init(&t->schedule, &t->loop.formulation, t->options->time,
                            (size_t)t->options->samples, err);
    if (ok) {
        schedule_init_times(&times, &t->schedule, digits_goal_bits(&goal) + TIME_GUARD_BITS);
        table.keys = &times;
        table.context = t;
        /* Only a loop that steps can come to rest in a finite time. */
        table.may_vanish = table.may_vanish || t->schedule.timing != TIMING_CONTINUOUS;
        ok = table_put(stream, &table, &t->loop, t->options->digits, err);
    }
    mat_clear(&times);
    schedule_clear(&t->schedule);
    return ok;
}

/* Outputs can cancel where the states do not. Outputs that cannot be had are left out, so that they
 * do not cost the user the states. */
static bool put_output(struct stream *stream, struct transient *t, unsigned parts,
                       struct error *err) {
    loop_clear(&t->loop);
    if (!loop_read(&t->loop, stream, parts | LOOP_OUTPUTS, err))
        return false;
    struct text labels = {0};
    text_puts(&labels, "t");
    for (size_t k = 1; k <= t->loop.c.rows; k++)
        text_printf(&labels, " y%zu", k);
    const struct table table = {"output", labels.data, .cols = t->loop.c.rows,
                                .compute = compute_output, .may_vanish = true};
    const bool ok = put(stream, t, table, err);
    text_clear(&labels);
    if (ok || err->status != STATUS_NO)
        return ok;
    report_note("the block output is left out: %s", err->message);
    stream_remove(stream, "output");
    return true;
}

bool transient_put_response(struct stream *stream, const struct transient_options *options,
                            struct error *err) {
    struct transient t = {options};
    struct text labels = {0};
    const unsigned parts = (options->step ? 0 : LOOP_INITIAL) |
                           (options->discrete ? LOOP_DISCRETE : 0) |
                           (options->step || stream_find(stream, "B") ? LOOP_INPUTS : 0);
    bool ok = loop_read(&t.loop, stream, parts, err);
    const size_t n = system_states(&t.loop.plant), m = system_inputs(&t.loop.plant);
    if (ok && (size_t)options->input > m)
        ok = FAIL_INPUT(err, "--input %ld is out of range: B has %zu column%s", options->input, m,
                        m == 1 ? "" : "s");
    text_puts(&labels, "t");
    for (size_t k = 0; k < n + m; k++)
        text_printf(&labels, k < n ? " x%zu" : " u%zu", k < n ? k + 1 : k - n + 1);
    const struct table table = {"response", labels.data, .cols = n + m,
                                .compute = compute_response};
    ok = ok && put(stream, &t, table, err) &&
         (!system_output_name(stream) || put_output(stream, &t, parts, err));
    text_clear(&labels);
    loop_clear(&t.loop);
    return ok;
}

bool transient_put_growth(struct stream *stream, const struct transient_options *options,
                          struct error *err) {
    struct transient t = {options};
    const struct table table = {"growth", "t growth", .cols = 1, .compute = compute_growth};
    const bool ok = loop_read(&t.loop, stream, options->discrete ? LOOP_DISCRETE : 0, err) &&
                    put(stream, &t, table, err);
    loop_clear(&t.loop);
    return ok;
}
