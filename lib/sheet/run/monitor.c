#include "sheet/run/monitor.h"

#include "base/memory.h"
#include "base/random.h"

#include <stdlib.h>

/* The shadow is one sample of the rounding, and the real thing may be this much worse. */
enum { SAFETY_BITS = 4 };

/* The digits claimed leave a factor of 1000 over the tolerance. */
enum { SAMPLE_SLACK_BITS = 8 };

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
    const size_t n = k / PER_MODE, modes = d->scenario->design.modes;
    const bool real = k % PER_MODE == X_RE || k % PER_MODE == Y_RE;
    if (n == 0)
        return real && d->strengths.rows > 0;
    return n <= modes || (real && d->scenario->nyquist == NYQUIST_KEEP);
}

void monitor_init(struct monitor *m, struct dynamics *d) {
    const struct scenario *s = d->scenario;
    const size_t size = d->loop->size, sheet = d->loop->sheet_size;
    uint64_t seed = 1;
    *m = (struct monitor){.dynamics = d, .size = size, .with_intensities = s->arith == ARITH_MPFR};
    /* In these the nonlinear terms hold linear ones too. */
    m->full_shadow =
        !s->linear && (design_blob(&s->design) || d->strengths.rows > 0 || d->correction.rows > 0);
    m->height_weights = memory_alloc(2 * sheet, sizeof(double));
    m->slope_weights = m->height_weights + sheet;
    m->actuation_weights = ballmat_column_sizes(&d->actuation);
    mat_init(&m->signs, 1, sheet, d->prec);
    for (size_t k = 0; k < sheet; k++) {
        const size_t n = k / PER_MODE;
        m->height_weights[k] = k % PER_MODE >= Y_RE ? 0 : -INFINITY;
        m->slope_weights[k] = log2((double)n);
        mat_set_d(&m->signs, 0, k, can_move(d, k) ? random_probe(&seed) : 0);
    }
    mat_init(&m->reading_signs, 1, d->correction.cols, d->prec);
    for (size_t k = 0; k < d->correction.cols; k++)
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

double monitor_measure(struct monitor *m, enum measure which, const struct mat *state) {
    const struct dynamics *d = m->dynamics;
    const struct mat sheet = mat_view(state, 0, 0, 1, d->loop->sheet_size);
    if (which == OF_STATE)
        return mat_weighted_max(state, NULL).log2;
    if (which == OF_HEIGHT)
        return mat_weighted_max(&sheet, m->height_weights).log2;
    if (which == OF_INTENSITIES)
        return mat_weighted_max(state, d->loop->gain_sizes).log2;
    mat_zero(&m->image);
    ballmat_apply(&m->image, &d->actuation, state);
    return mat_weighted_max(&m->image, NULL).log2;
}

double monitor_tail(const struct monitor *m, const struct mat *state) {
    const size_t modes = m->dynamics->scenario->design.modes, count = (modes + 7) / 8;
    const struct mat tail = mat_view(state, 0, PER_MODE * (modes + 1 - count), 1, PER_MODE * count);
    return mat_weighted_max(&tail, NULL).log2;
}

/* The rounding of the nonlinear terms, in units of the last place of 1. */
static void add_nonlinear_noise(struct monitor *m, const struct mat *state) {
    const struct dynamics *d = m->dynamics;
    const struct mat zeta = mat_view(state, 0, 0, 1, d->loop->sheet_size);
    const double size = mat_weighted_max(&zeta, NULL).log2 + 1;
    double level =
        velocity_noise(&d->velocity, size, mat_weighted_max(&zeta, m->slope_weights).log2 + 1);
    if (d->controlled && d->strengths.rows > 0)
        level = fmax(level, monitor_measure(m, OF_INTENSITIES, state));
    if (isfinite(level)) {
        struct mat sheet_noise = mat_view(&m->noise, 0, 0, 1, zeta.cols);
        mat_set_2exp(&m->image, &m->signs, (long)ceil(level));
        mat_axpy(&sheet_noise, 1, &m->image);
    }
    if (d->correction.rows > 0 && isfinite(size)) {
        struct mat estimate_noise = mat_view(&m->noise, 0, zeta.cols, 1, zeta.cols);
        ballmat_apply(&estimate_noise, &d->correction, &m->reading_signs);
    }
}

void monitor_prepare(struct monitor *m, const struct mat *y) {
    const struct mat state = state_of(m, y), shadow = shadow_of(m, y);
    mat_zero(&m->noise);
    ballmat_apply(&m->noise, &m->scrambled, &state);
    if (!m->dynamics->scenario->linear) {
        add_nonlinear_noise(m, &state);
        /* The nonlinear terms amplify the top wavenumbers most. While those hold no more than their
         * rounding, nothing has been amplified, and the second evaluation can be saved. */
        m->full_shadow = m->full_shadow || (isfinite(monitor_tail(m, &shadow)) &&
                                            monitor_tail(m, &state) > monitor_tail(m, &shadow) - 2);
    }
    mat_set_2exp(&m->noise, &m->noise, SHADOW_BITS - m->dynamics->prec);
}

static bool rate(void *context, struct mat *out, const struct mat *y) {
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
    ballmat_apply(&state_rate, &m->dynamics->linear, &state);
    ballmat_apply(&shadow_rate, &m->dynamics->linear, &shadow);
    return true;
}

static bool counts(const struct monitor *m, enum measure which) {
    return which < OF_ACTUATION ||
           (m->dynamics->controlled && (which == OF_ACTUATION || m->with_intensities));
}

/* A sample may pass the tolerance by SAMPLE_SLACK_BITS, unless what is measured changes so fast
 * that it might pass through zero within the step. */
static double sample_allowance(struct monitor *m, const struct mat *first, const struct mat *last) {
    double allowance = INFINITY;
    mat_set(&m->sum, last);
    mat_axpy(&m->sum, -1, first);
    for (enum measure which = 0; which < MEASURES; which++) {
        if (!counts(m, which) || !isfinite(m->sizes[which]))
            continue;
        if (monitor_measure(m, which, &m->sum) > m->sizes[which] - 3)
            return -INFINITY;
        const double tolerated = m->sizes[which] + log2(m->dynamics->scenario->tolerance);
        allowance = fmin(allowance, tolerated + SAMPLE_SLACK_BITS - m->allowed[which]);
    }
    return allowance;
}

static double trial(void *context, const struct mat *before, const struct mat *after) {
    struct monitor *m = context;
    const struct mat first = state_of(m, before), last = state_of(m, after);
    const struct mat shadow = shadow_of(m, after);
    for (enum measure which = 0; which < MEASURES; which++) {
        m->sizes[which] = fmax(monitor_measure(m, which, &first), monitor_measure(m, which, &last));
        m->rounding[which] = monitor_measure(m, which, &shadow) + SAFETY_BITS - SHADOW_BITS;
        /* No step is short enough to get under the rounding. */
        m->allowed[which] =
            fmax(m->sizes[which] + log2(m->dynamics->scenario->tolerance), m->rounding[which]);
    }
    return sample_allowance(m, &first, &last);
}

static double error(void *context, const struct mat *estimate) {
    struct monitor *m = context;
    const struct mat state = state_of(m, estimate);
    double worst = m->allowed[OF_STATE] == INFINITY ? INFINITY : -INFINITY;
    for (enum measure which = 0; which < MEASURES; which++)
        if (counts(m, which) && isfinite(m->allowed[which]))
            worst = fmax(worst, monitor_measure(m, which, &state) - m->allowed[which]);
    return worst;
}

struct ode_system monitor_system(struct monitor *m) {
    return (struct ode_system){m, rate, trial, error};
}

double monitor_rounding(const struct monitor *m) {
    double worst = -INFINITY;
    for (enum measure which = 0; which < MEASURES; which++)
        if (counts(m, which) && isfinite(m->sizes[which]))
            worst = fmax(worst, m->rounding[which] - m->sizes[which]);
    return worst;
}
