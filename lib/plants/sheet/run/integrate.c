/* Takes the steps of a run, and keeps its samples with their errors. */
#include "plants/sheet/run/integrate.h"

#include "arith/number/number.h"
#include "base/memory.h"
#include "base/report.h"
#include "plants/sheet/loop/cutoff.h"
#include "plants/sheet/loop/jumps.h"
#include "plants/sheet/run/pace.h"
#include "plants/sheet/run/shape.h"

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
static const double INTERPOLATION_ERROR = 32;

/* An error that is small beside the sheet may still be steep enough to fold it, if it lies in the
 * top wavenumbers. Below this slope in each of them, their sum is far from doing so. */
static const double MOST_ERROR_SLOPE = 1e-3;

/* Below this slope the nonlinear terms change the decay of errors by too little to matter. */
static const double GENTLE_SLOPE = 1.0 / 16;

/* Nor do they matter while the error stays this far below its limit and does not grow. */
static const double SMALL_ERROR = 1.0 / 8;

/* The shadows obey linearised equations. Those miss about this share of an error that is this large
 * both beside the state and in its slope, and beyond it they are not to be trusted. */
static const double MOST_LINEAR_ERROR = 0.05;

/* A state with this much to spare is within the share of every source of error. */
static const double SPARE_FACTOR = 2;

/* The absolute errors of a row, by shadow and by measure. */
struct errors {
    struct mag of[ERROR_SOURCES][MEASURES];
};

struct pass {
    const struct scenario *s;
    const struct pass_plan *plan;
    struct trajectory *run;
    struct pass_result *result;
    struct dynamics dynamics;
    struct monitor monitor;
    struct shape_watch shape;
    struct pace pace;
    struct jumps jumps;
    struct errors before, now;               /* at the two ends of the last step */
    struct mag local[MEASURES];              /* the error estimate of that step */
    struct mag beyond_linear[ERROR_SOURCES]; /* the largest relative error past MOST_LINEAR_ERROR */
    bool near_limit;                         /* the error has left SMALL_ERROR behind */
    struct mag speed;                        /* of the state in the last step */
    bool collapsing;                         /* the last step was shorter than COLLAPSING_STEP */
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
    struct mag sizes[MEASURES];
    for (enum measure which = 0; which < MEASURES; which++)
        sizes[which] = monitor_measure(m, which, state);
    q->cancellation =
        mag_max(relative(sizes[OF_STATE], sizes[OF_HEIGHT]),
                relative(mat_weighted_max(state, m->actuation_weights), sizes[OF_ACTUATION]));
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
                  mag_of_double(ldexp(m->tolerance, SAMPLE_SLACK_BITS)));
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
        const double t = scenario_sample_time(p->s, run->count);
        if (t > stepper->t)
            break;
        struct mat row = mat_row(&run->samples, run->count);
        struct sample_quality *q = &run->quality[run->count];
        stepper->method->sample(&row, stepper, t);
        cutoff_apply(&row, p->s);
        jumps_apply(&row, &p->jumps, t);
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
        const struct mag size = monitor_measure(&p->monitor, which, &state);
        /* One step of a linear run may go from well within the range to an underflow. */
        if (mag_is_zero(size) ? p->s->linear && mag_is_regular(p->monitor.sizes[which])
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
    const struct velocity *v = &p->dynamics.velocity;
    struct mag worst = MAG_ZERO, *final = &p->result->final_error[k];
    for (enum measure which = 0; which < MEASURES; which++)
        if (monitor_counts(m, which))
            mag_raise(&worst, relative(p->now.of[k][which], m->sizes[which]));
    check_limit(p, k, worst, p->plan->limits[k]);
    p->near_limit = p->near_limit || mag_lt(mag_scale(p->plan->sample_limit, SMALL_ERROR), worst);
    *final = relative(p->now.of[k][OF_STATE], m->sizes[OF_STATE]);
    if (p->s->linear)
        return;
    const struct mat shadow = monitor_shadow(m, &p->pace.stepper->y, k);
    const struct mat of_sheet = mat_view(&shadow, 0, 0, 1, p->run->loop.sheet_size);
    const struct mag slope = mat_weighted_max(&of_sheet, v->grid.wavenumbers);
    if (mag_lt(mag_of_double(MOST_LINEAR_ERROR), mag_min(*final, slope)))
        mag_raise(&p->beyond_linear[k], *final);
    if (physics_self_induction(&v->physics)->singular_at_fold) {
        mag_raise(final, slope);
        if (k == 0)
            check_limit(p, k, slope, mag_of_double(MOST_ERROR_SLOPE));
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

static void review_sheet(struct pass *p) {
    const struct stepper *stepper = p->pace.stepper;
    const struct mat state = monitor_state(&p->monitor, &stepper->y);
    const struct mat shadow = monitor_shadow(&p->monitor, &stepper->y, 0);
    const size_t live_before = p->dynamics.live.modes;
    if (p->s->linear)
        return;
    live_update(&p->dynamics.live, &state);
    if (p->dynamics.live.modes > live_before)
        monitor_refresh(&p->monitor);
    shape_review(&p->shape, p->run, &p->dynamics, &state, &shadow, stepper->t);
}

/* Whether the nonlinear terms can change the growth of errors by enough to be worth following. */
static bool terms_amplify_errors(const struct pass *p) {
    const struct dynamics *d = &p->dynamics;
    if (p->s->linear)
        return false;
    if (actuation_has_terms(&d->actuators) || sensing_has_terms(&d->sensors) ||
        physics_fastest_rate(&p->s->system.physics, p->s->system.modes) > 0)
        return true; /* these include linear terms */
    /* They change a growth rate by about the slope times that rate. */
    const double exponent = d->controlled && d->unchecked_growth == 0 && !p->near_limit
                                ? 1
                                : fmax(1, dynamics_live_rate(d) * p->s->time);
    return p->shape.polygon.steepest * exponent > GENTLE_SLOPE;
}

/* Makes the jumps that are due, and returns the time at which the next step must end. */
static double jump(struct pass *p) {
    struct stepper *stepper = p->pace.stepper;
    struct mat state = monitor_state(&p->monitor, &stepper->y);
    if (jumps_apply_filter(&stepper->y, &p->jumps, stepper->t))
        pace_note_jump(&p->pace);
    if (jumps_apply(&state, &p->jumps, stepper->t)) {
        for (size_t k = 0; k < p->monitor.shadows; k++) {
            struct mat shadow = monitor_shadow(&p->monitor, &stepper->y, k);
            jumps_apply_to_error(&shadow, &p->jumps, stepper->t);
        }
        pace_note_jump(&p->pace);
    }
    return fmin(jumps_next(&p->jumps, stepper->t), p->s->time);
}

/* At a blow-up the last sample is the latest state that has the accuracy of a sample. It takes the
 * place of the next one that was due. */
static void keep_last_state(struct pass *p) {
    struct trajectory *run = p->run;
    const double t = p->pace.stepper->t;
    const bool ended = run->ending != ENDED_ON_TIME;
    if (run->count == run->samples.rows || scenario_sample_time(p->s, run->count - 1) == t ||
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
    if (mag_lt(p->plan->sample_limit, mag_scale(error, SPARE_FACTOR)))
        return;
    struct mat row = mat_row(&run->samples, run->count);
    mat_set(&row, &state);
    jumps_apply(&row, &p->jumps, t);
    run->quality[run->count] = q;
    run->t_last = t;
}

static void advance(struct pass *p) {
    const struct scenario *s = p->s;
    const bool waiting = s->feedback != FEEDBACK_NONE && !p->dynamics.controlled;
    if (waiting && p->pace.stepper->t >= s->control_from) {
        dynamics_set_control(&p->dynamics, true);
        monitor_refresh(&p->monitor);
        pace_restart(&p->pace);
        return;
    }
    const double t_stop = fmin(jump(p), waiting ? s->control_from : INFINITY);
    p->monitor.linearise = terms_amplify_errors(p);
    if (!pace_step(&p->pace, t_stop, p->run->count,
                   s->linear ? 0 : SHORTEST_STEP / p->dynamics.fastest_rate,
                   p->shape.polygon.shortest_side)) {
        p->result->out_of_range = s->linear; /* a linear run can only have overflowed */
        const bool racing =
            mag_lt(mag_scale(p->monitor.sizes[OF_STATE], p->dynamics.fastest_rate), p->speed);
        p->run->ending =
            s->linear ? ENDED_UNBOUNDED : shape_ending_of_collapse(&p->shape, &p->dynamics, racing);
        return;
    }
    p->run->steps++;
    report_progress("t = %.4g of %g, at %ld bits", p->pace.stepper->t, s->time,
                    p->dynamics.velocity_prec);
    p->collapsing = !s->linear && p->pace.stepper->t < t_stop &&
                    p->pace.last_step * p->dynamics.fastest_rate < COLLAPSING_STEP;
    review_errors(p);
    take_samples(p);
    review_sheet(p);
    if (!s->linear)
        keep_last_state(p);
}

static void start(struct pass *p) {
    struct trajectory *run = p->run;
    mat_init(&run->samples, (size_t)p->s->samples + 1, run->loop.size, p->plan->prec.state);
    run->quality = memory_alloc(run->samples.rows, sizeof *run->quality);
    run->bits = p->plan->prec.velocity;
    run->t_unresolved = INFINITY;
    run->intensity_error =
        p->s->given.digits.claimed ? p->s->given.intensity_error : (struct estimate){MAG_ZERO};
    p->speed = MAG_ZERO;
    for (size_t k = 0; k < ERROR_SOURCES; k++)
        p->result->final_error[k] = p->beyond_linear[k] = MAG_ZERO;
    for (enum measure which = 0; which < MEASURES; which++)
        p->local[which] = MAG_ZERO;
    dynamics_init(&p->dynamics, p->s, &run->loop, p->plan->prec);
    monitor_init(&p->monitor, &p->dynamics, p->plan->tolerance, p->plan->by_source);
    shape_watch_init(&p->shape, &run->loop, p->s);
    jumps_init(&p->jumps, p->s, &run->loop, p->plan->prec.state);
    pace_init(&p->pace, &p->monitor);
    measure_errors(p);
    take_samples(p);
    review_sheet(p);
}

static bool goes_on(const struct pass *p) {
    for (size_t k = 0; k < ERROR_SOURCES; k++)
        if (p->result->excess[k] > 0)
            return false;
    return !p->result->out_of_range && p->run->ending == ENDED_ON_TIME &&
           p->pace.stepper->t < p->s->time;
}

bool integrate(struct trajectory *run, struct pass_result *result, const struct scenario *s,
               const struct pass_plan *plan, struct error *err) {
    const double numbers = (double)(s->samples + 1) * (double)run->loop.size;
    if (!memory_check(numbers * (mat_entry_bytes(plan->prec.state) + TEXT_BYTES), "the samples",
                      err) ||
        !jumps_check(s, &run->loop, MOST_STEPS, err))
        return false;
    struct pass p = {.s = s, .plan = plan, .run = run, .result = result};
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
    if (run->ending != ENDED_ON_TIME && run->t_last > scenario_sample_time(s, run->count - 1))
        run->count++;
    else
        run->t_last = run->t_end;
    jumps_clear(&p.jumps);
    pace_clear(&p.pace);
    monitor_clear(&p.monitor);
    dynamics_clear(&p.dynamics);
    return ok;
}
