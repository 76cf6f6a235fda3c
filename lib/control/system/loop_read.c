/* Reads a plant and a controller, and puts them together as one loop. */
#include "control/system/loop.h"

#include "arith/ball/assemble.h"
#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/memory.h"
#include "io/provenance/fingerprint.h"
#include "io/stream/get.h"

/* The blocks of an estimator, and the sensors of the plant that it reads. */
struct estimator {
    struct linear_system model;
    struct decimals h, l, plant_h;
};

static void estimator_clear(struct estimator *e) {
    system_clear(&e->model);
    decimals_clear(&e->h);
    decimals_clear(&e->l);
    decimals_clear(&e->plant_h);
}

/* A continuous estimator can serve a controller that samples. Otherwise the two must keep step. */
static bool check_timing(const struct formulation *control, const struct formulation *filter,
                         struct error *err) {
    static const char *const REMEDY[] = {[TIMING_CONTINUOUS] = "vs-care --filter",
                                         [TIMING_DISCRETE] = "vs-dare --filter",
                                         [TIMING_SAMPLED] =
                                             "vs-dare --filter and the same --period"};
    const bool fit = control->timing == TIMING_SAMPLED && filter->timing == TIMING_SAMPLED
                         ? number_equal(control->period, filter->period)
                     : control->timing == TIMING_SAMPLED ? filter->timing == TIMING_CONTINUOUS
                                                         : filter->timing == control->timing;
    return fit || FAIL_INPUT(err,
                             "the controller and the estimator differ in their timing; design the "
                             "estimator again, with %s",
                             REMEDY[control->timing]);
}

/* Without a gain K, the loop has the timing of its estimator. */
static bool read_timing(struct formulation *f, bool *innovation_flows,
                        const struct loop_source *source, bool estimator, struct error *err) {
    const struct loop_options *o = &source->options;
    struct formulation filter;
    *f = (struct formulation){TIMING_DISCRETE};
    if (o->discrete)
        return true;
    if (!formulation_read(f, source->design, false, err) ||
        (estimator && !formulation_read(&filter, source->design, true, err)))
        return false;
    if (estimator && !stream_peek(source->design, "K"))
        *f = filter;
    if (o->period && f->timing == TIMING_DISCRETE)
        return FAIL_INPUT(err, "--period samples a continuous plant, but the design takes A and B "
                               "as discrete");
    if (o->period) {
        f->timing = TIMING_SAMPLED;
        f->period = o->period;
    }
    *innovation_flows = estimator && filter.timing == TIMING_CONTINUOUS;
    return !estimator || check_timing(f, &filter, err);
}

static bool read_outputs(struct loop *loop, const struct stream *stream, struct error *err) {
    const size_t n = system_states(&loop->system), m = system_inputs(&loop->system);
    const char *name = system_output_name(stream);
    if (name && !system_get(&loop->c, &loop->system, stream, name, ANY_SIZE, n, "to match A", err))
        return false;
    if (name && loop->c.rows == 0)
        return FAIL_INPUT(err, "the shapes do not fit: %s is empty", name);
    if (m == 0 || !stream_find(stream, "D"))
        return true;
    /* MATLAB and Octave take the scalar 0 for a D of any shape. */
    if (!system_get(&loop->d, &loop->system, stream, "D", ANY_SIZE, ANY_SIZE, "", err))
        return false;
    const bool zero = loop->d.count == 0;
    decimals_clear(&loop->d);
    return zero || system_get(&loop->d, &loop->system, stream, "D", name ? loop->c.rows : n, m,
                              "to match the outputs and the inputs", err);
}

static bool read_initial(struct loop *loop, const struct stream *stream, struct error *err) {
    const size_t n = system_states(&loop->system);
    const struct block *given = stream_find(stream, "x0");
    if (!given)
        return FAIL_INPUT(err, "no block x0 in the input; add an initial condition with vs-pack "
                               "x0=..., or ask for --step, --growth or --frequencies");
    const size_t width = system_is_complex(&loop->system) ? 2 : 1;
    const bool row = given->rows == 1 && n > width;
    if (!system_get(&loop->x0, &loop->system, stream, "x0", row ? width : n, row ? n : width,
                    "to match A", err))
        return false;
    if (row)
        decimals_transpose(&loop->x0);
    loop->x0_conjugated = row && width > 1;
    return true;
}

static const char *sensors_name(const struct stream *stream) {
    return !stream_find(stream, "H") && stream_find(stream, "C") ? "C" : "H";
}

/* The fingerprint of a D that is part of the readings, or 0. */
static uint64_t feedthrough_of(const struct stream *stream) {
    const struct block *block = stream_peek(stream, "H") ? NULL : stream_peek(stream, "D");
    struct decimals d = {0};
    const bool zero =
        !block || (block_complex_decimals(&d, block, true, &(struct error){0}) && !d.count);
    decimals_clear(&d);
    return zero ? 0 : fingerprint_of(stream, block);
}

/* An estimator subtracts its own Du from the readings, so a D that both share drops out. */
static bool read_estimator(struct estimator *e, const struct loop *loop,
                           const struct loop_source *source, struct error *err) {
    const struct stream *design = source->design, *plant = source->plant;
    const size_t m = system_inputs(&loop->system);
    if (!stream_require(design, "L", err) ||
        !system_read_as(&e->model, design, false, SYSTEM_A | (m ? 0 : SYSTEM_NO_B),
                        (struct formulation){.is_complex = system_is_complex(&loop->system)}, err))
        return false;
    if (system_inputs(&e->model) != m)
        return FAIL_INPUT(err,
                          "the shapes do not fit: the plant has %zu inputs, and the design %zu", m,
                          system_inputs(&e->model));
    if (m > 0 && feedthrough_of(design) != feedthrough_of(plant))
        return FAIL_INPUT(err, "under output feedback, the plant and the design must have the same "
                               "D in their readings");
    const size_t order = system_states(&e->model);
    return system_get(&e->h, &loop->system, design, sensors_name(design), ANY_SIZE, order,
                      "to match A", err) &&
           system_get(&e->l, &loop->system, design, "L", order, e->h.rows, "to close the loop",
                      err) &&
           system_get(&e->plant_h, &loop->system, plant, sensors_name(plant), e->h.rows,
                      system_states(&loop->system), "to match L and the plant's A", err);
}

enum { MOST_PIECES = 8 };

/* A matrix of the loop that is being put together. */
struct assembly {
    struct decimals_piece pieces[MOST_PIECES];
    size_t count;
};

static void place(struct assembly *a, const struct decimals *from, size_t row, size_t col) {
    a->pieces[a->count++] = (struct decimals_piece){from, row, col};
}

static void place_identity(struct assembly *a, size_t order, size_t row, size_t col, bool negated) {
    a->pieces[a->count++] = (struct decimals_piece){NULL, row, col, negated, order};
}

/* The pieces may include `d` itself. */
static void replace(struct decimals *d, size_t rows, size_t cols, const struct assembly *a) {
    struct decimals whole;
    decimals_init_assembled(&whole, rows, cols, a->pieces, a->count);
    decimals_clear(d);
    *d = whole;
}

static void move(struct decimals *d, size_t rows, size_t cols, size_t col) {
    struct assembly a = {0};
    place(&a, d, 0, col);
    if (d->rows > 0)
        replace(d, rows, cols, &a);
}

static void place_mass(struct assembly *a, const struct linear_system *p, size_t at) {
    if (system_has_e(p))
        place(a, &p->e, at, at);
    else
        place_identity(a, system_states(p), at, at, false);
}

/* The commands on their way are a line of `waiting` states. Each holds its value, until an input of
 * its own takes that away and puts in the value of the one before. The first gets the command, and
 * the last is what is applied. */
static void enlarge(struct loop *loop, const struct estimator *e) {
    const struct loop_layout *at = &loop->layout;
    struct linear_system *p = &loop->system;
    const size_t n = at->plant_states, line = loop_shown_states(loop), m = at->commands;
    const size_t waiting = at->applied ? at->applied - m : 0;
    const size_t states = line + waiting, inputs = at->innovation + at->readings;
    struct assembly mass = {0}, a = {0}, b = {0}, k = {0};
    place_mass(&mass, p, 0);
    place(&a, &p->a, 0, 0);
    place(&b, &p->b, 0, at->applied);
    place(&k, &loop->gain, 0, at->estimator_states ? n : 0);
    if (at->estimator_states) {
        place_mass(&mass, &e->model, n);
        place(&a, &e->model.a, n, n);
        place(&b, &e->model.b, n, at->applied);
        place(&b, &e->l, n, at->innovation);
        place(&k, &e->h, at->innovation, n);
        k.pieces[k.count++] = (struct decimals_piece){&e->plant_h, at->innovation, 0, true};
    }
    if (waiting) {
        place_identity(&mass, waiting, line, line, false);
        place_identity(&a, p->formulation.timing == TIMING_DISCRETE ? waiting : 0, line, line,
                       false);
        place_identity(&b, m, line, 0, false);
        place_identity(&b, waiting, line, m, false);
        place_identity(&k, waiting, m, line, false);
        place_identity(&k, waiting, 2 * m, line, true);
    }
    if (system_has_e(p) || system_has_e(&e->model))
        replace(&p->e, states, states, &mass);
    replace(&p->a, states, states, &a);
    replace(&p->b, states, inputs, &b);
    replace(&loop->gain, inputs, states, &k);
    move(&loop->c, loop->c.rows, states, 0);
    move(&loop->d, loop->d.rows, inputs, at->applied);
    move(&loop->x0, states, loop->x0.cols, 0);
}

static bool check_delay(const struct loop *loop, const struct loop_source *source,
                        struct error *err) {
    enum { BYTES_PER_STATE = 1000 };
    const double waiting = (double)source->options.delay * (double)loop->layout.commands;
    if (loop->system.formulation.timing == TIMING_CONTINUOUS)
        return FAIL_INPUT(err, "--delay counts the periods of a held control, so it needs --period "
                               "or a design from vs-dare");
    if (waiting > MAX_DIMENSION)
        return FAIL_INPUT(err, "with this --delay the loop is past the limit of %d states",
                          MAX_DIMENSION);
    return stream_require(source->design, "K", err) &&
           memory_check(BYTES_PER_STATE * waiting, "the delay", err);
}

static bool read_controller(struct loop *loop, struct estimator *e,
                            const struct loop_source *source, struct error *err) {
    struct loop_layout *at = &loop->layout;
    const struct loop_options *o = &source->options;
    if ((o->output_feedback && !read_estimator(e, loop, source, err)) ||
        (o->delay && !check_delay(loop, source, err)))
        return false;
    at->estimator_states = system_states(&e->model);
    at->readings = e->h.rows;
    at->applied = o->delay ? ((size_t)o->delay + 1) * at->commands : 0;
    at->innovation = at->applied + at->commands;
    return !stream_find(source->design, "K") ||
           system_get(&loop->gain, &loop->system, source->design, "K", at->commands,
                      o->output_feedback ? at->estimator_states : at->plant_states,
                      "to close the loop", err);
}

bool loop_read(struct loop *loop, const struct loop_source *source, unsigned parts,
               struct error *err) {
    const bool open = parts & LOOP_OPEN;
    const bool inputs = (!open && stream_find(source->design, "K")) || (parts & LOOP_INPUTS);
    struct formulation formulation;
    struct estimator estimator = {0};
    *loop = (struct loop){0};
    if (!read_timing(&formulation, &loop->layout.innovation_flows, source,
                     !open && source->options.output_feedback, err) ||
        !system_read_as(&loop->system, source->plant, false, SYSTEM_A | (inputs ? 0 : SYSTEM_NO_B),
                        (struct formulation){.is_complex = complex_form_is_needed(source->design)},
                        err))
        return false;
    formulation.is_complex = system_is_complex(&loop->system);
    loop->system.formulation = formulation;
    loop->layout.plant_states = system_states(&loop->system);
    loop->layout.innovation = loop->layout.commands = system_inputs(&loop->system);
    const bool ok = (open || read_controller(loop, &estimator, source, err)) &&
                    (!(parts & LOOP_OUTPUTS) || read_outputs(loop, source->plant, err)) &&
                    (!(parts & LOOP_INITIAL) || read_initial(loop, source->plant, err));
    if (ok && !loop_is_plain(loop))
        enlarge(loop, &estimator);
    estimator_clear(&estimator);
    return ok;
}

void loop_clear(struct loop *loop) {
    system_clear(&loop->system);
    decimals_clear(&loop->gain);
    decimals_clear(&loop->c);
    decimals_clear(&loop->d);
    decimals_clear(&loop->x0);
}
