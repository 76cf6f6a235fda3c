/* The measures of error, and the shadow that follows the rounding errors of a run. */
#include "sheet/run/monitor.h"

#include "base/memory.h"
#include "base/random.h"

#include <stdlib.h>

/* The shadow is one sample of the rounding, and the real thing may be this much worse. */
enum { SAFETY_BITS = 4 };

/* The digits claimed leave a factor of 1000 over the tolerance. */
enum { SAMPLE_SLACK_BITS = 8 };

/* A quantity that changes by more than this share of itself in a step might pass through zero. */
static const double RAPID_CHANGE = 0.125;

/* The top wavenumbers hold more than rounding once they exceed this share of their shadow. */
static const double LIVE_TAIL = 0.25;

void monitor_refresh(struct monitor *m) {
    const struct dynamics *d = m->dynamics;
    uint64_t seed = 2;
    ballmat_clear(&m->scrambled);
    ballmat_init_set(&m->scrambled, d->controlled ? &d->loop->closed : &d->loop->open, d->prec);
    for (size_t k = 0; k < m->scrambled.count; k++) {
        struct mat entry = mat_view(&m->scrambled.values, 0, k, 1, 1);
        mat_scale(&entry, random_probe(&seed));
    }
}

/* Whether the sheet's rate has this component at all. */
static bool can_move(const struct dynamics *d, size_t k) {
    const size_t n = k / PER_MODE, modes = d->scenario->system.modes;
    const bool real = k % PER_MODE == X_RE || k % PER_MODE == Y_RE;
    if (n == 0)
        return real && actuation_has_terms(&d->actuators);
    return n <= modes || (real && d->scenario->nyquist == NYQUIST_KEEP);
}

void monitor_init(struct monitor *m, struct dynamics *d) {
    const struct scenario *s = d->scenario;
    const size_t size = d->loop->size, sheet = d->loop->sheet_size;
    uint64_t seed = 1;
    *m = (struct monitor){.dynamics = d, .size = size, .with_intensities = s->arith == ARITH_MPFR};
    /* In these cases the nonlinear terms include linear ones, which w must not miss. */
    m->full_shadow =
        !s->linear && (physics_fastest_rate(&s->system.physics, s->system.modes) > 0 ||
                       actuation_has_terms(&d->actuators) || sensing_has_terms(&d->sensors));
    m->height_weights = memory_alloc(2 * sheet, sizeof *m->height_weights);
    m->slope_weights = m->height_weights + sheet;
    m->actuation_weights = ballmat_column_sizes(&d->actuation_velocity);
    mat_init(&m->signs, 1, sheet, d->prec);
    for (size_t k = 0; k < sheet; k++) {
        const size_t n = k / PER_MODE;
        m->height_weights[k] = k % PER_MODE >= Y_RE ? MAG_ONE : MAG_ZERO;
        m->slope_weights[k] = mag_of_double((double)n);
        mat_set_d(&m->signs, 0, k, can_move(d, k) ? random_probe(&seed) : 0);
    }
    mat_init(&m->reading_signs, 1, d->sensors.correction.cols, d->prec);
    for (size_t k = 0; k < d->sensors.correction.cols; k++)
        mat_set_d(&m->reading_signs, 0, k, random_probe(&seed));
    mat_init(&m->noise, 1, size, d->prec);
    mat_init(&m->sum, 1, size, d->prec);
    mat_init(&m->nonlinear, 1, size, d->prec);
    mat_init(&m->image, 1, sheet, d->prec);
    monitor_refresh(m);
}

void monitor_clear(struct monitor *m) {
    free(m->height_weights);
    free(m->actuation_weights);
    ballmat_clear(&m->scrambled);
    MAT_CLEAR(&m->signs, &m->reading_signs, &m->noise, &m->sum, &m->nonlinear, &m->image);
}

static struct mat state_of(const struct monitor *m, const struct mat *y) {
    return mat_view(y, 0, 0, 1, m->size);
}

static struct mat shadow_of(const struct monitor *m, const struct mat *y) {
    return mat_view(y, 0, m->size, 1, m->size);
}

struct mag monitor_measure(struct monitor *m, enum measure which, const struct mat *state) {
    const struct dynamics *d = m->dynamics;
    const struct mat sheet = mat_view(state, 0, 0, 1, d->loop->sheet_size);
    if (which == OF_STATE)
        return mat_weighted_max(state, NULL);
    if (which == OF_HEIGHT)
        return mat_weighted_max(&sheet, m->height_weights);
    if (which == OF_INTENSITIES)
        return mat_weighted_max(state, actuation_sizes(&d->loop->actuation, &d->actuators));
    mat_zero(&m->image);
    ballmat_apply(&m->image, &d->actuation_velocity, state);
    return mat_weighted_max(&m->image, NULL);
}

struct mag monitor_tail(const struct monitor *m, const struct mat *state) {
    const size_t modes = m->dynamics->scenario->system.modes, count = (modes + 7) / 8;
    const struct mat tail = mat_view(state, 0, PER_MODE * (modes + 1 - count), 1, PER_MODE * count);
    return mat_weighted_max(&tail, NULL);
}

/* The rounding of the nonlinear terms, in units of the last place of 1. */
static void add_nonlinear_noise(struct monitor *m, const struct mat *state) {
    const struct dynamics *d = m->dynamics;
    const struct mat zeta = mat_view(state, 0, 0, 1, d->loop->sheet_size);
    /* Each coefficient stands for two wavenumbers, n and −n. */
    const struct mag size = mag_scale(mat_weighted_max(&zeta, NULL), 2);
    const struct mag slope = mag_scale(mat_weighted_max(&zeta, m->slope_weights), 2);
    struct mag level = physics_rounding_noise(&d->velocity.physics, &d->velocity.grid, size, slope);
    if (d->controlled && actuation_has_terms(&d->actuators))
        mag_raise(&level, monitor_measure(m, OF_INTENSITIES, state));
    if (mag_is_regular(level)) {
        struct mat sheet_noise = mat_view(&m->noise, 0, 0, 1, zeta.cols);
        mat_set_2exp(&m->image, &m->signs, (long)ceil(mag_bits_over(level, MAG_ONE)));
        mat_axpy(&sheet_noise, 1, &m->image);
    }
    if (sensing_has_terms(&d->sensors) && mag_is_regular(size)) {
        struct mat estimate_noise = mat_view(&m->noise, 0, zeta.cols, 1, zeta.cols);
        ballmat_apply(&estimate_noise, &d->sensors.correction, &m->reading_signs);
    }
}

void monitor_prepare(struct monitor *m, const struct mat *y) {
    const struct mat state = state_of(m, y), shadow = shadow_of(m, y);
    if (m->dynamics->controlled)
        actuation_terms_prepare(&m->dynamics->actuators, &state);
    mat_zero(&m->noise);
    ballmat_apply(&m->noise, &m->scrambled, &state);
    if (!m->dynamics->scenario->linear) {
        add_nonlinear_noise(m, &state);
        /* The nonlinear terms amplify the top wavenumbers most. While those hold no more than their
         * rounding, nothing has been amplified, and the second evaluation can be saved. */
        m->full_shadow = m->full_shadow || (mag_is_regular(monitor_tail(m, &shadow)) &&
                                            mag_lt(mag_scale(monitor_tail(m, &shadow), LIVE_TAIL),
                                                   monitor_tail(m, &state)));
    }
    mat_set_2exp(&m->noise, &m->noise, SHADOW_BITS - m->dynamics->prec);
}

static bool nonlinear(void *context, struct mat *out, const struct mat *y) {
    struct monitor *m = context;
    const struct mat state = state_of(m, y), shadow = shadow_of(m, y);
    struct mat state_rate = state_of(m, out), shadow_rate = shadow_of(m, out);
    if (!dynamics_nonlinear(&state_rate, m->dynamics, &state))
        return false;
    mat_set(&shadow_rate, &m->noise);
    if (m->full_shadow) {
        mat_set(&m->sum, &state);
        mat_axpy(&m->sum, 1, &shadow);
        if (!dynamics_nonlinear(&m->nonlinear, m->dynamics, &m->sum))
            return false;
        mat_axpy(&m->nonlinear, -1, &state_rate);
        mat_axpy(&shadow_rate, 1, &m->nonlinear);
    }
    return true;
}

static bool counts(const struct monitor *m, enum measure which) {
    return which < OF_ACTUATION ||
           (m->dynamics->controlled && (which == OF_ACTUATION || m->with_intensities));
}

/* A sample may pass the tolerance by SAMPLE_SLACK_BITS, unless what is measured changes so fast
 * that it might pass through zero within the step. */
static struct mag sample_allowance(struct monitor *m, const struct mat *first,
                                   const struct mat *last) {
    struct mag allowance = MAG_INFINITE;
    mat_set(&m->sum, last);
    mat_axpy(&m->sum, -1, first);
    for (enum measure which = 0; which < MEASURES; which++) {
        if (!counts(m, which) || !mag_is_regular(m->sizes[which]))
            continue;
        if (mag_lt(mag_scale(m->sizes[which], RAPID_CHANGE), monitor_measure(m, which, &m->sum)))
            return MAG_ZERO;
        const struct mag tolerated = mag_scale(m->sizes[which], m->dynamics->scenario->tolerance);
        allowance = mag_min(allowance,
                            mag_div(mag_mul_2exp(tolerated, SAMPLE_SLACK_BITS), m->allowed[which]));
    }
    return allowance;
}

static struct mag set_tolerances(void *context, const struct mat *before, const struct mat *after) {
    struct monitor *m = context;
    const struct mat first = state_of(m, before), last = state_of(m, after);
    const struct mat shadow = shadow_of(m, after);
    for (enum measure which = 0; which < MEASURES; which++) {
        m->sizes[which] =
            mag_max(monitor_measure(m, which, &first), monitor_measure(m, which, &last));
        m->rounding[which] =
            mag_mul_2exp(monitor_measure(m, which, &shadow), SAFETY_BITS - SHADOW_BITS);
        /* No step is short enough to get under the rounding. */
        m->allowed[which] = mag_max(mag_scale(m->sizes[which], m->dynamics->scenario->tolerance),
                                    m->rounding[which]);
    }
    return sample_allowance(m, &first, &last);
}

static struct mag error_ratio(void *context, const struct mat *estimate) {
    struct monitor *m = context;
    const struct mat state = state_of(m, estimate);
    struct mag worst = mag_is_finite(m->allowed[OF_STATE]) ? MAG_ZERO : MAG_INFINITE;
    for (enum measure which = 0; which < MEASURES; which++)
        if (counts(m, which) && mag_is_regular(m->allowed[which]))
            mag_raise(&worst, mag_div(monitor_measure(m, which, &state), m->allowed[which]));
    return worst;
}

struct ode_problem monitor_problem(struct monitor *m) {
    return (struct ode_problem){m, &m->dynamics->linear, nonlinear, set_tolerances, error_ratio};
}

struct mag monitor_rounding(const struct monitor *m) {
    struct mag worst = MAG_ZERO;
    for (enum measure which = 0; which < MEASURES; which++)
        if (counts(m, which) && mag_is_regular(m->sizes[which]))
            mag_raise(&worst, mag_div(m->rounding[which], m->sizes[which]));
    return worst;
}
