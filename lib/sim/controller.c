/* Reads a controller, forms its matrices, and evaluates its stages. */
#include "sim/controller.h"

#include "arith/ball/algebra.h"
#include "arith/ball/spectral_radius.h"
#include "base/brownian.h"
#include "base/memory.h"
#include "control/system/formulation.h"
#include "io/stream/get.h"

#include <stdlib.h>

/* The dense copies of K that exist at once while it is taken to single actuators. */
enum { GAIN_COPIES = 8 };

/* The noise is constant over no more than this share of the estimator's shortest time scale. The
 * variance of the estimate's fastest mode then falls short of that under white noise by at most a
 * third of this share. That of the plant, which is filtered once more, is off by its square. */
static const double NOISE_INTERVAL = 1.0 / 16;

bool controller_read_gain(struct controller *c, const struct stream *design, bool with_b,
                          struct error *err) {
    const struct block *a = stream_peek(design, "A"), *b = stream_peek(design, "B");
    return stream_get_shaped(&c->k, design, "K", b ? b->cols : ANY_SIZE, a ? a->rows : ANY_SIZE,
                             "to match A and B", err) &&
           (!with_b ||
            stream_get_shaped(&c->b, design, "B", c->k.cols, c->k.rows, "to match K", err));
}

static bool read_period(struct controller *c, const struct stream *design, struct error *err) {
    struct formulation gain;
    if (!formulation_read(&gain, design, false, err))
        return false;
    if (gain.timing == TIMING_DISCRETE)
        return FAIL_INPUT(err, "K is a discrete design without a period, but the plant moves in "
                               "continuous time; design it with vs-dare --period H, and the "
                               "control is held over each period");
    c->period = gain.timing == TIMING_SAMPLED ? strtod(gain.period, NULL) : 0;
    if (c->delay > 0 && gain.timing != TIMING_SAMPLED)
        return FAIL_INPUT(err,
                          "--delay counts the periods of a held control, but K is a continuous "
                          "design; make it with vs-dare --period H");
    return gain.timing != TIMING_SAMPLED || isnormal(c->period) ||
           FAIL_INPUT(err, "the period %.40s is out of the range of a simulation's times",
                      gain.period);
}

static bool read_estimator(struct controller *c, const struct stream *design, struct error *err) {
    struct formulation filter;
    const size_t n = c->k.cols;
    const char *h = !stream_find(design, "H") && stream_peek(design, "C") ? "C" : "H";
    return stream_get_shaped(&c->a, design, "A", n, n, "to match K", err) &&
           stream_get_shaped(&c->h, design, h, ANY_SIZE, n, "to match A", err) &&
           stream_get_shaped(&c->l, design, "L", n, c->h.rows, "to match H", err) &&
           formulation_read(&filter, design, true, err) &&
           (filter.timing == TIMING_CONTINUOUS ||
            FAIL_INPUT(err, "L was designed in discrete time, but the estimator of a simulation "
                            "reads the sensors continuously, also while the control is held; "
                            "design it with vs-care --filter | vs-gain --filter"));
}

bool controller_read(struct controller *c, const struct stream *design, bool with_b,
                     struct error *err) {
    const bool output = c->feedback == FEEDBACK_OUTPUT;
    return c->feedback == FEEDBACK_NONE ||
           (controller_read_gain(c, design, with_b || output, err) && read_period(c, design, err) &&
            (!output || read_estimator(c, design, err)));
}

void controller_clear(struct controller *c) {
    struct decimals *const all[] = {&c->k, &c->a, &c->b, &c->h, &c->l};
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        decimals_clear(all[k]);
}

void controller_load_gain(struct ballmat *k, const struct controller *c, bool by_actuator,
                          mpfr_prec_t prec) {
    ballmat_init_decimals(k, &c->k, prec);
    if (!by_actuator || !c->to_actuators)
        return;
    ballmat_transpose(k);
    c->to_actuators(k);
    ballmat_transpose(k);
}

struct layout layout_of(const struct plant *plant, const struct controller *c) {
    struct layout at = {plant->size, plant->view_size, plant->size};
    if (c->feedback == FEEDBACK_OUTPUT)
        at.estimate = at.size, at.size += at.part;
    if (controller_has_noise(c))
        at.noise = at.size, at.size += at.part;
    if (c->delay > 0)
        at.queue = at.size, at.size += ((size_t)c->delay + 1) * at.part;
    if (c->period > 0)
        at.held = at.size, at.size += at.part;
    at.seen = at.held ? at.held : at.estimate;
    return at;
}

/* These two take an empty factor for the identity. */
static void mul_left(struct ballmat *m, const struct ballmat *factor) {
    if (factor->rows > 0)
        ballmat_mul_left(m, factor);
}

static void mul_right(struct ballmat *m, const struct ballmat *factor) {
    if (factor->rows > 0)
        ballmat_mul_right(m, factor);
}

/* The interval is a power of two, so that all designs see the same noise at their own resolutions.
 * It is found from the design alone, in one precision, so that no option of a run changes it.
 * `pace` is the matrix whose time scale counts. */
static void init_noise(struct control_matrices *m, const struct controller *c,
                       const struct ballmat *pace) {
    enum { RATE_PREC = 255, FINEST_LEVEL = 60 /* a run of any length is then refused */ };
    struct ballmat rounded;
    mpfr_t level;
    ballmat_init_set(&rounded, pace, RATE_PREC);
    const double rate = fmax(1, ballmat_spectral_radius(&rounded));
    m->noise_level = (int)fmin(ceil(log2(rate / NOISE_INTERVAL)), FINEST_LEVEL);
    mpfr_init2(level, m->correction.values.prec);
    number_parse(level, c->noise);
    ballmat_init_copy(&m->noise_gain, &m->correction);
    ballmat_scale(&m->noise_gain, level);
    mpfr_clear(level);
    ballmat_clear(&rounded);
}

/* The estimator of a stiff plant has fast modes that the noise hardly reaches. There the time scale
 * is that of the correction alone, from HL. */
static void init_estimator(struct control_matrices *m, const struct controller *c,
                           const struct plant_model *model, bool stiff, mpfr_prec_t prec) {
    struct ballmat h;
    ballmat_init_decimals(&m->estimator, &c->a, prec);
    ballmat_init_decimals(&m->correction, &c->l, prec);
    ballmat_init_decimals(&h, &c->h, prec);
    ballmat_addmul(&m->estimator, -1, &m->correction, &h);
    if (stiff)
        ballmat_mul_right(&h, &m->correction);
    mul_left(&m->correction, &model->from_states);
    if (controller_has_noise(c))
        init_noise(m, c, stiff ? &h : &m->estimator);
    mul_left(&m->estimator, &model->from_states);
    mul_right(&m->estimator, &model->to_states);
    ballmat_clear(&h);
    if (c->limit == 0)
        return;
    ballmat_init_decimals(&m->input, &c->b, prec);
    if (c->to_actuators)
        c->to_actuators(&m->input);
    mul_left(&m->input, &model->from_states);
}

/* Turns K into −K on what the gain sees. */
static void turn_gain(struct ballmat *k, const struct plant_model *model, const struct layout *at) {
    mul_right(k, &model->to_states);
    if (at->seen == 0)
        mul_right(k, &model->projection);
    ballmat_negate(k);
}

/* Lets a matrix on what the gain sees act on the loop's state. */
static void widen(struct ballmat *m, const struct layout *at) {
    for (size_t k = 0; k < m->count; k++)
        m->col[k] += (uint32_t)at->seen;
    m->cols = at->size;
}

/* The sizes of the columns of |K| |map|, so that terms which cancel still count. It frees `sizes`.
 */
static struct mag *carry_sizes(struct mag *sizes, const struct ballmat *map) {
    if (map->rows == 0)
        return sizes;
    struct mag *carried = memory_alloc(map->cols, sizeof *carried);
    for (size_t j = 0; j < map->cols; j++)
        carried[j] = MAG_ZERO;
    for (size_t i = 0; i < map->rows; i++)
        for (size_t k = map->start[i]; k < map->start[i + 1]; k++)
            carried[map->col[k]] =
                mag_add(carried[map->col[k]], mag_mul(sizes[i], mat_magnitude(&map->values, 0, k)));
    free(sizes);
    return carried;
}

static void init_gains(struct control_matrices *m, const struct controller *c,
                       const struct plant *plant, const struct plant_model *model,
                       const struct layout *at) {
    const mpfr_prec_t prec = model->start.prec;
    struct ballmat k;
    controller_load_gain(&k, c, false, prec);
    struct mag *sizes = carry_sizes(ballmat_column_sizes(&k), &model->to_states);
    sizes = at->seen ? sizes : carry_sizes(sizes, &model->projection);
    turn_gain(&k, model, at);
    for (size_t j = 0; j < k.cols; j++)
        m->gain_sizes[at->seen + j] = sizes[j];
    free(sizes);
    if (c->b.rows > 0) {
        ballmat_init_decimals(&m->expected, &c->b, prec);
        mul_left(&m->expected, &model->from_states);
        ballmat_mul_right(&m->expected, &k);
    }
    if (plant->by_actuator || controller_commands(c, plant)) {
        controller_load_gain(&m->gain, c, true, prec);
        turn_gain(&m->gain, model, at);
    }
    if (plant->by_actuator) {
        ballmat_clear(&k);
        ballmat_init_copy(&k, &m->gain);
    }
    if (c->failed)
        ballmat_zero_rows(&k, c->failed);
    ballmat_init_mul(&m->effect, &model->b, &k);
    if (c->limit > 0)
        ballmat_init_copy(&m->b, &model->b);
    widen(&m->gain, at);
    widen(&m->effect, at);
    ballmat_clear(&k);
}

bool control_matrices_init(struct control_matrices *m, const struct controller *c,
                           const struct plant *plant, const struct plant_model *model,
                           struct error *err) {
    const struct layout at = layout_of(plant, c);
    const mpfr_prec_t prec = model->start.prec;
    *m = (struct control_matrices){.gain_sizes = memory_alloc(at.size, sizeof *m->gain_sizes)};
    for (size_t k = 0; k < at.size; k++)
        m->gain_sizes[k] = MAG_ZERO;
    if ((plant->by_actuator || controller_commands(c, plant)) &&
        !memory_check(GAIN_COPIES * (double)c->k.rows * (double)c->k.cols * mat_entry_bytes(prec),
                      "the gain by actuator", err))
        return false;
    if (c->feedback == FEEDBACK_NONE)
        ballmat_init_zero(&m->effect, at.plant, at.size, prec);
    else
        init_gains(m, c, plant, model, &at);
    if (at.estimate)
        init_estimator(m, c, model, plant->ops->create_stepper, prec);
    else if (at.held && model->projection.rows > 0)
        ballmat_init_copy(&m->projection, &model->projection);
    return true;
}

void control_matrices_clear(struct control_matrices *m) {
    BALLMAT_CLEAR(&m->estimator, &m->correction, &m->noise_gain, &m->expected, &m->projection,
                  &m->gain, &m->effect, &m->input, &m->b);
    free(m->gain_sizes);
}

static void round_if_any(struct ballmat *to, const struct ballmat *from, mpfr_prec_t prec) {
    if (from->rows > 0)
        ballmat_init_set(to, from, prec);
}

void control_init(struct control *c, const struct controller *controller,
                  const struct control_matrices *m, struct layout at, mpfr_prec_t prec) {
    *c = (struct control){controller, at};
    round_if_any(&c->correction, &m->correction, prec);
    round_if_any(&c->noise_gain, &m->noise_gain, prec);
    round_if_any(&c->projection, &m->projection, prec);
    round_if_any(&c->gain, &m->gain, prec);
    round_if_any(&c->input, &m->input, prec);
    round_if_any(&c->b, &m->b, prec);
    mat_init(&c->bounds, 1, m->b.cols, prec);
    mat_init(&c->is_free, 1, m->b.cols, prec);
    mat_init(&c->excess, 1, m->b.cols, prec);
    for (size_t k = 0; k < m->b.cols; k++)
        mat_set_d(&c->is_free, 0, k, 1);
    mat_init(&c->readings, 1, m->correction.cols, prec);
    mat_init(&c->noise, 1, m->noise_gain.cols, prec);
    mat_init(&c->g, 1, m->gain.rows, prec);
}

void control_clear(struct control *c) {
    BALLMAT_CLEAR(&c->correction, &c->noise_gain, &c->projection, &c->gain, &c->input, &c->b);
    MAT_CLEAR(&c->readings, &c->noise, &c->g, &c->bounds, &c->is_free, &c->excess);
}

/* White noise is the derivative of Brownian motion. Each reading gets its mean over the interval.
 */
void control_renew_noise(struct mat *state, struct control *c, int level, uint64_t interval) {
    struct mat forcing = layout_part(&c->at, state, c->at.noise);
    const uint64_t seed = (uint64_t)c->controller->seed;
    for (size_t k = 0; k < c->noise.cols; k++)
        mat_set_d(&c->noise, 0, k, ldexp(brownian_increment(seed, k, level, interval), level));
    mat_zero(&forcing);
    ballmat_apply(&forcing, &c->noise_gain, &c->noise);
}

void control_correct(struct mat *rate, const struct control *c, const struct mat *y) {
    struct mat of_estimate = layout_part(&c->at, rate, c->at.estimate);
    ballmat_apply(&of_estimate, &c->correction, y);
}

void control_apply_gain(struct control *c, const struct mat *state) {
    mat_zero(&c->g);
    ballmat_apply(&c->g, &c->gain, state);
}

void control_hold(struct mat *state, const struct control *c, uint64_t number) {
    const struct mat observed = layout_part(&c->at, state, c->at.estimate);
    struct mat held = layout_part(&c->at, state, c->at.held);
    struct mat sample =
        c->at.queue ? layout_part(&c->at, state, layout_queued(&c->at, number)) : held;
    mat_zero(&sample);
    if (c->projection.rows > 0)
        ballmat_apply(&sample, &c->projection, &observed);
    else
        mat_set(&sample, &observed);
    if (c->at.queue) { /* the next place in the ring has the oldest */
        const struct mat due = layout_part(&c->at, state, layout_queued(&c->at, number + 1));
        mat_set(&held, &due);
    }
}

static int side_of_limit(const struct mat *g, size_t i, size_t k, double limit) {
    return fabs(mat_get_d(g, i, k)) > limit ? mat_sign(g, i, k) : 0;
}

bool control_settle_limit(struct control *c) {
    bool changed = false;
    for (size_t k = 0; k < c->g.cols; k++) {
        const int side = side_of_limit(&c->g, 0, k, c->controller->limit);
        changed = changed || side != mat_sign(&c->bounds, 0, k);
        mat_set_d(&c->bounds, 0, k, side * c->controller->limit);
        mat_set_d(&c->is_free, 0, k, side == 0);
    }
    return changed;
}

void control_apply_limit(struct mat *rate, struct control *c) {
    mat_zero(&c->excess);
    mat_axpy(&c->excess, -1, &c->g);
    mat_mul_entries(&c->g, &c->is_free);
    mat_axpy(&c->g, 1, &c->bounds);
    mat_axpy(&c->excess, 1, &c->g);
    struct mat of_estimate = layout_part(&c->at, rate, c->at.estimate);
    if (c->at.estimate)
        ballmat_apply(&of_estimate, &c->input, &c->excess);
}

void controller_apply_limit(struct mat *g, const struct controller *c) {
    for (size_t i = 0; c->limit > 0 && i < g->rows; i++)
        for (size_t k = 0; k < g->cols; k++)
            if (side_of_limit(g, i, k, c->limit) != 0)
                mat_set_d(g, i, k, mat_sign(g, i, k) * c->limit);
}

void controller_apply_failure(struct mat *g, const struct controller *c) {
    for (size_t k = 0; c->failed && k < g->cols; k++) {
        struct mat column = mat_view(g, 0, k, g->rows, 1);
        if (c->failed[k])
            mat_zero(&column);
    }
}
