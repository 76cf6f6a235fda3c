/* The clocks of the jumps. */
#include "sim/jumps.h"

#include <float.h>

/* Two times are the same if they differ by this share of their size. Each may come from a product
 * and a sum of numbers that were rounded on input. */
static const double SAME_TIME = 8 * DBL_EPSILON;

/* The times first + k interval, for k = 0, 1, …; there are none if the interval is 0. */
struct clock {
    double first, interval;
};

static struct clock sampling_clock(const struct feedback_loop *loop) {
    return (struct clock){loop->controller->control_from, loop->controller->period};
}

static struct clock noise_clock(const struct feedback_loop *loop) {
    return (struct clock){0, loop->at.noise ? ldexp(1, -loop->control.noise_level) : 0};
}

static struct clock filter_clock(const struct feedback_loop *loop) {
    return (struct clock){0, loop->plant->filter_interval};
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

static bool check_clock(struct clock clock, const char *what, const struct run_options *o,
                        double most_steps, struct error *err) {
    return clock.interval == 0 ||
           o->t_end - fmax(clock.first, o->t_start) <= most_steps * clock.interval ||
           FAIL_INPUT(err,
                      "%s at intervals of %.3g, so the run would pass the limit of %.0f steps; "
                      "shorten --time",
                      what, clock.interval, most_steps);
}

bool jumps_check(const struct run_options *o, const struct feedback_loop *loop, double most_steps,
                 struct error *err) {
    return check_clock(sampling_clock(loop), "the control is renewed", o, most_steps, err) &&
           check_clock(filter_clock(loop), "--cutoff acts", o, most_steps, err) &&
           check_clock(noise_clock(loop), "this estimator needs new noise", o, most_steps, err);
}

double jumps_next(const struct feedback_loop *loop, double t) {
    return fmin(next_tick(sampling_clock(loop), t),
                fmin(next_tick(noise_clock(loop), t), next_tick(filter_clock(loop), t)));
}

size_t jumps_queued(const struct layout *at, const struct controller *c, double t, size_t age) {
    const double last = last_tick((struct clock){c->control_from, c->period}, t);
    return layout_queued(at, (uint64_t)(last + (double)c->delay + 1) - age);
}

bool jumps_apply(struct mat *row, struct dynamics *d, double t, bool sample) {
    const struct feedback_loop *loop = d->loop;
    const bool filtered = loop->plant->filter_interval > 0 &&
                          (sample || ticks_at(filter_clock(loop), t)) &&
                          d->ops->filter(row, loop->plant, loop->at.size);
    const bool new_noise =
        ticks_at(noise_clock(loop), t) || (loop->at.noise && t == d->options->t_start);
    const bool held = ticks_at(sampling_clock(loop), t);
    if (new_noise)
        control_renew_noise(row, &d->control, loop->control.noise_level,
                            (uint64_t)last_tick(noise_clock(loop), t));
    for (size_t first = 0; held && first < row->cols; first += loop->at.size) {
        struct mat part = mat_view(row, 0, first, 1, loop->at.size);
        control_hold(&part, &d->control, (uint64_t)last_tick(sampling_clock(loop), t));
    }
    return filtered || new_noise || held;
}
