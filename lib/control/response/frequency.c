/* Takes the singular values of the transfer matrix at each frequency. */
#include "control/response/frequency.h"

#include "base/parallel.h"
#include "base/report.h"
#include "control/response/optimal.h"
#include "control/response/realisation.h"
#include "control/response/singular.h"
#include "control/response/table.h"

enum { TOLERATED_LOSS_BITS = 6 }; /* beyond this the design is asked for its bound */

struct sweep {
    struct loop loop;
    const struct text *words; /* the frequencies */
    struct linear_system design;
    bool optimal; /* the design gives a second bound: see optimal.h */
    struct digits_goal goal;
};

struct evaluation {
    struct ballmat *values;
    const struct sweep *sweep;
    mpfr_prec_t bits;
    bool single; /* only one singular value is not zero */
    const struct transfer *transfer;
};

static struct singular_value table_entry(const struct ballmat *values, size_t k) {
    return (struct singular_value){ballmat_value(values, k), &values->radius[k]};
}

static void evaluate_row(void *context, size_t row) {
    const struct evaluation *e = context;
    struct singular_value extremes[2];
    struct transfer_value g;
    struct mat z;
    report_progress("frequency %zu of %zu", row + 1, e->values->rows);
    mat_init(&z, 1, 2, e->values->values.prec);
    const struct complex_point point =
        realisation_point(z.m, &e->sweep->loop, e->sweep->words[row].data);
    const enum regularity result = transfer_init_value(&g, e->transfer, &point);
    for (size_t k = 0; k < 2; k++) {
        extremes[k] = table_entry(e->values, 2 * row + k);
        *extremes[k].radius = radius_if_unproved(result);
    }
    if (result == REGULAR)
        transfer_value_extremes(&extremes[0], e->single ? NULL : &extremes[1], &g, e->bits);
    if (e->single) {
        mpfr_set(extremes[1].value, extremes[0].value, MPFR_RNDN);
        *extremes[1].radius = *extremes[0].radius;
    }
    transfer_value_clear(&g);
    mat_clear(&z);
}

static bool evaluate(struct evaluation e, const struct descriptor *system, struct error *err) {
    struct transfer transfer;
    const bool ok = transfer_init(&transfer, system, err);
    e.transfer = &transfer;
    if (ok)
        parallel_for(e.values->rows, INFINITY, evaluate_row, &e);
    transfer_clear(&transfer);
    return ok;
}

static void tighten(struct evaluation e, const struct ballmat *matrices) {
    const struct ballmat *values = e.values;
    struct optimal_response optimal;
    struct ballmat squares;
    table_init_values(&squares, values->rows, values->cols, values->values.prec);
    optimal_response_init(&optimal, &e.sweep->design, matrices);
    e.values = &squares;
    const bool ok = evaluate(e, &optimal.system, &(struct error){0});
    for (size_t k = 0; ok && k < squares.count; k++) {
        const struct singular_value s = table_entry(values, k), square = table_entry(&squares, k);
        optimal_response_tighten(&s, &square, &optimal);
    }
    optimal_response_clear(&optimal);
    ballmat_clear(&squares);
}

static bool compute(struct ballmat *values, const struct ballmat *matrices,
                    const struct table *table, mpfr_prec_t bits, struct error *err) {
    const struct sweep *sweep = table->context;
    const bool single = loop_outputs(&sweep->loop) == 1 || loop_inputs(&sweep->loop) == 1;
    const struct evaluation e = {values, sweep, bits, single};
    struct descriptor system;
    table_init_values(values, table->keys->rows, table->cols, matrices->values.prec);
    if (!realisation_init(&system, &sweep->loop, matrices, true, err))
        return false;
    const bool ok = evaluate(e, &system, err);
    descriptor_clear(&system);
    if (ok && sweep->optimal &&
        table_loosest_row(values, &sweep->goal, TOLERATED_LOSS_BITS) < values->rows)
        tighten(e, matrices);
    return ok;
}

static bool put_sweep(struct stream *stream, struct sweep *sweep,
                      const struct response_request *request, const struct mat *omegas,
                      struct error *err) {
    struct input_digits input = loop_input_digits(&sweep->loop);
    sweep->optimal = request->source->plant == request->source->design &&
                     loop_is_plain(&sweep->loop) &&
                     optimal_response_read(&sweep->design, &sweep->loop, stream);
    if (sweep->optimal) {
        input = system_input_digits(&sweep->design);
        input_digits_add(&input, &sweep->loop.c);
        input_digits_add(&input, &sweep->loop.d);
    }
    sweep->goal = table_goal(input, request->digits);
    const struct table table = {
        "frequency",        "omega largest smallest", omegas, 2, compute, sweep,
        .may_vanish = true, .may_be_infinite = true};
    return table_put(stream, &table, &sweep->loop, &sweep->goal, err);
}

bool frequency_put(struct stream *stream, const struct response_request *request,
                   const struct frequency_grid *grid, struct error *err) {
    struct sweep sweep = {.words = grid->words};
    const bool ok = request_read_loop(&sweep.loop, request, LOOP_INPUTS | LOOP_OUTPUTS, err) &&
                    put_sweep(stream, &sweep, request, &grid->omegas, err);
    system_clear(&sweep.design);
    loop_clear(&sweep.loop);
    return ok;
}
