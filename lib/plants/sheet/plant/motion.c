/* The motion of the nonlinear sheet: its own velocity, that of its actuators, and its sensors. */
#include "arith/dense/limbs.h"
#include "base/memory.h"
#include "plants/sheet/plant/actuators.h"
#include "plants/sheet/plant/live.h"
#include "plants/sheet/plant/shape.h"

#include <stdlib.h>

/* Rates go as the inverse square of the spacing. The cube leaves a margin, without which rounding
 * grows in the top wavenumbers from about N = 1000. Where points crowd more than this, the error
 * control is what limits the step. */
static const double MOST_CROWDING = 4;

/* What a point of the grid costs outside the sum over pairs, and what a pair costs within it. In
 * multiple precision these are for each limb, and for each product of two limbs. */
static const double POINT_NS = 40, PAIR_NS = 1.5, POINT_LIMB_NS = 200, PAIR_LIMB_NS = 2;

/* The rounding of a sum over actuators is this far below the largest intensity times N. */
enum { EXACT_ACTUATION_BITS = 8 };

/* A sheet counts as flat for its sensors if no slope can exceed 2 to minus this power. */
enum { FLAT_BITS = 6 };

struct sheet_motion {
    struct motion base;
    const struct feedback_loop *loop;
    struct velocity velocity;
    struct live live;
    struct shape_watch shape;
    struct induction induction;
    struct actuators actuators;
    struct mat sensors; /* e^{iw} at each */
    struct mat readings, flat_readings;
    struct mat magnified; /* the sheet times 2^shift: see reading_scale */
    long shift;
    struct mat zeta; /* a view of the sheet of the last evaluation */
};

static void init_sensors(struct sheet_motion *m, mpfr_prec_t prec) {
    struct mat positions;
    mat_init_decimals(&positions, &sheet_of(m->loop)->system.sensors, m->loop->initial.prec);
    induction_init_positions(&m->sensors, &m->induction, &positions);
    mat_init(&m->readings, 2, positions.rows, prec);
    mat_init(&m->flat_readings, 2, positions.rows, prec);
    mat_init(&m->magnified, 1, m->loop->at.plant, prec);
    induction_set_sheet(&m->induction, &m->magnified);
    induction_at_sensors(&m->flat_readings, &m->induction, &m->sensors);
    mat_clear(&positions);
}

static void publish_reach(struct sheet_motion *m) {
    const size_t highest = m->live.reach > m->live.modes ? m->live.reach : m->live.modes;
    if (m->live.rates && m->base.reached < PER_MODE * (highest + 1))
        m->base.reached = PER_MODE * (highest + 1);
}

/* Tells the run which wavenumbers are live, and what they cost. */
static void publish_live(struct sheet_motion *m) {
    const struct grid *grid = &m->live.present->grid;
    const bool alternate = grid->how.quadrature == QUADRATURE_ALTERNATE;
    const double points = (double)grid->points, limbs = (double)limbs_for((double)grid->prec);
    const double devices = (double)(m->actuators.positions.rows + m->sensors.cols);
    const double pairs = points * (points / (alternate ? 4 : 2) + devices);
    m->base.work = grid->prec == PREC_DOUBLE
                       ? POINT_NS * points + PAIR_NS * pairs
                       : limbs * (POINT_LIMB_NS * points + PAIR_LIMB_NS * limbs * pairs);
    m->base.live = live_has_dormant(&m->live) ? PER_MODE * (m->live.modes + 1) : m->loop->at.size;
    publish_reach(m);
    if (m->live.rates) {
        m->base.fastest_rate = m->live.rates[m->live.dormant];
        m->base.live_rate = m->live.rates[m->live.modes];
    }
}

static struct motion *start(const struct feedback_loop *loop, struct run_precision precision) {
    const struct sheet *s = sheet_of(loop);
    struct sheet_motion *m = memory_alloc(1, sizeof *m);
    m->loop = loop;
    velocity_init(&m->velocity, &s->system.physics, sheet_discretisation(s), precision.rate);
    induction_init(&m->induction, &m->velocity.grid);
    if (s->how.actuation != ACTUATION_LINEAR)
        actuators_init(&m->actuators, loop, &m->induction);
    if (loop_senses(loop))
        init_sensors(m, precision.rate);
    live_init(&m->live, loop, &m->velocity, precision.state);
    shape_watch_init(&m->shape, loop);
    m->base.terms_rate = physics_fastest_rate(&s->system.physics, s->system.modes);
    m->base.command_sizes = m->actuators.sizes;
    publish_live(m);
    return &m->base;
}

static void stop(struct motion *motion) {
    struct sheet_motion *m = (struct sheet_motion *)motion;
    actuators_clear(&m->actuators);
    MAT_CLEAR(&m->sensors, &m->readings, &m->flat_readings, &m->magnified);
    live_clear(&m->live);
    induction_clear(&m->induction);
    velocity_clear(&m->velocity);
    free(m);
}

/* The flat sheet's part of a reading has a rounding error that does not shrink with the motion. So
 * a flat sheet in double is read by a slower sum without that part. In MPFR it is magnified until
 * its terms of second order would show beside that rounding, and so keeps half of the bits. */
static struct mag reading_scale(const struct motion *motion, struct mag size) {
    const struct grid *grid = &((const struct sheet_motion *)motion)->velocity.grid;
    const struct mag slope = mag_scale(size, (double)grid->points);
    if (grid->prec == PREC_DOUBLE)
        return mag_lt(slope, mag_2exp(-FLAT_BITS)) ? slope : MAG_ONE;
    return mag_min(MAG_ONE, mag_mul_2exp(slope, (double)grid->prec / 2));
}

static bool add_rate(struct mat *rate, struct motion *motion, const struct mat *x, bool nearby) {
    struct sheet_motion *m = (struct sheet_motion *)motion;
    if (!(nearby ? live_add_nearby : live_add_nonlinear)(rate, &m->live, x))
        return false;
    publish_reach(m);
    m->zeta = *x;
    if (m->sensors.cols > 0 && !nearby)
        m->shift = -mag_exponent(reading_scale(motion, mat_weighted_max(x, NULL)));
    if (m->actuators.positions.rows > 0 || (m->sensors.cols > 0 && m->shift == 0))
        induction_set_sheet(&m->induction, x);
    return true;
}

static bool command(struct mat *g, struct motion *motion, const struct mat *seen) {
    struct sheet_motion *m = (struct sheet_motion *)motion;
    const bool matched = actuators_match(g, &m->actuators, seen);
    if (m->loop->at.seen > 0 && m->zeta.cols > 0)
        induction_set_sheet(&m->induction, &m->zeta);
    return matched;
}

static void actuate(struct mat *rate, struct motion *motion, const struct mat *g) {
    actuators_add_velocity(rate, &((struct sheet_motion *)motion)->actuators, g);
}

static void read_magnified(struct sheet_motion *m) {
    if (m->shift > 0) {
        mat_set_2exp(&m->magnified, &m->zeta, m->shift);
        induction_set_sheet(&m->induction, &m->magnified);
    }
    induction_at_sensors(&m->readings, &m->induction, &m->sensors);
    if (m->shift > 0 && m->actuators.positions.rows > 0)
        induction_set_sheet(&m->induction, &m->zeta);
    mat_axpy(&m->readings, -1, &m->flat_readings);
    mat_set_2exp(&m->readings, &m->readings, -m->shift);
}

/* Each sensor reads u = Re V and v = −Im V, less what the flat sheet gives. */
static void sense(struct mat *y, struct motion *motion) {
    struct sheet_motion *m = (struct sheet_motion *)motion;
    struct mat imaginary = mat_row(&m->readings, 1), pairs = *y;
    if (m->shift > 0 && mat_is_double(y))
        induction_change_at_sensors(&m->readings, &m->induction, &m->sensors, &m->zeta);
    else
        read_magnified(m);
    mat_scale(&imaginary, -1);
    pairs.rows = m->readings.cols, pairs.cols = pairs.stride = 2;
    mat_transpose(&pairs, &m->readings);
}

static void prepare(struct motion *motion, const struct mat *seen, double tolerance) {
    struct sheet_motion *m = (struct sheet_motion *)motion;
    motion->command_error = actuators_prepare(&m->actuators, seen, tolerance);
}

static struct mag rounding(const struct motion *motion, const struct mat *x) {
    return live_rounding_noise(&((const struct sheet_motion *)motion)->live, x);
}

/* The nonlinear terms round every wavenumber alike, and the gains magnify the top ones, during the
 * time 1/N in which they decay. */
static struct mag magnification(const struct feedback_loop *loop, bool with_intensities) {
    const struct sheet *s = sheet_of(loop);
    const struct mag size = loop_size_of_motion(loop),
                     modes = mag_of_double((double)s->system.modes);
    struct mag intensity = MAG_ZERO;
    for (size_t k = 0; k < loop->at.size; k++)
        mag_raise(&intensity, loop->control.gain_sizes[k]);
    struct mag gain = mag_div(
        mag_max(ballmat_largest(&loop->closed), ballmat_largest(&loop->control.effect)), modes);
    if (with_intensities)
        mag_raise(&gain, mag_scale(intensity, PER_MODE));
    else if (s->how.actuation == ACTUATION_EXACT)
        mag_raise(&gain, mag_mul_2exp(mag_div(intensity, modes), -EXACT_ACTUATION_BITS));
    /* The rounding of M(ζ) does not shrink with the amplitude. It reaches the sheet through the
     * intensities, unless they are applied to the very shape that they were matched to. */
    const struct mag by_matching =
        s->plant.own_law && s->plant.command_path != AS_DESIGNED ? intensity : MAG_ONE;
    const struct mag relative_noise = mag_min(mag_mul(size, mag_sqrt(modes)), MAG_ONE);
    const struct mag by_sheet = mag_scale(mag_mul(gain, relative_noise), PER_MODE);
    const struct mag in_estimate = mag_div(ballmat_largest(&loop->control.correction), modes);
    const struct mag of_readings = mag_mul(in_estimate, mag_max(gain, MAG_ONE));
    const struct mag by_sensors =
        mag_div(of_readings, mag_max(size, mag_div(mag_2exp(-FLAT_BITS - 1), modes)));
    return mag_max(mag_max(by_matching, MAG_ONE), mag_max(by_sheet, by_sensors));
}

static void review(struct motion *motion, const struct mat *x, const struct mat *error, double t) {
    struct sheet_motion *m = (struct sheet_motion *)motion;
    const struct physics *physics = &m->velocity.physics;
    const struct polygon *polygon = &m->shape.polygon;
    live_update(&m->live, x);
    publish_live(m);
    shape_review(&motion->ending, &m->shape, &m->velocity, &m->actuators.positions, x, error, t);
    const size_t live = live_has_dormant(&m->live) ? m->live.modes : m->velocity.grid.how.modes;
    motion->nonlinear_rate = physics_nonlinear_rate(physics, live, polygon->steepest);
    motion->steepness = polygon->steepest;
    if (physics_self_induction(physics)->stiffens_when_crowded)
        motion->stiffening = fmax(1, fmin(pow(polygon->shortest_side, -3), MOST_CROWDING)) - 1;
    motion->warning = *m->shape.warning ? m->shape.warning : NULL;
}

static void collapse(struct motion *motion, bool racing) {
    const struct sheet_motion *m = (struct sheet_motion *)motion;
    shape_end_in_collapse(&motion->ending, &m->shape, &m->velocity.physics, racing);
}

const struct plant_ops NONLINEAR_SHEET = {
    .form = sheet_form,
    .start = start,
    .stop = stop,
    .add_rate = add_rate,
    .command = command,
    .actuate = actuate,
    .sense = sense,
    .reading_scale = reading_scale,
    .prepare = prepare,
    .rounding = rounding,
    .magnification = magnification,
    .review = review,
    .collapse = collapse,
    .filter = sheet_filter,
};
