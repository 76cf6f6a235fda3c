/* Joins the equations of the flow to a run. Its matrices a and b are left empty, since `add_rate`
 * and `actuate` have the whole of the motion. */
#include "plants/layer/flow/plant.h"

#include "base/memory.h"
#include "sim/feedback_loop.h"
#include "sim/stiff_estimator.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A tail is this share of the waves or of the functions. */
enum { TAIL_PARTS = 6 };

/* With more of the energy than this in a tail, a pass has no digit and is not worth finishing. */
static const double LOST_TAIL = 0.02;

/* Errors in the stiff components at the walls do not last, and reach the energies as their squares.
 * So they are held to the geometric mean of the tolerance and this. */
static const double LOOSE_TOLERANCE = 1e-4;

struct flow_motion {
    struct motion motion;
    const struct flow_plant *flow;
    const struct layout *at;
    struct equations equations;
    struct stiff_estimator estimator;
};

/* Where the flow has fewer functions than the design, the later states hold only the flow through
 * the walls. */
static void push_state(struct ballmat *p, const struct channel *flow, const struct channel *design,
                       size_t row) {
    const size_t at = channel_place_of_state(design, row);
    const size_t function = at / design->width, k = at % design->width;
    const bool present = function < flow->rows;
    const double weight = function < LIFTS ? sqrt(design->lift_energy[at])
                          : present        ? 1
                                           : design->lifts[at];
    mpfr_set_d(ballmat_push(p, row, (present ? function : function % LIFTS) * flow->width + k,
                            ZERO_RADIUS),
               weight, MPFR_RNDN);
}

static void init_projection(struct ballmat *p, const struct flow_plant *f, mpfr_prec_t prec) {
    const struct resolution r = f->setup->design;
    struct channel design;
    ballmat_init(p, f->plant.view_size, f->plant.size, f->plant.view_size, prec);
    channel_init(&design, r, f->channel.b, 0);
    for (size_t row = 0; row < p->rows; row++)
        push_state(p, &f->channel, &design, row);
    ballmat_finish(p);
    channel_clear(&design);
}

static void form(struct plant_model *model, const struct plant *plant, mpfr_prec_t prec) {
    const struct flow_plant *f = (const struct flow_plant *)plant;
    const struct flow_setup *setup = f->setup;
    const struct channel *c = &f->channel;
    ballmat_init_zero(&model->a, plant->size, plant->size, prec);
    ballmat_init_zero(&model->b, plant->size, 2 * (size_t)setup->layer.pairs, prec);
    if (setup->design.waves > 0)
        init_projection(&model->projection, f, prec);
    if (!setup->start.chosen)
        return;
    struct mat x;
    mat_init(&x, 1, plant->size, PREC_DOUBLE);
    start_displaced(x.d, c, &f->mesh, &setup->base, &setup->start, setup->linear);
    x.d[c->size + INITIAL_ENERGY] = channel_energy(c, x.d, 0, c->resolution.waves);
    mat_set(&model->start, &x);
    mat_clear(&x);
}

/* The fastest motion that is not stiff is that of the last wave in the base flow. */
static struct motion *start(const struct feedback_loop *loop, struct run_precision precision) {
    const struct flow_plant *f = (const struct flow_plant *)loop->plant;
    const struct flow_setup *setup = f->setup;
    struct flow_motion *m = memory_alloc(1, sizeof *m);
    (void)precision;
    m->flow = f;
    m->at = &loop->at;
    equations_init(&m->equations, &f->channel, &f->mesh, &setup->layer, &setup->base,
                   setup->linear);
    stiff_estimator_init(&m->estimator, &loop->control.estimator);
    m->motion.live = loop->at.size;
    m->motion.fastest_rate =
        1 / m->equations.lag +
        (double)f->channel.resolution.waves * mag_to_double(mat_norm(&setup->base.velocity));
    *f->record = (struct flow_record){0};
    return &m->motion;
}

static void stop(struct motion *motion) {
    struct flow_motion *m = (struct flow_motion *)motion;
    equations_clear(&m->equations);
    stiff_estimator_clear(&m->estimator);
    free(m);
}

/* The rate is still zero when it comes here. */
static bool add_rate(struct mat *rate, struct motion *motion, const struct mat *x, bool nearby) {
    struct equations *e = &((struct flow_motion *)motion)->equations;
    (void)nearby;
    equations_rate(rate->d, e, x->d);
    return isfinite(rate->d[e->channel->size + DISSIPATION]);
}

static void actuate(struct mat *rate, struct motion *motion, const struct mat *g) {
    equations_actuate(rate->d, &((struct flow_motion *)motion)->equations, g);
}

static void sense(struct mat *y, struct motion *motion) {
    equations_sense(y->d, &((struct flow_motion *)motion)->equations);
}

static void end_unresolved(struct motion *motion, const char *cause, const char *reason) {
    motion->ending = (struct ending){"not resolved", cause};
    snprintf(motion->ending.reason, REASON_SIZE, "%s", reason);
}

static void review(struct motion *motion, const struct mat *x, const struct mat *error, double t) {
    struct flow_motion *m = (struct flow_motion *)motion;
    const struct channel *c = &m->flow->channel;
    struct flow_record *record = m->flow->record;
    const size_t waves = c->resolution.waves;
    const double *a = m->equations.a, energy = channel_energy(c, x->d, 0, waves);
    double tail = 0;
    (void)error, (void)t;
    if (energy == 0)
        return;
    for (size_t k = (c->rows - 2 - c->rows / TAIL_PARTS) * c->width; k < c->size; k++)
        tail += c->mass.below[0][k] * a[k] * a[k];
    record->wave_step = m->equations.advection.step;
    record->wave_tail = fmax(record->wave_tail,
                             channel_energy(c, x->d, waves - waves / TAIL_PARTS, waves) / energy);
    if (!m->flow->setup->linear && !(fmax(tail / energy, record->wave_tail) <= LOST_TAIL))
        end_unresolved(motion, "grid", "the flow has scales that are finer than the grid");
}

static void collapse(struct motion *motion, bool racing) {
    (void)racing;
    end_unresolved(motion, "steps", "the time steps have become too short to go on");
}

static void apply_stiff(double *image, void *context, const double *y) {
    struct flow_motion *m = context;
    memset(image, 0, m->at->size * sizeof *image);
    equations_apply_stiff(image, &m->equations, y);
    stiff_estimator_apply(image + m->at->estimate, &m->estimator, y + m->at->estimate);
}

static bool factor_stiff(void *context, double h) {
    struct flow_motion *m = context;
    equations_factor_stiff(&m->equations, h);
    return stiff_estimator_factor(&m->estimator, h);
}

static void solve_stiff(double *y, void *context) {
    struct flow_motion *m = context;
    equations_solve_stiff(y, &m->equations);
    stiff_estimator_solve(y + m->at->estimate, &m->estimator);
}

static struct stepper *create_stepper(struct motion *motion, struct ode_problem problem,
                                      const struct mat *initial, size_t stride) {
    const struct flow_plant *f = ((struct flow_motion *)motion)->flow;
    const struct additive_plan plan = {{motion, apply_stiff, factor_stiff, solve_stiff},
                                       1 / motion->fastest_rate,
                                       f->level.longest_step,
                                       fmin(1, sqrt(f->level.tolerance / LOOSE_TOLERANCE)),
                                       &f->record->steps};
    (void)stride;
    return additive_create(problem, initial, &plan);
}

static const struct plant_ops FLOW_OPS = {
    .form = form,
    .start = start,
    .stop = stop,
    .add_rate = add_rate,
    .actuate = actuate,
    .sense = sense,
    .review = review,
    .collapse = collapse,
    .create_stepper = create_stepper,
};

void flow_plant_init(struct flow_plant *f, const struct flow_setup *setup, struct level level,
                     struct flow_record *record) {
    const struct resolution r = level.resolution;
    const size_t size = field_size(r) + BALANCE_TERMS;
    *f = (struct flow_plant){.setup = setup, .level = level, .record = record};
    channel_init(&f->channel, r, setup->base.b, strtod(setup->layer.viscosity, NULL));
    mesh_init(&f->mesh, &f->channel);
    f->weights = memory_alloc(size, sizeof *f->weights);
    f->moves = memory_alloc(size, sizeof *f->moves);
    for (size_t k = 0; k < size; k++)
        f->weights[k] = k < f->channel.size && k % f->channel.width >= 2 ? MAG_ONE : MAG_ZERO;
    f->plant = (struct plant){.ops = &FLOW_OPS,
                              .size = size,
                              .view_size = setup->seen,
                              .command_path = THROUGH_ACTUATE,
                              .by_actuator = true,
                              .energy_weights = f->weights,
                              .slope_weights = f->weights,
                              .moves = f->moves,
                              .group = size,
                              .description = f->description};
    snprintf(f->description, sizeof f->description, "with %zu waves and %zu functions", r.waves,
             r.functions);
}

void flow_plant_clear(struct flow_plant *f) {
    channel_clear(&f->channel);
    mesh_clear(&f->mesh);
    free(f->weights);
    free(f->moves);
}
