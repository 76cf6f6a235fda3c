/* Takes the steps of a run, and keeps its samples with their errors. */
#include "sim/integrate.h"

#include "arith/number/number.h"
#include "base/memory.h"
#include "base/report.h"
#include "sim/jumps.h"
#include "sim/limit.h"
#include "sim/pace.h"

#include <stdio.h>
#include <stdlib.h>

/* A run that would take more steps than this is refused, since it would take hours. */
enum { MOST_STEPS = 100000000 };

/* The bytes of text that a number of a sample takes. */
enum { TEXT_BYTES = 30 };

/* The steps have collapsed if they fall below the first share of the loop's shortest time scale.
 * Below the second the motion is so fast that a minute shift in time is a large error in the state,
 * which casts no doubt on the collapse. */
static const double SHORTEST_STEP = 1e-4, COLLAPSING_STEP = 3e-3;

/* A dense output errs by up to this many times the estimate at the end of its step. */
enum { INTERPOLATION_ERROR = MARGIN * WIDE_MARGIN };

/* Below this steepness the nonlinear terms change the decay of errors by too little to matter. Nor
 * do they matter while the error stays WIDE_MARGIN below its limit and does not grow. */
static const double GENTLE = 1.0 / 16;

/* The absolute errors of a row, by shadow and by measure. */
struct errors {
    struct mag of[ERROR_SOURCES][MEASURES];
};

struct pass {
    const struct run_options *o;
    const struct pass_plan *plan;
    struct trajectory *run;
    struct pass_result *result;
    struct dynamics dynamics;
    struct monitor monitor;
    struct pace pace;
    struct errors before, now;               /* at the two ends of the last step */
    struct mag local[MEASURES];              /* the error estimate of that step */
    struct mag beyond_linear[ERROR_SOURCES]; /* the largest relative error past LARGE_ERROR */
    bool near_limit;  /* the error has come within WIDE_MARGIN of its limit */
    struct mag speed; /* of the state in the last step */
    bool collapsing;  /* the last step was shorter than COLLAPSING_STEP */
};

static struct mag relative(struct mag error, struct mag size) {
    return mag_is_regular(size) ? mag_div(error, size) : MAG_ZERO;
}

/* An error grows or decays about exponentially within a step. */
static struct mag interpolate(struct mag before, struct mag after, double share) {
    if (!mag_is_regular(before) || !mag_is_regular(after))
        return share > 0 ? after : before;
    return mag_mul_2exp(before, share * mag_bits_over(after, before));
}

/* `share` is the part of the last step that lies before the sample. */
static void judge_sample(struct sample_quality *q, struct pass *p, const struct mat *state,
                         double share) {
    struct monitor *m = &p->monitor;
    const struct mat reached = dynamics_reached(&p->dynamics, *state);
    struct mag sizes[MEASURES];
    for (enum measure which = 0; which < MEASURES; which++)
        sizes[which] = monitor_size(m, which, state);
    q->cancellation =
        mag_max(relative(sizes[OF_STATE], sizes[OF_ENERGY]),
                relative(mat_weighted_max(&reached, m->actuation_weights), sizes[OF_ACTUATION]));
    const struct mag limit = mag_of_double(p->run->loop.controller->limit);
    mag_raise(&q->cancellation, relative(sizes[OF_INTENSITIES], limit));
    for (size_t k = 0; k < ERROR_SOURCES; k++) {
        q->state_error[k] = q->measure_error[k] = MAG_ZERO;
        for (enum measure which = 0; k < m->shadows && which < MEASURES; which++) {
            struct mag error = interpolate(p->before.of[k][which], p->now.of[k][which], share);
            if (k == FROM_STEPS || m->shadows == 1)
                error =
                    mag_add(error, mag_scale(p->local[which], share < 1 ? INTERPOLATION_ERROR : 1));
            mag_raise(&error, mag_mul(sizes[which], p->beyond_linear[k]));
            if (which == OF_STATE)
                q->state_error[k] = relative(error, sizes[which]);
            if (monitor_counts(m, which))
                mag_raise(&q->measure_error[k], relative(error, sizes[which]));
        }
    }
    if (share < 1)
        mag_raise(&q->measure_error[m->shadows > 1 ? FROM_STEPS : 0],
                  mag_of_double(MARGIN * m->tolerance));
}

static void check_limit(struct pass *p, size_t shadow, struct mag error, struct mag limit) {
    if (mag_lt(limit, error))
        p->result->excess[shadow] = fmax(p->result->excess[shadow], mag_bits_over(error, limit));
}

/* The block t has decimal times, from which those of the samples differ by their rounding. Fast
 * motion over a long time makes that count. */
static void count_rounding_of_time(struct sample_quality *q, const struct pass *p, double t) {
    char printed[32];
    snprintf(printed, sizeof printed, "%.*e", FAST_DIGITS - 1, t);
    const struct mag error =
        mag_of_double((double)fabsl(strtold(printed, NULL) - t) * dynamics_live_rate(&p->dynamics));
    const size_t shadow = p->monitor.shadows == 1 ? 0 : FROM_STEPS;
    q->state_error[shadow] = mag_add(q->state_error[shadow], error);
    q->measure_error[shadow] = mag_add(q->measure_error[shadow], error);
}

static void take_samples(struct pass *p) {
    struct trajectory *run = p->run;
    struct stepper *stepper = p->pace.stepper;
    for (; run->count < run->samples.rows; run->count++) {
        const double t = run_sample_time(p->o, run->count);
        if (t > stepper->t)
            break;
        struct mat row = mat_row(&run->samples, run->count);
        struct sample_quality *q = &run->quality[run->count];
        struct mat reached = dynamics_reached(&p->dynamics, row);
        stepper_sample(&reached, stepper, t);
        jumps_apply(&row, &p->dynamics, t, true);
        judge_sample(q, p, &row,
                     t < stepper->t ? (t - stepper->t_before) / (stepper->t - stepper->t_before)
                                    : 1);
        count_rounding_of_time(q, p, t);
        check_limit(p, 0, q->measure_error[0], p->plan->sample_limit);
    }
}

static bool leaves_double_range(struct pass *p) {
    const struct mat state = monitor_state(&p->monitor, &p->pace.stepper->y);
    const double range = fmin(DOUBLE_RANGE_BITS, (double)(DOUBLE_DEPTH_BITS - p->run->bits));
    for (enum measure which = 0; which < OF_INTENSITIES; which++) {
        const struct mag size = monitor_size(&p->monitor, which, &state);
        /* One step of a linear run may go from well within the range to an underflow. */
        if (mag_is_zero(size)
                ? loop_is_linear(&p->run->loop) && mag_is_regular(p->monitor.sizes[which])
                : fabs(mag_bits_over(size, MAG_ONE)) > range)
            return true;
    }
    return false;
}

static void measure_errors(struct pass *p) {
    p->before = p->now;
    for (size_t k = 0; k < p->monitor.shadows; k++)
        for (enum measure which = 0; which < MEASURES; which++)
            p->now.of[k][which] = monitor_error(&p->monitor, which, &p->pace.stepper->y, k);
}

static void review_shadow(struct pass *p, size_t k) {
    struct monitor *m = &p->monitor;
    const struct plant *plant = p->run->loop.plant;
    struct mag worst = MAG_ZERO, *final = &p->result->final_error[k];
    for (enum measure which = 0; which < MEASURES; which++)
        if (monitor_counts(m, which))
            mag_raise(&worst, relative(p->now.of[k][which], m->sizes[which]));
    check_limit(p, k, worst, p->plan->limits[k]);
    p->near_limit =
        p->near_limit || mag_lt(mag_scale(p->plan->sample_limit, 1.0 / WIDE_MARGIN), worst);
    *final = relative(p->now.of[k][OF_STATE], m->sizes[OF_STATE]);
    if (!plant->ops->review)
        return;
    const struct mat shadow = monitor_shadow(m, &p->pace.stepper->y, k);
    const struct mat of_x = layout_part(&p->run->loop.at, &shadow, 0);
    const struct mag slope = mat_weighted_max(&of_x, plant->slope_weights);
    /* Once an error has outgrown its linearisation, the decay of its shadow shows nothing. */
    if (mag_lt(mag_of_double(LARGE_ERROR), mag_min(*final, slope)))
        mag_raise(&p->beyond_linear[k], *final);
    if (plant->can_fold) {
        mag_raise(final, slope);
        if (k == 0)
            check_limit(p, k, slope, mag_of_double(SMALL_ERROR));
    }
}

static void review_errors(struct pass *p) {
    const struct stepper *stepper = p->pace.stepper;
    struct monitor *m = &p->monitor;
    const struct mat error = monitor_state(m, stepper->method->error_estimate(stepper));
    measure_errors(p);
    for (enum measure which = 0; which < MEASURES; which++)
        p->local[which] = monitor_measure(m, which, &error);
    struct mag in_intensities = mag_scale(p->local[OF_INTENSITIES], INTERPOLATION_ERROR);
    p->speed =
        mag_scale(monitor_distance(m, &stepper->y_before, &stepper->y), 1 / p->pace.last_step);
    for (size_t k = 0; k < m->shadows; k++) {
        p->result->final_shift[k] = mag_to_double(mag_div(p->now.of[k][OF_STATE], p->speed));
        if (!p->collapsing)
            review_shadow(p, k);
        in_intensities = mag_add(in_intensities, p->now.of[k][OF_INTENSITIES]);
    }
    if (p->dynamics.controlled)
        mag_raise(&p->run->intensity_error.about, in_intensities);
    p->result->out_of_range = mat_is_double(&stepper->y) && leaves_double_range(p);
}

static void review_plant(struct pass *p) {
    const struct stepper *stepper = p->pace.stepper;
    const struct mat shadow = monitor_shadow(&p->monitor, &stepper->y, 0);
    const struct mat x = layout_part(&p->run->loop.at, &stepper->y, 0),
                     error = layout_part(&p->run->loop.at, &shadow, 0);
    struct motion *motion = p->dynamics.motion;
    const size_t live_before = motion->live;
    if (p->dynamics.ops->review)
        p->dynamics.ops->review(motion, &x, p->monitor.shadows ? &error : NULL, stepper->t);
    if (motion->live > live_before)
        monitor_refresh(&p->monitor);
}

/* Whether the nonlinear terms can change the growth of errors by enough to be worth following. */
static bool terms_amplify_errors(const struct pass *p) {
    const struct dynamics *d = &p->dynamics;
    if (loop_commands(d->loop) || loop_senses(d->loop) || d->motion->terms_rate > 0)
        return true; /* these include linear terms */
    const double exponent = d->controlled && d->unchecked_growth == 0 && !p->near_limit
                                ? 1
                                : fmax(1, dynamics_live_rate(d) * p->o->t_end);
    return d->motion->steepness * exponent > GENTLE;
}

static bool has_ended(const struct pass *p) {
    return p->dynamics.motion->ending.outcome != NULL;
}

/* At a blow-up the last sample is the latest state that has the accuracy of a sample. It takes the
 * place of the next one that was due. */
static void keep_last_state(struct pass *p) {
    struct trajectory *run = p->run;
    const double t = p->pace.stepper->t;
    const bool ended = has_ended(p);
    if (run->count == run->samples.rows || run_sample_time(p->o, run->count - 1) == t ||
        (!ended && p->pace.last_step * p->dynamics.fastest_rate > 1))
        return;
    const struct mat state = monitor_state(&p->monitor, &p->pace.stepper->y);
    struct sample_quality q;
    judge_sample(&q, p, &state, 1);
    struct mag error = error_total(q.measure_error);
    if (ended && !p->collapsing && p->plan->keeps_ending) {
        if (!p->plan->by_source)
            check_limit(p, 0, error, p->plan->sample_limit);
        error = p->plan->by_source
                    ? mag_add(q.measure_error[FROM_ROUNDING], q.measure_error[FROM_INPUT])
                    : MAG_ZERO;
    }
    if (mag_lt(p->plan->sample_limit, mag_scale(error, 2))) /* so that each source has its share */
        return;
    struct mat row = mat_row(&run->samples, run->count);
    mat_set(&row, &state);
    jumps_apply(&row, &p->dynamics, t, false);
    run->quality[run->count] = q;
    run->t_last = t;
}

/* A plant that cannot end a run can only have overflowed. */
static void end_in_collapse(struct pass *p) {
    const struct dynamics *d = &p->dynamics;
    p->result->out_of_range = !d->ops->collapse;
    if (d->ops->collapse)
        d->ops->collapse(d->motion,
                         mag_lt(mag_scale(p->monitor.sizes[OF_STATE], d->fastest_rate), p->speed));
}

static void show_progress(const struct pass *p) {
    const char *description = p->run->loop.plant->description;
    if (description)
        report_progress("t = %.4g of %g, %s", p->pace.stepper->t, p->o->t_end, description);
    else
        report_progress("t = %.4g of %g, at %ld bits", p->pace.stepper->t, p->o->t_end,
                        p->dynamics.prec.rate);
}

static void advance(struct pass *p) {
    struct dynamics *d = &p->dynamics;
    const struct controller *c = d->loop->controller;
    const double t = p->pace.stepper->t;
    const bool waiting = c->feedback != FEEDBACK_NONE && !d->controlled, can_end = d->ops->review;
    if (waiting && t >= c->control_from) {
        dynamics_set_control(d, true);
        monitor_refresh(&p->monitor);
        pace_restart(&p->pace);
        return;
    }
    const struct mat state = monitor_state(&p->monitor, &p->pace.stepper->y);
    const bool jumped = jumps_apply(&p->pace.stepper->y, d, t, false);
    if (limit_settle(d, &state) || jumped)
        pace_note_jump(&p->pace);
    const double t_sample =
        p->pace.stepper->method->sample ? p->o->t_end : run_sample_time(p->o, p->run->count);
    const double t_stop =
        fmin(fmin(jumps_next(d->loop, t), t_sample), waiting ? c->control_from : INFINITY);
    p->monitor.linearise = terms_amplify_errors(p);
    if (!pace_step(&p->pace, t_stop, p->run->count,
                   can_end ? SHORTEST_STEP / d->fastest_rate : 0)) {
        end_in_collapse(p);
        return;
    }
    p->run->steps++;
    show_progress(p);
    p->collapsing = can_end && p->pace.stepper->t < t_stop && !p->pace.met_kink &&
                    p->pace.last_step * d->fastest_rate < COLLAPSING_STEP;
    review_errors(p);
    take_samples(p);
    review_plant(p);
    if (can_end)
        keep_last_state(p);
}

static void start(struct pass *p) {
    struct trajectory *run = p->run;
    mat_init(&run->samples, (size_t)p->o->samples + 1, run->loop.at.size, p->plan->prec.state);
    run->quality = memory_alloc(run->samples.rows, sizeof *run->quality);
    run->bits = p->plan->prec.rate;
    run->intensity_error =
        p->o->earlier.digits.claimed ? p->o->earlier.intensity_error : (struct estimate){MAG_ZERO};
    p->speed = MAG_ZERO;
    for (size_t k = 0; k < ERROR_SOURCES; k++)
        p->result->final_error[k] = p->beyond_linear[k] = MAG_ZERO;
    for (enum measure which = 0; which < MEASURES; which++)
        p->local[which] = MAG_ZERO;
    dynamics_init(&p->dynamics, p->o, &run->loop, p->plan->prec);
    monitor_init(&p->monitor, &p->dynamics, p->plan->tolerance,
                 p->plan->unwatched   ? 0
                 : p->plan->by_source ? ERROR_SOURCES
                                      : 1);
    p->monitor.rounding_with_steps = p->plan->rounding_with_steps;
    pace_init(&p->pace, &p->monitor);
    measure_errors(p);
    take_samples(p);
    review_plant(p);
}

static bool goes_on(const struct pass *p) {
    for (size_t k = 0; k < ERROR_SOURCES; k++)
        if (p->result->excess[k] > 0)
            return false;
    return !p->result->out_of_range && !has_ended(p) && p->pace.stepper->t < p->o->t_end;
}

bool integrate(struct trajectory *run, struct pass_result *result, const struct pass_plan *plan,
               struct error *err) {
    const struct run_options *o = run->options;
    const double numbers = (double)(o->samples + 1) * (double)run->loop.at.size;
    if (!memory_check(numbers * (mat_entry_bytes(plan->prec.state) + TEXT_BYTES), "the samples",
                      err) ||
        !jumps_check(o, &run->loop, MOST_STEPS, err))
        return false;
    struct pass p = {.o = o, .plan = plan, .run = run, .result = result};
    bool ok = true;
    *result = (struct pass_result){0};
    start(&p);
    while (ok && goes_on(&p)) {
        advance(&p);
        ok = !goes_on(&p) || (double)run->steps + pace_fewest_steps(&p.pace) < MOST_STEPS ||
             FAIL_INPUT(err, "with rates up to %.3g, the run would pass the limit of %d steps",
                        p.dynamics.fastest_rate, MOST_STEPS);
    }
    run->t_end = p.pace.stepper->t;
    run->reached = dynamics_reached(&p.dynamics, run->samples).cols;
    run->ending = p.dynamics.motion->ending;
    const struct estimate *own = p.dynamics.motion->own_error;
    run->own_error = own ? *own : (struct estimate){MAG_ZERO};
    if (p.dynamics.motion->warning)
        snprintf(run->warning, sizeof run->warning, "%s", p.dynamics.motion->warning);
    if (run->ending.outcome && run->t_last > run_sample_time(o, run->count - 1))
        run->count++;
    else
        run->t_last = run->t_end;
    pace_clear(&p.pace);
    monitor_clear(&p.monitor);
    dynamics_clear(&p.dynamics);
    return ok;
}
