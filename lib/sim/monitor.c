/* The measures of error, the control of the steps by them, and the equations of the shadows. */
#include "sim/monitor.h"

#include "base/memory.h"

#include <stdlib.h>

/* A quantity that changes by more than this share of itself in a step might pass through zero. */
static const double RAPID_CHANGE = 0.125;

/* The derivative of the nonlinear terms is a difference over this share of the state. Over less
 * than the shadow itself, rounding would feed the shadow; but a large shadow must be scaled down.
 */
enum { USUAL_SPREAD_BITS = -20, WIDEST_SPREAD_BITS = -8 };

static size_t shadow_for(const struct monitor *m, enum error_source source) {
    const size_t k = source < m->shadows ? source : 0;
    return k == FROM_ROUNDING && m->rounding_with_steps ? FROM_STEPS : k;
}

/* An input that has this many bits more than the arithmetic needs no shadow of its own. */
enum { AMPLE_BITS = 16 };

static size_t count_shadows(const struct dynamics *d, size_t most) {
    const long digits = run_input_digits(d->options, d->loop).carried;
    const bool ample = digits == 0 || bits_for_digits(digits) >= d->prec.state + AMPLE_BITS;
    return ample && most > FROM_INPUT ? FROM_INPUT : most;
}

static void push_shifted(struct ballmat *to, size_t row, size_t shift, const struct ballmat *from,
                         size_t i, size_t live) {
    MPFR_DECL_INIT(machine, PREC_DOUBLE);
    for (size_t k = from->start[i]; i < live && k < from->start[i + 1]; k++) {
        if (mat_is_double(&from->values))
            mat_get_mpfr(machine, &from->values, 0, k);
        ballmat_push_value(to, row, shift + from->col[k],
                           mat_is_double(&from->values) ? machine : ballmat_value(from, k),
                           ZERO_RADIUS);
    }
}

/* One step of a linear run may span many time scales, over which no constant forcing would do. So
 * the errors ΔL of the linear part join it in one matrix, [L 0; ΔL L + ΔL]. The shadow is then the
 * whole difference that ΔL makes, and not only its term of first order. */
static void init_coupled(struct monitor *m) {
    const struct ballmat *linear = &m->dynamics->linear;
    const struct ballmat *errors[ERROR_SOURCES] = {
        [FROM_ROUNDING] = m->shadows > FROM_INPUT ? &m->errors.of_rounding : &m->errors.of_both,
        [FROM_INPUT] = &m->errors.of_input};
    const size_t order = (m->shadows + 1) * m->size, live = m->dynamics->motion->live;
    const size_t of_input = shadow_for(m, FROM_INPUT);
    const struct ballmat *disturbed = &m->errors.disturbed;
    ballmat_init(&m->coupled, order, order,
                 m->shadows * linear->count + disturbed->count + errors[FROM_ROUNDING]->count +
                     errors[FROM_INPUT]->count,
                 linear->values.prec);
    for (size_t part = 0; part <= m->shadows; part++)
        for (size_t i = 0; i < m->size; i++) {
            if (part > 0 && errors[part - 1])
                push_shifted(&m->coupled, part * m->size + i, 0, errors[part - 1], i, live);
            push_shifted(&m->coupled, part * m->size + i, part * m->size,
                         part == of_input + 1 ? disturbed : linear, i, live);
        }
    ballmat_finish(&m->coupled);
}

void monitor_refresh(struct monitor *m) {
    if (m->shadows == 0)
        return;
    error_samples_clear(&m->errors);
    error_samples_init(&m->errors, m->dynamics);
    ballmat_clear(&m->coupled);
    if (loop_is_linear(m->dynamics->loop))
        init_coupled(m);
}

static void init_weights(struct monitor *m) {
    const struct ballmat *effect = &m->dynamics->loop->control.effect;
    m->actuation_radii = memory_alloc(m->size, sizeof *m->actuation_radii);
    m->actuation_weights = ballmat_column_sizes(&m->dynamics->effect);
    for (size_t k = 0; k < m->size; k++)
        m->actuation_radii[k] = MAG_ZERO;
    for (size_t k = 0; k < effect->count; k++)
        mag_raise(&m->actuation_radii[effect->col[k]], effect->radius[k].data);
}

void monitor_init(struct monitor *m, struct dynamics *d, double tolerance, size_t shadows) {
    *m = (struct monitor){.dynamics = d,
                          .tolerance = tolerance,
                          .intensity_error = MAG_ZERO,
                          .size = d->loop->at.size,
                          .shadows = count_shadows(d, shadows),
                          .with_intensities = run_keeps_intensities(d->options, d->loop)};
    init_weights(m);
    for (enum measure which = 0; which < MEASURES; which++)
        m->floor[which] = MAG_ZERO;
    mat_init(&m->forcing, m->shadows, m->size, d->prec.state);
    mat_init(&m->sum, 1, m->size, d->prec.state);
    mat_init(&m->nonlinear, 1, m->size, d->prec.state);
    mat_init(&m->image, 1, d->loop->at.plant, d->prec.state);
    monitor_refresh(m);
}

void monitor_clear(struct monitor *m) {
    free(m->actuation_radii);
    free(m->actuation_weights);
    error_samples_clear(&m->errors);
    ballmat_clear(&m->coupled);
    MAT_CLEAR(&m->forcing, &m->sum, &m->nonlinear, &m->image);
}

void monitor_init_row(struct mat *y, const struct monitor *m) {
    mat_init(y, 1, (m->shadows + 1) * m->size, m->dynamics->prec.state);
    struct mat state = monitor_state(m, y),
               shadow = monitor_shadow(m, y, shadow_for(m, FROM_INPUT));
    mat_set(&state, &m->dynamics->loop->initial);
    if (m->shadows > 0)
        error_samples_of_initial(&shadow, m->dynamics->loop);
}

bool monitor_counts(const struct monitor *m, enum measure which) {
    return which < OF_ACTUATION ||
           (m->dynamics->controlled && (which == OF_ACTUATION || m->with_intensities));
}

static struct mag measure(struct monitor *m, enum measure which, const struct mat *state,
                          bool is_error) {
    struct dynamics *d = m->dynamics;
    const struct mat x = dynamics_reached(d, layout_part(&d->loop->at, state, 0));
    const struct mat whole = dynamics_reached(d, *state);
    struct mat image = dynamics_reached(d, m->image);
    if (which == OF_STATE)
        return mat_weighted_max(&whole, NULL);
    if (which == OF_ENERGY)
        return mat_weighted_max(&x, d->loop->plant->energy_weights);
    if (which == OF_INTENSITIES)
        return dynamics_intensity(d, state);
    dynamics_effect(&image, d, state, is_error);
    return mat_weighted_max(&image, NULL);
}

struct mag monitor_size(struct monitor *m, enum measure which, const struct mat *state) {
    return measure(m, which, state, false);
}

struct mag monitor_measure(struct monitor *m, enum measure which, const struct mat *error) {
    return measure(m, which, error, true);
}

struct mag monitor_distance(struct monitor *m, const struct mat *a, const struct mat *b) {
    const struct mat first = monitor_state(m, a), last = monitor_state(m, b);
    mat_set(&m->sum, &last);
    mat_axpy(&m->sum, -1, &first);
    return monitor_measure(m, OF_STATE, &m->sum);
}

/* A dormant component may hold as much as the rounding of the nonlinear terms. That is nothing
 * beside the state, but the gain may magnify it. */
static struct mag dormant_intensity(const struct monitor *m, const struct mat *state) {
    const struct dynamics *d = m->dynamics;
    struct mag gain = MAG_ZERO;
    for (size_t k = d->motion->live; k < m->size; k++)
        mag_raise(&gain, d->loop->control.gain_sizes[k]);
    return mag_mul(gain, error_samples_level(&m->errors, state));
}

struct mag monitor_error(struct monitor *m, enum measure which, const struct mat *y, size_t k) {
    const struct mat state = monitor_state(m, y), shadow = monitor_shadow(m, y, k);
    struct mag error = monitor_measure(m, which, &shadow);
    if (which == OF_ACTUATION && k == shadow_for(m, FROM_INPUT))
        error = mag_add(error, mat_weighted_max(&state, m->actuation_radii));
    if (which == OF_INTENSITIES && k == shadow_for(m, FROM_ROUNDING))
        error = mag_add(error, dormant_intensity(m, &state));
    return error;
}

static void choose_spreads(struct monitor *m, const struct mat *y, double step) {
    const struct mat state = monitor_state(m, y);
    const struct mag size = monitor_measure(m, OF_STATE, &state);
    for (size_t k = 0; k < m->shadows; k++) {
        const struct mat shadow = monitor_shadow(m, y, k), forcing = mat_row(&m->forcing, k);
        mat_set(&m->sum, &shadow);
        mat_axpy(&m->sum, step, &forcing);
        /* Within the step the gain may carry the error in some components into the others. */
        const struct mag carried = m->dynamics->controlled
                                       ? mag_scale(monitor_measure(m, OF_ACTUATION, &m->sum), step)
                                       : MAG_ZERO;
        const struct mag share =
            mag_div(mag_max(monitor_measure(m, OF_STATE, &m->sum), carried), size);
        const double bits = mag_is_regular(share) ? mag_bits_over(share, MAG_ONE) : 0;
        m->spread[k] = lround(fmin(fmax(USUAL_SPREAD_BITS - bits, 0), WIDEST_SPREAD_BITS - bits));
        if (!mag_is_regular(share))
            m->spread[k] = 0;
    }
}

/* Through `actuate`, the intensities can drive a motion that grows from components far too small to
 * show in the other measures. No tolerance on those would keep it right, so the intensities limit
 * the steps too. In double they would be mostly rounding. */
static bool limits_step(const struct monitor *m, enum measure which) {
    const struct dynamics *d = m->dynamics;
    return monitor_counts(m, which) ||
           (which == OF_INTENSITIES && d->controlled && d->prec.state != PREC_DOUBLE &&
            d->loop->plant->command_path == THROUGH_ACTUATE);
}

/* Such a motion is far faster than the loop's matrix shows. While the error in the intensities more
 * than doubles in a step, that step's estimate is not asymptotic, and falls far short. */
static double margin_of_step(struct monitor *m, const struct mat *y) {
    if (m->dynamics->loop->plant->command_path != THROUGH_ACTUATE)
        return MARGIN;
    const struct mat shadow = monitor_shadow(m, y, shadow_for(m, FROM_STEPS));
    const struct mag before = m->intensity_error;
    m->intensity_error = dynamics_intensity(m->dynamics, &shadow);
    const bool suspect =
        limits_step(m, OF_INTENSITIES) && mag_lt(mag_scale(before, 2), m->intensity_error);
    return suspect ? 2 * WIDE_MARGIN * WIDE_MARGIN : MARGIN;
}

void monitor_prepare(struct monitor *m, const struct mat *y, double step, const struct mat *error) {
    const struct mat state = monitor_state(m, y);
    struct mat rounding = mat_row(&m->forcing, shadow_for(m, FROM_ROUNDING));
    struct mat input = mat_row(&m->forcing, shadow_for(m, FROM_INPUT));
    struct mat steps = mat_row(&m->forcing, shadow_for(m, FROM_STEPS));
    const struct feedback_loop *loop = m->dynamics->loop;
    const struct mat seen = layout_part(&loop->at, &state, loop->at.seen);
    if (m->dynamics->controlled && loop->plant->own_law) {
        /* An error that is small beside the one which the run has already does no harm either. */
        const struct mat errors = mat_view(y, 0, m->size, 1, m->shadows * m->size);
        const struct mag so_far =
            mag_div(mat_weighted_max(&errors, NULL), mat_weighted_max(&state, NULL));
        m->dynamics->ops->prepare(m->dynamics->motion, &seen,
                                  fmax(m->tolerance, mag_to_double(so_far) / WIDE_MARGIN));
    }
    if (m->shadows == 0)
        return;
    mat_zero(&m->forcing);
    ballmat_apply(&rounding, &m->errors.of_rounding, &state);
    error_samples_add_nonlinear(&rounding, &m->errors, &state);
    for (enum measure which = 0; which < MEASURES; which++)
        m->floor[which] = mag_scale(monitor_measure(m, which, &rounding), step);
    if (loop_is_linear(m->dynamics->loop)) { /* the coupled matrix has these errors */
        mat_zero(&rounding);
    } else {
        const struct mat shadow = monitor_shadow(m, y, shadow_for(m, FROM_INPUT));
        mat_set(&m->sum, &shadow);
        mat_axpy(&m->sum, 1, &state);
        ballmat_apply(&input, &m->errors.of_input, &m->sum);
    }
    if (error) {
        const struct mat of_state = monitor_state(m, error);
        mat_axpy(&steps, margin_of_step(m, y) / step, &of_state);
    }
    if (m->linearise)
        choose_spreads(m, y, step);
}

/* Adds to the rate of shadow k the derivative of the nonlinear terms in its direction. */
static bool add_derivative(const struct mat *rates, struct monitor *m, const struct mat *y,
                           size_t k) {
    const struct mat state = monitor_state(m, y), shadow = monitor_shadow(m, y, k);
    const struct mat state_rate = monitor_state(m, rates);
    struct mat shadow_rate = monitor_shadow(m, rates, k);
    if (mag_is_zero(mat_weighted_max(&shadow, NULL)))
        return true;
    mat_set_2exp(&m->sum, &shadow, m->spread[k]);
    mat_axpy(&m->sum, 1, &state);
    if (!dynamics_nonlinear(&m->nonlinear, m->dynamics, &m->sum, true))
        return false;
    mat_axpy(&m->nonlinear, -1, &state_rate);
    mat_set_2exp(&m->nonlinear, &m->nonlinear, -m->spread[k]);
    mat_axpy(&shadow_rate, 1, &m->nonlinear);
    return true;
}

static bool nonlinear(void *context, struct mat *rates, const struct mat *y) {
    struct monitor *m = context;
    const struct mat state = monitor_state(m, y);
    struct mat state_rate = monitor_state(m, rates);
    m->evaluations++;
    if (!dynamics_nonlinear(&state_rate, m->dynamics, &state, false))
        return false;
    for (size_t k = 0; k < m->shadows; k++) {
        const struct mat forcing = mat_row(&m->forcing, k);
        struct mat shadow_rate = monitor_shadow(m, rates, k);
        mat_set(&shadow_rate, &forcing);
        if (m->linearise && !add_derivative(rates, m, y, k))
            return false;
    }
    return true;
}

/* The errors of samples do not add up, so they may pass the tolerance by MARGIN, unless what is
 * measured changes so fast that it might pass through zero within the step. */
static struct mag sample_allowance(struct monitor *m, const struct mat *first,
                                   const struct mat *last) {
    struct mag allowance = MAG_INFINITE;
    mat_set(&m->sum, last);
    mat_axpy(&m->sum, -1, first);
    for (enum measure which = 0; which < MEASURES; which++) {
        if (!monitor_counts(m, which) || !mag_is_regular(m->sizes[which]))
            continue;
        if (mag_lt(mag_scale(m->sizes[which], RAPID_CHANGE), monitor_measure(m, which, &m->sum)))
            return MAG_ZERO;
        const struct mag tolerated = mag_scale(m->sizes[which], m->tolerance);
        allowance = mag_min(allowance, mag_div(mag_scale(tolerated, MARGIN), m->allowed[which]));
    }
    return allowance;
}

static struct mag set_tolerances(void *context, const struct mat *before, const struct mat *after) {
    struct monitor *m = context;
    const struct mat first = monitor_state(m, before), last = monitor_state(m, after);
    for (enum measure which = 0; which < MEASURES; which++) {
        m->sizes[which] = mag_max(monitor_size(m, which, &first), monitor_size(m, which, &last));
        /* What need not be right itself needs no room for errors to add up. */
        const double tolerance =
            monitor_counts(m, which)
                ? m->tolerance
                : fmin(m->tolerance / SMALL_ERROR, SMALL_ERROR * SMALL_ERROR / WIDE_MARGIN);
        /* No step is short enough to get under the rounding. */
        m->allowed[which] = mag_max(mag_scale(m->sizes[which], tolerance), m->floor[which]);
    }
    return sample_allowance(m, &first, &last);
}

static struct mag error_ratio(void *context, const struct mat *estimate) {
    struct monitor *m = context;
    const struct mat state = monitor_state(m, estimate);
    struct mag worst = mag_is_finite(m->allowed[OF_STATE]) ? MAG_ZERO : MAG_INFINITE;
    for (enum measure which = 0; which < MEASURES; which++)
        if (limits_step(m, which) && mag_is_regular(m->allowed[which]))
            mag_raise(&worst, mag_div(monitor_measure(m, which, &state), m->allowed[which]));
    return worst;
}

struct ode_problem monitor_problem(struct monitor *m) {
    const struct ballmat *linear = m->coupled.rows > 0 ? &m->coupled : &m->dynamics->linear;
    return (struct ode_problem){
        m, linear, nonlinear, set_tolerances, error_ratio, &m->dynamics->motion->reached};
}
