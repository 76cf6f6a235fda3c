/* Samples the state once in each period of a held control, renews the sensors' noise, and applies
 * Krasny's filter. */
#include "plants/sheet/loop/jumps.h"

#include "base/brownian.h"
#include "plants/sheet/loop/cutoff.h"

#include <float.h>

/* Two times are the same if they differ by this share of their size. Each may come from a product
 * and a sum of numbers that were rounded on input. */
static const double SAME_TIME = 8 * DBL_EPSILON;

/* The times first + k interval, for k = 0, 1, …; there are none if the interval is 0. */
struct clock {
    double first, interval;
};

static struct clock sampling_clock(const struct jumps *j) {
    return (struct clock){j->scenario->control_from, j->scenario->period};
}

static struct clock noise_clock(const struct jumps *j) {
    return (struct clock){0, j->layout.noise ? ldexp(1, -j->noise_level) : 0};
}

static struct clock filter_clock(const struct jumps *j) {
    return (struct clock){0, cutoff_interval(j->scenario)};
}

/* The k of the last tick at or before t, which is −1 if there has been none. */
static double last_tick(struct clock clock, double t) {
    return fmax(-1, floor((t + SAME_TIME * t - clock.first) / clock.interval));
}

static double next_tick(struct clock clock, double t) {
    return clock.interval > 0 ? clock.first + (last_tick(clock, t) + 1) * clock.interval : INFINITY;
}

static bool ticks_at(struct clock clock, double t) {
    if (clock.interval == 0 || last_tick(clock, t) < 0)
        return false;
    return t - (clock.first + last_tick(clock, t) * clock.interval) <= SAME_TIME * t;
}

bool jumps_check(const struct scenario *s, const struct feedback_loop *loop, double most_steps,
                 struct error *err) {
    if (s->period > 0 && s->time - fmax(s->control_from, s->t_start) > most_steps * s->period)
        return FAIL_INPUT(err,
                          "with a period of %g, the run would pass the limit of %.0f steps; "
                          "shorten --time",
                          s->period, most_steps);
    if (scenario_has_cutoff(s) && s->time - s->t_start > most_steps * cutoff_interval(s))
        return FAIL_INPUT(err,
                          "--cutoff acts at intervals of %.3g, so the run would pass the limit of "
                          "%.0f steps; shorten --time",
                          cutoff_interval(s), most_steps);
    const double interval = ldexp(1, -loop->sensing.noise_level);
    return !scenario_has_noise(s) || s->time - s->t_start <= most_steps * interval ||
           FAIL_INPUT(err,
                      "this estimator needs new noise at intervals of %.3g, so the run would pass "
                      "the limit of %.0f steps; shorten --time",
                      interval, most_steps);
}

void jumps_init(struct jumps *j, const struct scenario *s, const struct feedback_loop *loop,
                mpfr_prec_t prec) {
    *j = (struct jumps){s, layout_of(s), loop->sensing.noise_level};
    if (!j->layout.noise)
        return;
    ballmat_init_set(&j->noise_gain, &loop->sensing.noise_gain, prec);
    mat_init(&j->noise, 1, j->noise_gain.cols, prec);
}

void jumps_clear(struct jumps *j) {
    ballmat_clear(&j->noise_gain);
    mat_clear(&j->noise);
}

double jumps_next(const struct jumps *j, double t) {
    return fmin(next_tick(sampling_clock(j), t),
                fmin(next_tick(noise_clock(j), t), next_tick(filter_clock(j), t)));
}

bool jumps_apply_filter(struct mat *row, const struct jumps *j, double t) {
    return ticks_at(filter_clock(j), t) && cutoff_apply(row, j->scenario);
}

/* White noise is the derivative of Brownian motion. Each reading gets its mean over the interval.
 */
static void renew_noise(struct mat *state, struct jumps *j, double t) {
    const uint64_t index = (uint64_t)last_tick(noise_clock(j), t);
    struct mat forcing = layout_part(&j->layout, state, j->layout.noise);
    for (size_t k = 0; k < j->noise.cols; k++) {
        const double increment =
            brownian_increment((uint64_t)j->scenario->seed, k, j->noise_level, index);
        mat_set_d(&j->noise, 0, k, ldexp(increment, j->noise_level));
    }
    mat_zero(&forcing);
    ballmat_apply(&forcing, &j->noise_gain, &j->noise);
}

void jumps_apply_to_error(struct mat *error, const struct jumps *j, double t) {
    if (!ticks_at(sampling_clock(j), t))
        return;
    const struct mat observed = layout_part(&j->layout, error, j->layout.estimate);
    struct mat held = layout_part(&j->layout, error, j->layout.held);
    mat_set(&held, &observed);
}

bool jumps_apply(struct mat *state, struct jumps *j, double t) {
    const bool new_noise =
        ticks_at(noise_clock(j), t) || (j->layout.noise && t == j->scenario->t_start);
    if (new_noise)
        renew_noise(state, j, t);
    jumps_apply_to_error(state, j, t);
    return new_noise || ticks_at(sampling_clock(j), t);
}
