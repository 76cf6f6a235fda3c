/* Reads a flow's task, and checks its parts against each other. */
#include "plants/layer/results/task.h"

#include "base/memory.h"
#include "base/report.h"
#include "io/provenance/unused.h"
#include "io/stream/get.h"
#include "plants/layer/results/saved_flow.h"
#include "sim/run_blocks.h"

#include <stdlib.h>
#include <string.h>

static struct resolution resolution_of(const struct layer *layer) {
    return (struct resolution){(size_t)layer->waves, (size_t)layer->functions};
}

/* The functions are nested, so the states of any viscous design can be taken from any flow. */
static bool read_states_seen(struct flow_task *task, const struct stream *design,
                             const struct stream *plant, struct error *err) {
    const size_t states = task->controller.k.cols;
    struct layer layer;
    bool ok = layer_read(&layer, stream_has_layer(design) ? design : plant, err);
    if (ok && layer.design == DESIGN_SHEET)
        ok = FAIL_INPUT(err, "the states of a design on the sheet are not those of the flow, so it "
                             "needs --feedback output, with vs-layer --sensors and a filter");
    if (ok && layer_states(&layer) != states)
        ok = FAIL_INPUT(err,
                        "K is for %zu states, but a layer of %ld waves and %ld functions has %zu",
                        states, layer.waves, layer.functions, layer_states(&layer));
    task->setup.design = resolution_of(&layer);
    layer_clear(&layer);
    return ok;
}

static bool check_controller(struct flow_task *task, const struct stream *design,
                             const struct stream *plant, struct error *err) {
    const struct controller *c = &task->controller;
    const struct layer *layer = &task->setup.layer;
    const size_t slots = 2 * (size_t)layer->pairs, readings = READINGS * (size_t)layer->sensors;
    task->setup.seen = c->k.cols;
    if (c->k.rows != slots)
        return FAIL_INPUT(err, "the shapes do not fit: the layer has %zu slots, but K is for %zu",
                          slots, c->k.rows);
    if (c->feedback == FEEDBACK_STATE)
        return read_states_seen(task, design, plant, err);
    return c->l.cols == readings ||
           FAIL_INPUT(err, "the shapes do not fit: the layer has %zu readings, but L is for %zu",
                      readings, c->l.cols);
}

bool flow_task_read(struct flow_task *task, const struct stream *design, const struct stream *plant,
                    struct error *err) {
    const struct block *a = stream_peek(plant, "A");
    if (!stream_has_layer(plant))
        return FAIL_INPUT(err,
                          "the %s describes no viscous layer; vs-layer makes one, and a sheet from "
                          "vs-model is run by vs-simulate",
                          plant == design ? "input" : "plant");
    if (a && !unused_is_as_built(plant, a) &&
        (plant != design || task->controller.feedback != FEEDBACK_OUTPUT))
        report_ignored(
            "the block A is not the one that vs-layer built from the layer's parameters; "
            "the flow follows the parameters, and takes no notice of A");
    return layer_read(&task->setup.layer, plant, err) &&
           base_flow_init(&task->setup.base, &task->setup.layer, err) &&
           (task->controller.feedback == FEEDBACK_NONE ||
            check_controller(task, design, plant, err));
}

void flow_task_clear(struct flow_task *task) {
    layer_clear(&task->setup.layer);
    base_flow_clear(&task->setup.base);
    controller_clear(&task->controller);
}

bool flow_task_displace(struct flow_task *task, const char *amplitude, const bool *chosen,
                        struct error *err) {
    static const double LEAST_AMPLITUDE = 1e-60; /* the mean's energy is its fourth power */
    struct flow_setup *setup = &task->setup;
    const double size = strtod(amplitude, NULL), most = MOST_AMPLITUDE_SHARE * setup->base.b;
    setup->start = (struct displacement){size, chosen, MOST_WAVES};
    while (!chosen[setup->start.highest])
        setup->start.highest--;
    if (number_parts(amplitude).digits > 0 &&
        !(size >= LEAST_AMPLITUDE && size <= 1 / LEAST_AMPLITUDE))
        return FAIL_INPUT(err, "--amplitude of a flow must be 0, or from %g to %g", LEAST_AMPLITUDE,
                          1 / LEAST_AMPLITUDE);
    return setup->linear || size <= most ||
           FAIL_INPUT(err,
                      "--amplitude %.20s would displace the layer through a wall; the most is %.4g",
                      amplitude, most);
}

static struct layout layout_at(const struct flow_task *task, struct resolution r) {
    const struct plant shape = {.size = field_size(r) + BALANCE_TERMS,
                                .view_size = task->setup.seen};
    return layout_of(&shape, &task->controller);
}

static void init_state(struct portable_state *state, const struct flow_task *task,
                       struct resolution r) {
    state->resolution = r;
    mat_init(&state->row, 1, layout_at(task, r).size, PREC_DOUBLE);
}

/* In a linear run any wave may outgrow the others. */
static void find_needed(struct portable_state *state, const struct flow_task *task) {
    static const double NEGLIGIBLE_SHARE = 1e-6;
    struct channel c;
    channel_init(&c, state->resolution, task->setup.base.b, 0);
    state->needed = channel_extent(&c, state->row.d, NEGLIGIBLE_SHARE);
    if (task->setup.linear)
        state->needed.waves = channel_extent(&c, state->row.d, 0).waves;
    channel_clear(&c);
}

bool flow_task_read_start(struct refinement *goal, const struct flow_task *task,
                          const struct stream *plant, struct error *err) {
    const struct layer *layer = &task->setup.layer;
    struct mat x0 = {0};
    struct channel c;
    if (layer->design == DESIGN_SHEET)
        return FAIL_INPUT(err, "the block x0 has states of a sheet, from which no flow can start");
    const size_t states = layer_states(layer);
    const bool is_row = stream_peek(plant, "x0")->rows == 1;
    const bool ok = stream_get_doubles(&x0, plant, "x0", is_row ? 1 : states, is_row ? states : 1,
                                       "to match A", err);
    if (ok) {
        channel_init(&c, resolution_of(layer), task->setup.base.b, 0);
        double *x = memory_alloc(c.size, sizeof *x);
        for (size_t k = 0; k < states; k++) {
            const size_t at = channel_place_of_state(&c, k);
            x[at] = x0.d[k] / (at < LIFTS * c.width ? sqrt(c.lift_energy[at]) : 1);
        }
        init_state(&goal->from, task, c.resolution);
        channel_coefficients(goal->from.row.d, &c, x);
        goal->from.row.d[c.size + INITIAL_ENERGY] = channel_energy(&c, x, 0, c.resolution.waves);
        find_needed(&goal->from, task);
        free(x);
        channel_clear(&c);
    }
    mat_clear(&x0);
    return ok;
}

/* The columns of the block flow_end_parts. */
enum { AT_ESTIMATE, AT_QUEUE, AT_HELD, PART_LENGTH, PART_COLUMNS };

static bool parts_fit(const struct mat *parts, const struct mat *end, size_t plant) {
    const double length = parts->d[PART_LENGTH];
    for (size_t k = 0; k < PART_LENGTH; k++)
        if (parts->d[k] != 0 &&
            (parts->d[k] < (double)plant || length < 0 || parts->d[k] + length > (double)end->cols))
            return false;
    return end->cols >= plant && parts->d[AT_QUEUE] <= parts->d[AT_HELD];
}

/* A part that the earlier run lacked begins with zero. A queue of another length is filled with the
 * sample that is in force. */
static void restore(struct mat *state, const struct layout *at, const double *from,
                    const double *parts, bool keeps_samples) {
    const size_t bytes = at->part * sizeof *from, queued = at->held - at->queue;
    const bool same_queue =
        parts[AT_QUEUE] > 0 && parts[AT_HELD] - parts[AT_QUEUE] == (double)queued;
    memcpy(state->d, from, at->plant * sizeof *from);
    if (parts[PART_LENGTH] != (double)at->part)
        return;
    if (at->estimate && parts[AT_ESTIMATE] > 0)
        memcpy(state->d + at->estimate, from + (size_t)parts[AT_ESTIMATE], bytes);
    if (!at->held || !keeps_samples)
        return;
    memcpy(state->d + at->held, from + (size_t)parts[AT_HELD], bytes);
    for (size_t k = 0; at->queue && k < queued; k += at->part)
        memcpy(state->d + at->queue + k,
               from + (same_queue ? (size_t)parts[AT_QUEUE] + k : (size_t)parts[AT_HELD]), bytes);
}

static bool is_same_layer(const struct layer *earlier, const struct layer *layer,
                          struct error *err) {
    if (strcmp(earlier->profile, layer->profile) != 0)
        report_note(
            "the earlier run had the profile %.100s; its perturbation is now added to %.100s",
            earlier->profile, layer->profile);
    return number_equal(earlier->distance, layer->distance) ||
           FAIL_INPUT(err, "--resume: the earlier run had its walls at another distance");
}

bool flow_task_resume(struct refinement *goal, struct flow_task *task, const struct stream *stream,
                      bool own_control_from, struct error *err) {
    struct saved_flow run = {0};
    struct controller earlier = {0};
    struct mat end = {0}, parts = {0};
    bool *failed = NULL;
    const bool ok =
        resume_check(stream, err) && saved_flow_read_outline(&run, stream, err) &&
        is_same_layer(&run.layer, &task->setup.layer, err) &&
        run_blocks_read_controller(&earlier, &failed, stream, false, err) &&
        stream_get_doubles(&end, stream, "flow_end", 2, ANY_SIZE, "as vs-flow writes it", err) &&
        stream_get_doubles(&parts, stream, "flow_end_parts", 1, PART_COLUMNS,
                           "as vs-flow writes it", err) &&
        (parts_fit(&parts, &end, field_size(run.resolution) + BALANCE_TERMS) ||
         FAIL_INPUT(err, "the block flow_end does not fit the run")) &&
        resume_clock(&task->options, &task->controller, &earlier, run.t.d[run.t.rows - 1],
                     own_control_from, parts.d[AT_HELD] > 0, err);
    for (size_t i = 0; ok && i < 2; i++) {
        struct portable_state *state = i ? &goal->nearby : &goal->from;
        const struct layout at = layout_at(task, run.resolution);
        init_state(state, task, run.resolution);
        restore(&state->row, &at, mat_at_d(&end, i, 0), parts.d,
                parts.d[AT_HELD] > 0 && task->controller.control_from == earlier.control_from);
    }
    if (ok)
        find_needed(&goal->from, task);
    saved_flow_clear(&run);
    controller_clear(&earlier);
    MAT_CLEAR(&end, &parts);
    free(failed);
    return ok;
}

bool flow_task_check_fixed(const struct flow_task *task, const struct refinement *goal,
                           struct error *err) {
    const struct flow_setup *setup = &task->setup;
    const size_t of_start = setup->start.highest + goal->from.needed.waves;
    const size_t needed = setup->design.waves > of_start ? setup->design.waves : of_start;
    const bool exact = setup->linear && task->controller.feedback == FEEDBACK_NONE;
    const size_t least = exact || needed == goal->from.needed.waves ? needed : 2 * needed;
    return !goal->fixed.waves || goal->fixed.waves >= least ||
           FAIL_INPUT(err,
                      "--modes must be at least %zu, to hold the wave %zu and to leave room for an "
                      "estimate of the error",
                      least, needed);
}
