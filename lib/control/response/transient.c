/* The response to an initial condition or to a step, and the transient growth. Each is first found
 * in plain ball arithmetic. If that overstates what the rounding of the input does, the nominal
 * loop gives a second bound, and each entry gets the better of the two. */
#include "control/response/transient.h"

#include "arith/ball/algebra.h"
#include "base/report.h"
#include "control/response/nominal.h"
#include "control/response/singular.h"
#include "control/response/table.h"

enum { MOST_PASSES = 3, MOST_DEVIATION_PREC = 4096 };

struct recorder {
    const struct forced *forced;
    const struct ballmat *matrices;
    mpfr_prec_t bits;
};

/* Initialises the values of a table from one run. False on overflow. */
typedef bool value_finder(struct ballmat *values, const struct recorder *r,
                          const struct propagation *p);

struct transient {
    const struct transient_options *options;
    struct loop loop;
    struct schedule schedule;
    value_finder *find;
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

static bool find_response(struct ballmat *values, const struct recorder *r,
                          const struct propagation *p) {
    struct ballmat held, gain;
    const size_t states = r->matrices[LOOP_A].rows;
    table_init_values(values, p->schedule->rows, states + r->forced->gain.rows, p->a->values.prec);
    table_init_values(&held, p->schedule->rows, p->a->rows, p->a->values.prec);
    ballmat_init_copy(&gain, &r->forced->gain);
    const bool ok = propagator_run(p, record_states, &(struct recording){values, &held, states});
    if (ok)
        record_product(values, states, &held, &gain);
    BALLMAT_CLEAR(&held, &gain);
    return ok;
}

/* y = [C D] [x; u], so the radii account for whatever cancels in it. */
static bool find_output(struct ballmat *values, const struct recorder *r,
                        const struct propagation *p) {
    const struct ballmat *c = &r->matrices[LOOP_C], *d = &r->matrices[LOOP_D];
    struct ballmat response, map, no_rows;
    const bool ok = find_response(&response, r, p);
    table_init_values(values, p->schedule->rows, c->rows, c->values.prec);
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
    singular_extremes(&norm, NULL, &now->kept, pruned_error_norm(now), r->bits);
    /* (σ + δ)² − σ² = (2σ + δ)δ */
    const struct mag twice = mag_mul_2exp(mag_of(norm.value), 1);
    const struct radius error = *norm.radius;
    norm.radius->data = mag_mul(error.data, mag_add(twice, error.data));
    norm.radius->rounding =
        mag_mul(error.rounding, mag_add(twice, mag_add(radius_total(error), error.data)));
    mpfr_sqr(norm.value, norm.value, MPFR_RNDN);
    norm.radius->rounding = mag_add(
        norm.radius->rounding, mag_mul_2exp(mag_of(norm.value), -(double)r->values->values.prec));
}

static bool find_growth(struct ballmat *values, const struct recorder *r,
                        const struct propagation *p) {
    table_init_values(values, p->schedule->rows, 1, p->a->values.prec);
    return propagator_run(p, record_growth, &(struct recording){values, .bits = r->bits});
}

/* Takes the entries of the proved rows of `other` that the data leave less uncertain. If more
 * precision may improve on them, their rounding says so. */
static void take_better(struct ballmat *values, const struct ballmat *other,
                        const struct nominal_run *run) {
    for (size_t k = 0; k < values->count; k++) {
        struct radius *radius = &values->radius[k];
        if (run->proved[k / values->cols] && mag_lt(other->radius[k].data, radius->data))
            copy_entry(values, k / values->cols, k % values->cols, other, k);
        if (run->deviation.imprecise && values->values.prec < MOST_DEVIATION_PREC)
            mag_raise(&radius->rounding, radius->data);
    }
}

/* The second bound fills a matrix that was pruned, and costs several runs. So it is sought only if
 * the first is this much less accurate than the input. */
static double tolerated_loss_bits(const struct forced *f) {
    enum { SMALL_ORDER = 12, MOST_FILLED = 64, SMALL_LOSS_BITS = 6, LOSS_BITS = 14 };
    if (f->a.rows > MOST_FILLED && f->feedback.count > 0 && 4 * f->b.cols > f->a.rows)
        return INFINITY;
    return f->a.rows <= SMALL_ORDER ? SMALL_LOSS_BITS : LOSS_BITS;
}

/* Each pass suits its bound to the row that is then the worst, and serves the rows before it too.
 * Returns whether the nominal loop was run to its end. */
static bool tighten(struct ballmat *values, const struct recorder *r, const struct transient *t) {
    const struct digits_goal goal = table_goal(loop_input_digits(&t->loop), t->options->digits);
    const double loss_bits = tolerated_loss_bits(r->forced);
    bool ran = false;
    for (size_t pass = 0, end = values->rows - 1; pass < MOST_PASSES; pass++) {
        const size_t row = table_loosest_row(values, &goal, loss_bits);
        if (row == values->rows || (pass > 0 && (!ran || 2 * row > end)))
            break;
        struct nominal_run run;
        struct ballmat other = {0};
        end = pass > 0 ? row : end;
        if (nominal_run_init(&run, r->forced, end) && t->find(&other, r, &run.propagation)) {
            take_better(values, &other, &run);
            ran = true;
        }
        nominal_run_clear(&run);
        ballmat_clear(&other);
    }
    return ran;
}

static bool compute(struct ballmat *values, const struct ballmat *matrices,
                    const struct table *table, mpfr_prec_t bits, struct error *err) {
    const struct transient *t = table->context;
    struct forced f;
    const struct recorder r = {&f, matrices, bits};
    const enum forcing forcing = t->find == find_growth ? FROM_EVERY_STATE
                                 : t->options->step     ? FROM_REST
                                                        : FROM_X0;
    bool ok =
        forced_init(&f, &t->loop, matrices, &t->schedule, forcing, (size_t)t->options->input, err);
    if (ok) {
        const struct propagation plain = {&f.a, &f.feedback, &f.initial, &t->schedule};
        /* If it is only the radii that leave the range, the nominal loop may still give bounds. */
        const bool in_range = t->find(values, &r, &plain);
        for (size_t k = 0; !in_range && k < values->count; k++)
            values->radius[k] = (struct radius){MAG_INFINITE, MAG_ZERO};
        ok = tighten(values, &r, t) || in_range || table_overflow(table, err);
    }
    forced_clear(&f);
    return ok;
}

/* `table` lacks only what comes from the schedule. */
static bool put(struct stream *stream, struct transient *t, struct table table, struct error *err) {
    enum { TIME_GUARD_BITS = 96 }; /* so that a row holds at its time as that is printed */
    const struct digits_goal goal = table_goal(loop_input_digits(&t->loop), t->options->digits);
    struct mat times = {0};
    bool ok = schedule_init(&t->schedule, &t->loop.system.formulation, t->options->time,
                            (size_t)t->options->samples, err);
    if (ok) {
        schedule_init_times(&times, &t->schedule, digits_goal_bits(&goal) + TIME_GUARD_BITS);
        table.keys = &times;
        table.compute = compute;
        table.context = t;
        /* Only a loop that steps can come to rest in a finite time. */
        table.may_vanish = table.may_vanish || t->schedule.timing != TIMING_CONTINUOUS;
        ok = table_put(stream, &table, &t->loop, &goal, err);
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
    if (!loop_read(&t->loop,
                   &(struct loop_source){stream, stream, {.discrete = t->options->discrete}},
                   parts | LOOP_OUTPUTS, err))
        return false;
    struct text labels = {0};
    text_puts(&labels, "t");
    for (size_t k = 1; k <= t->loop.c.rows; k++)
        text_printf(&labels, " y%zu", k);
    const struct table table = {"output", labels.data, .cols = t->loop.c.rows, .may_vanish = true};
    t->find = find_output;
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
    struct transient t = {options, .find = find_response};
    struct text labels = {0};
    const unsigned parts = (options->step ? 0 : LOOP_INITIAL) |
                           (options->step || stream_find(stream, "B") ? LOOP_INPUTS : 0);
    bool ok =
        loop_read(&t.loop, &(struct loop_source){stream, stream, {.discrete = options->discrete}},
                  parts, err);
    const size_t n = system_states(&t.loop.system), m = system_inputs(&t.loop.system);
    if (ok && (size_t)options->input > m)
        ok = FAIL_INPUT(err, "--input %ld is out of range: B has %zu column%s", options->input, m,
                        m == 1 ? "" : "s");
    text_puts(&labels, "t");
    for (size_t k = 0; k < n + m; k++)
        text_printf(&labels, k < n ? " x%zu" : " u%zu", k < n ? k + 1 : k - n + 1);
    const struct table table = {"response", labels.data, .cols = n + m};
    ok = ok && put(stream, &t, table, err) &&
         (!system_output_name(stream) || put_output(stream, &t, parts, err));
    text_clear(&labels);
    loop_clear(&t.loop);
    return ok;
}

bool transient_put_growth(struct stream *stream, const struct transient_options *options,
                          struct error *err) {
    struct transient t = {options, .find = find_growth};
    const struct table table = {"growth", "t growth", .cols = 1};
    const bool ok =
        loop_read(&t.loop, &(struct loop_source){stream, stream, {.discrete = options->discrete}},
                  0, err) &&
        put(stream, &t, table, err);
    loop_clear(&t.loop);
    return ok;
}
