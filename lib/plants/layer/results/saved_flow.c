/* Writes a flow's run, and reads it back. */
#include "plants/layer/results/saved_flow.h"

#include "base/memory.h"
#include "base/report.h"
#include "io/stream/conventions.h"
#include "io/stream/get.h"
#include "io/stream/put.h"
#include "sim/run_blocks.h"

#include <stdlib.h>

bool flow_label(struct digits *label, const char *tool, long wanted, double error) {
    const struct estimate estimate = {mag_of_double(error)};
    struct digits_goal goal = digits_goal(tool, wanted, (struct input_digits){0});
    struct error ignored;
    goal.expected = 0; /* the input is not to blame for any that are missing */
    const bool ok = digits_estimate(label, "", &goal, estimate, &ignored);
    if (!ok)
        digits_estimate(label, "", &goal, (struct estimate){MAG_ZERO}, &ignored);
    label->right = ok ? label->right : 1;
    label->guard = 0;
    snprintf(label->cure, CURE_SIZE, "vs-flow --digits");
    return ok;
}

double flow_error_by_rows(const struct mat *errors, size_t kind, const struct mat *values) {
    double worst = 0;
    for (size_t i = 0; i < values->rows; i++) {
        const struct mat row = mat_row(values, i);
        const double error = mat_get_d(errors, i, kind);
        if (error > 0)
            worst = fmax(worst, error / mag_to_double(mat_weighted_max(&row, NULL)));
    }
    return worst;
}

/* The states are written with the digits that their energies need, though fewer of theirs are
 * right. */
static void put_states(struct stream *stream, const char *name, const struct flow_result *result,
                       size_t first, size_t count, long digits) {
    const struct trajectory *run = &result->pass->run;
    const struct mat states = mat_view(&run->samples, 0, first, run->count, count);
    struct digits label;
    flow_label(
        &label, "vs-flow", digits,
        flow_error_by_rows(&result->errors, first ? ERROR_OF_ESTIMATE : ERROR_OF_STATE, &states));
    stream_put_table(stream, name, &states, label, NULL);
}

/* Such a block is written in full, for another tool to go on from. */
static void put_in_full(struct stream *stream, const char *name, const struct mat *m, long digits,
                        double error) {
    struct digits label;
    flow_label(&label, "vs-flow", digits, error);
    label.written = FAST_DIGITS;
    stream_put_table(stream, name, m, label, NULL);
}

/* What --resume needs. */
static void put_end(struct stream *stream, const struct flow_result *result, long digits) {
    const struct layout *at = &result->pass->run.loop.at;
    const size_t starts[] = {at->estimate, at->queue, at->held, at->part};
    struct mat both, layout, gap;
    mat_init(&both, 2, at->size, PREC_DOUBLE);
    for (size_t i = 0; i < 2; i++) {
        struct mat row = mat_row(&both, i);
        mat_set(&row, i ? &result->nearby.row : &result->last.row);
    }
    mat_init(&layout, 1, sizeof starts / sizeof *starts, PREC_DOUBLE);
    for (size_t k = 0; k < layout.cols; k++)
        layout.d[k] = (double)starts[k];
    mat_init_set(&gap, &result->nearby.row, PREC_DOUBLE);
    mat_axpy(&gap, -1, &result->last.row);
    const struct mag error = mat_weighted_max(&gap, NULL);
    put_in_full(
        stream, "flow_end", &both, digits,
        mag_is_zero(error) ? 0 : 2 * mag_to_double(mag_div(error, mat_weighted_max(&both, NULL))));
    stream_put_table(stream, "flow_end_parts", &layout, (struct digits){0, FAST_DIGITS}, NULL);
    MAT_CLEAR(&both, &layout, &gap);
}

/* A picture of a flow shows the slots and the sensors of the plant, which may not be the design's.
 */
static bool put_positions(struct stream *stream, const char *name, const struct stream *plant,
                          const char *source, struct error *err) {
    struct decimals positions = {0};
    if (!stream_peek(plant, source))
        return true;
    const bool ok = stream_get(&positions, plant, source, err);
    if (ok)
        stream_put_decimals(stream, name, &positions);
    decimals_clear(&positions);
    return ok;
}

/* The energy of the waves at the first sample and the last, which shows if the layer was held. */
static void put_ends(struct stream *stream, const struct flow_pass *p, struct digits label) {
    double ends[] = {mat_get_d(&p->summary, 0, OF_WAVES),
                     mat_get_d(&p->summary, p->count - 1, OF_WAVES)};
    stream_put_table(stream, "flow_perturbation", &(struct mat){1, 2, 2, PREC_DOUBLE, ends}, label,
                     "first last");
}

static void remove_earlier_run(struct stream *stream) {
    static const char EARLIER[] = "Xhat X_held X_rest flow_actuators flow_sensors energy spectrum "
                                  "intensities budget vorticity flow";
    for (size_t k = stream->count; k-- > 0;)
        if (name_is_listed(stream->blocks[k].name, EARLIER))
            stream_remove(stream, stream->blocks[k].name);
}

static double column_max(const struct mat *m, size_t column) {
    double most = 0;
    for (size_t i = 0; i < m->rows; i++)
        most = fmax(most, mat_get_d(m, i, column));
    return most;
}

bool flow_put(struct stream *stream, const struct stream *plant, struct flow_result *result,
              long digits, struct error *err) {
    struct flow_pass *p = result->pass;
    const struct layout *at = &p->run.loop.at;
    const struct layer *layer = &p->plant.setup->layer;
    const struct resolution r = p->plant.level.resolution;
    const struct mat control =
        mat_view(&p->summary, 0, ENERGIES, p->count, p->summary.cols - ENERGIES);
    const double error = column_max(&result->errors, ERROR_OF_ENERGY);
    struct digits label;
    flow_label(&label, "vs-flow", digits, error);
    if (label.right < digits)
        report_note("%zu waves and %zu functions leave only %ld digit%s of the energies, not %ld; "
                    "shorten --time, or give larger --modes and --functions",
                    r.waves, r.functions, label.right, label.right == 1 ? "" : "s", digits);
    p->run.energy_error.about = mag_of_double(error);
    p->run.intensity_error.about = mag_of_double(column_max(&result->errors, ERROR_OF_INTENSITIES));
    remove_earlier_run(stream);
    if (!put_positions(stream, "flow_actuators", plant, "actuators", err) ||
        !put_positions(stream, "flow_sensors", plant, "sensors", err))
        return false;
    run_blocks_put(stream, &p->run);
    stream_put_count(stream, "modes", r.waves);
    stream_put_count(stream, "flow_functions", r.functions);
    stream_put_count(stream, "flow_digits", (size_t)digits);
    stream_put_string(stream, "flow_profile", layer->profile);
    stream_put_word(stream, "flow_viscosity", layer->viscosity, 0);
    stream_put_word(stream, "flow_distance", layer->distance, 0);
    put_states(stream, "X", result, 0, field_size(r), digits);
    if (at->estimate)
        put_states(stream, "Xhat", result, at->estimate, at->part, digits);
    if (at->held)
        put_states(stream, "X_held", result, at->held, at->part, digits);
    put_in_full(stream, "flow_control", &control, digits,
                fmax(flow_error_by_rows(&result->errors, ERROR_OF_BALANCE, &control),
                     flow_error_by_rows(&result->errors, ERROR_OF_INTENSITIES, &control)));
    stream_put_table(stream, "flow_error", &result->errors, (struct digits){0, GUARD_DIGITS},
                     "energy state estimate budget intensities spectrum psi u v vorticity");
    put_end(stream, result, digits);
    put_ends(stream, p, label);
    return true;
}

bool stream_has_flow(const struct stream *stream) {
    return stream_peek(stream, "flow_functions") ||
           (stream_has_layer(stream) && !stream_peek(stream, "X"));
}

bool stream_get_doubles(struct mat *m, const struct stream *stream, const char *name, size_t rows,
                        size_t cols, const char *reason, struct error *err) {
    struct decimals words;
    if (!stream_get_shaped(&words, stream, name, rows, cols, reason, err))
        return false;
    bool ok = memory_check((double)words.rows * (double)words.cols * sizeof(double), name, err);
    if (ok)
        mat_init(m, words.rows, words.cols, PREC_DOUBLE);
    for (const struct decimal *e = words.entries; ok && e < words.entries + words.count; e++) {
        const double value = *mat_at_d(m, e->row, e->col) = strtod(e->word, NULL);
        ok = isfinite(value) ||
             FAIL_INPUT(err, "the block %s is out of the range of double precision", name);
    }
    decimals_clear(&words);
    return ok;
}

bool saved_flow_read_outline(struct saved_flow *run, const struct stream *stream,
                             struct error *err) {
    long waves, functions;
    *run = (struct saved_flow){0};
    if (!stream_peek(stream, "flow_functions"))
        return FAIL_INPUT(err, "the input has no run of a layer; vs-flow makes one");
    if (!stream_get_count(&waves, stream, "modes", 1, MOST_WAVES, err) ||
        !stream_get_count(&functions, stream, "flow_functions", 1, MOST_FUNCTIONS, err) ||
        !stream_get_count(&run->digits, stream, "flow_digits", 1, MOST_FLOW_DIGITS, err) ||
        !layer_read_profile(&run->layer, stream, "flow_profile", "flow_distance", err) ||
        !stream_get_doubles(&run->t, stream, "t", ANY_SIZE, 1, "as a column of times", err))
        return false;
    run->resolution = (struct resolution){(size_t)waves, (size_t)functions};
    return (run->t.rows > 0 || FAIL_INPUT(err, "the block t has no rows")) &&
           stream_get_doubles(&run->errors, stream, "flow_error", run->t.rows, ERROR_COLUMNS,
                              "to match t", err);
}

bool saved_flow_read(struct saved_flow *run, const struct stream *stream, struct error *err) {
    return saved_flow_read_outline(run, stream, err) &&
           stream_get_doubles(&run->x, stream, "X", run->t.rows, field_size(run->resolution),
                              "to match t, modes and flow_functions", err) &&
           stream_get_doubles(&run->control, stream, "flow_control", run->t.rows, ANY_SIZE,
                              "to match t", err) &&
           (run->control.cols >= BALANCE_TERMS ||
            FAIL_INPUT(err, "the block flow_control lacks columns"));
}

void saved_flow_clear(struct saved_flow *run) {
    layer_clear(&run->layer);
    MAT_CLEAR(&run->t, &run->x, &run->errors, &run->control);
}
