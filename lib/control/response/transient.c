/* The states, the inputs and the outputs of one run. */
#include "control/response/transient.h"

#include "arith/ball/algebra.h"
#include "base/report.h"
#include "control/response/course.h"

/* Tables with a row for each time, of which every entry is stored. */
struct recording {
    struct ballmat *values;
    struct ballmat *held; /* the states at the last whole step, from which the inputs follow */
    size_t states;
};

static void record_column(struct ballmat *table, size_t row, const struct ballmat *column,
                          size_t count) {
    for (size_t i = 0; i < count; i++)
        if (column->start[i] < column->start[i + 1])
            table_copy_entry(table, row, i, column, column->start[i]);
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
            table_copy_entry(table, row, first + rows->col[k], rows, k);
}

/* The first states, followed by the inputs that act on the plant. */
static bool find_signals(struct ballmat *values, size_t states, const struct recorder *r,
                         const struct propagation *p) {
    const struct loop_layout *at = &r->course->loop.layout;
    struct ballmat held, gain;
    table_init_values(values, p->schedule->rows, states + at->commands, p->a->values.prec);
    table_init_values(&held, p->schedule->rows, p->a->rows, p->a->values.prec);
    ballmat_init_window(&gain, &r->forced->gain, at->applied, 0, at->commands, p->a->rows);
    const bool ok = propagator_run(p, record_states, &(struct recording){values, &held, states});
    if (ok)
        record_product(values, states, &held, &gain);
    for (size_t k = 0; ok && p->input_errors && k < values->rows * at->commands; k++) {
        const size_t row = k / at->commands, j = k % at->commands;
        const struct radius error = p->input_errors[row * r->forced->gain.rows + at->applied + j];
        struct radius *radius = &values->radius[row * values->cols + states + j];
        if (mag_lt(error.data, radius->data))
            *radius = (struct radius){error.data, mag_add(radius->rounding, error.rounding)};
    }
    BALLMAT_CLEAR(&held, &gain);
    return ok;
}

static bool find_response(struct ballmat *values, const struct recorder *r,
                          const struct propagation *p) {
    return find_signals(values, loop_shown_states(&r->course->loop), r, p);
}

/* y = [C D] [x; u], so the radii account for whatever cancels in it. */
static bool find_output(struct ballmat *values, const struct recorder *r,
                        const struct propagation *p) {
    const struct loop_layout *at = &r->course->loop.layout;
    const size_t outputs = r->matrices[LOOP_C].rows;
    struct ballmat signals, c, d, map, no_rows;
    const bool ok = find_signals(&signals, at->plant_states, r, p);
    table_init_values(values, p->schedule->rows, outputs, signals.values.prec);
    ballmat_init_window(&c, &r->matrices[LOOP_C], 0, 0, outputs, at->plant_states);
    ballmat_init_window(&d, &r->matrices[LOOP_D], 0, at->applied, outputs, at->commands);
    ballmat_init_zero(&no_rows, 0, 0, c.values.prec);
    ballmat_init_quadrants(&map, &c, &d, &no_rows, &no_rows);
    if (ok)
        record_product(values, 0, &signals, &map);
    BALLMAT_CLEAR(&signals, &c, &d, &map, &no_rows);
    return ok;
}

static void add_labels(struct text *labels, const char *name, size_t count,
                       const struct loop *loop) {
    const size_t width = loop_width(loop);
    for (size_t k = 0; k < count; k++)
        text_printf(labels, " %s%s%zu",
                    width == 1 ? ""
                    : k % 2    ? "im_"
                               : "re_",
                    name, k / width + 1);
}

/* Outputs can cancel where the states do not. Outputs that cannot be had are left out, so that they
 * do not cost the user the states. */
static bool put_output(struct stream *stream, struct course *c, unsigned parts, struct error *err) {
    loop_clear(&c->loop);
    if (!request_read_loop(&c->loop, c->request, parts | LOOP_OUTPUTS, err))
        return false;
    struct text labels = {0};
    text_puts(&labels, "t");
    add_labels(&labels, "y", c->loop.c.rows, &c->loop);
    const struct table table = {"output", labels.data, .cols = c->loop.c.rows, .may_vanish = true};
    c->find = find_output;
    const bool ok = course_put(stream, c, table, err);
    text_clear(&labels);
    if (ok || err->status != STATUS_NO)
        return ok;
    report_note("the block output is left out: %s", err->message);
    stream_remove(stream, "output");
    return true;
}

bool transient_put(struct stream *stream, const struct response_request *request,
                   struct error *err) {
    const struct stream *plant = request->source->plant;
    struct course c = {request, .find = find_response,
                       .forcing = request->step      ? BY_STEP
                                  : request->impulse ? BY_IMPULSE
                                                     : FROM_X0};
    const struct loop_layout *at = &c.loop.layout;
    const unsigned parts = c.forcing != FROM_X0
                               ? LOOP_INPUTS
                               : LOOP_INITIAL | (stream_find(plant, "B") ? LOOP_INPUTS : 0);
    struct text labels = {0};
    bool ok = request_read_loop(&c.loop, request, parts, err);
    text_puts(&labels, "t");
    add_labels(&labels, "x", at->plant_states, &c.loop);
    add_labels(&labels, "xhat", at->estimator_states, &c.loop);
    add_labels(&labels, "u", at->commands, &c.loop);
    const struct table table = {"response", labels.data,
                                .cols = loop_shown_states(&c.loop) + at->commands};
    ok = ok && course_put(stream, &c, table, err) &&
         (!system_output_name(plant) || put_output(stream, &c, parts, err));
    text_clear(&labels);
    loop_clear(&c.loop);
    return ok;
}
