/* Chooses the arithmetic and the tolerance of a run, repeats it until its errors support the digits
 * that are wanted, and labels the result. */
#include "sim/simulate.h"

#include "arith/ball/precision.h"
#include "base/bounds.h"
#include "base/report.h"
#include "sim/integrate.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    HIGHEST_RUN_PREC = 1 << 16, /* beyond it a single step takes seconds */
    FIRST_LOOP_BITS = 128,      /* the loop is formed for runs up to this precision at first */

    /* A pass costs more than a few bits do. So the first gets this many over its guess, and a later
     * one twice as many. Double is so cheap that it is tried if it lacks no more than half. */
    SPARE_BITS = 16,

    LEAST_ROOM_BITS = DOUBLE_RANGE_BITS / 4, /* by which a state in double can grow or decay */
    LOST_BITS = DOUBLE_RANGE_BITS / 3,       /* an error so far beyond it is given up on */
};

/* The share of the error allowed that rounding may take. The steps may take half as much, and the
 * input has the rest. */
static const double ROUNDING_SHARE = 0.6;

/* The stepper's coefficients are doubles, so no tolerance below this would be kept. */
static const double TIGHTEST_TOLERANCE = 1e-15;

struct search {
    struct trajectory *run;
    const struct run_options *o;
    struct digits_goal goal;
    struct mag allowed; /* the relative error of a quantity whose square must have those digits */
    bool wide_state;    /* the state must have the precision of the rate */
    bool has_stalled;   /* an earlier pass, with fewer bits */
    double t_reached;   /* by the last pass that rounding spoilt */
    struct pass_plan plan;
    struct pass_result result;
};

static double bits_from_one(struct mag size) {
    return mag_is_regular(size) ? fabs(mag_bits_over(size, MAG_ONE)) : 0;
}

/* Whether the state can be kept in doubles while the rate is summed at this precision. */
static bool fits_double_range(const struct feedback_loop *loop, double prec) {
    const double gain_bits = mag_bits_over(ballmat_largest(&loop->closed), MAG_ONE);
    const double size_bits = fmax(bits_from_one(mat_weighted_max(&loop->initial, NULL)),
                                  bits_from_one(ballmat_largest(&loop->control.noise_gain)));
    return size_bits + LEAST_ROOM_BITS <
           fmin(DOUBLE_RANGE_BITS, DOUBLE_DEPTH_BITS - fmax(gain_bits, prec));
}

/* A state in MPFR is fastest just short of a whole number of words. The sums are mostly made in
 * fixed point, where every bit costs. */
static mpfr_prec_t choose_prec(struct search *x, double bits) {
    enum { WORD = 64 };
    bits = fmax(WORD - 1, fmin(bits, 2 * HIGHEST_RUN_PREC));
    x->wide_state = x->wide_state || !fits_double_range(&x->run->loop, bits);
    return (mpfr_prec_t)(x->wide_state ? WORD * ceil((bits + 1) / WORD) - 1 : ceil(bits));
}

static mpfr_prec_t first_prec(struct search *x) {
    const struct feedback_loop *loop = &x->run->loop;
    const struct plant *plant = loop->plant;
    const struct mag magnification =
        plant->ops->magnification && mag_is_regular(loop_size_of_motion(loop))
            ? plant->ops->magnification(loop, run_keeps_intensities(x->o, loop))
            : MAG_ONE;
    const double bits = mag_bits_over(magnification, x->allowed);
    x->wide_state = x->o->arith == ARITH_MPFR || !plant->mixes_precisions || loop_commands(loop) ||
                    loop_senses(loop);
    if (x->o->arith != ARITH_MPFR && fits_double_range(loop, PREC_DOUBLE) &&
        bits <= PREC_DOUBLE + SPARE_BITS / 2.0)
        return PREC_DOUBLE;
    return choose_prec(x, bits + SPARE_BITS);
}

/* Errors that have grown so far may go on growing for the rest of the run. If more bits for the
 * rate alone took the run no further, the rounding of the state is to blame. A pass that went
 * wrong entirely may overstate what is missing. */
static mpfr_prec_t next_prec(struct search *x, mpfr_prec_t prec) {
    const double missing = x->result.out_of_range ? 1 : x->result.excess[FROM_ROUNDING];
    const double t_end = x->run->t_end, done = t_end - x->o->t_start;
    const double ahead =
        fmin((x->o->t_end - t_end) / done, 1) * ((double)prec + mag_bits_over(x->allowed, MAG_ONE));
    x->wide_state = x->wide_state || x->result.out_of_range || t_end <= x->t_reached;
    x->t_reached = t_end;
    return choose_prec(x, (double)prec +
                              fmax(fmin(missing, MARGIN * (double)prec) + 2 * SPARE_BITS, ahead));
}

static void forget_pass(struct trajectory *run) {
    mat_clear(&run->samples);
    free(run->quality);
    *run = (struct trajectory){run->options, run->loop};
}

static bool make_pass(struct search *x, mpfr_prec_t prec, struct error *err) {
    struct pass_plan *plan = &x->plan;
    forget_pass(x->run);
    const struct plant *plant = x->run->loop.plant;
    const struct controller *controller = x->run->loop.controller;
    const mpfr_prec_t needed = loop_prec(plant, controller, prec);
    if (needed > x->run->loop.initial.prec) {
        feedback_loop_clear(&x->run->loop);
        if (!feedback_loop_init(&x->run->loop, plant, controller, &x->o->earlier, needed, err))
            return false;
    }
    plan->prec = (struct run_precision){x->wide_state ? prec : PREC_DOUBLE, prec};
    plan->sample_limit = mag_scale(x->allowed, plan->by_source ? ROUNDING_SHARE : 1);
    /* The error of the intensities is reported for the whole run, not only for the samples. */
    plan->limits[FROM_ROUNDING] = x->o->arith == ARITH_MPFR
                                      ? plan->sample_limit
                                      : mag_max(plan->sample_limit, mag_of_double(SMALL_ERROR));
    /* For its last state, a run is repeated once at most, and only if that is cheap. */
    plan->keeps_ending = prec == PREC_DOUBLE && plan->tolerance == x->o->tolerance &&
                         plan->tolerance > TIGHTEST_TOLERANCE;
    plan->limits[FROM_STEPS] = mag_of_double(plan->tolerance / TIGHTEST_TOLERANCE);
    plan->limits[FROM_INPUT] = mag_2exp(LOST_BITS);
    return integrate(x->run, &x->result, plan, err);
}

/* The error of a blow-up from one source, over what is allowed. Where the motion diverges, an error
 * only shifts it in time, and may do so by MARGIN times as large a share of the run. */
static struct mag doubt_of_ending(const struct search *x, enum error_source source) {
    const struct mag of_state = x->result.final_error[source];
    const double shift = x->result.final_shift[source] / (x->run->t_end - x->o->t_start);
    return mag_scale(isfinite(shift) ? mag_min(of_state, mag_of_double(shift / MARGIN)) : of_state,
                     1 / LARGE_ERROR);
}

/* The last samples before a blow-up are very sensitive. Unless the user has asked for their digits,
 * a dear run is not repeated for them, as long as they keep some. */
static bool settles_for_less(const struct search *x) {
    return x->run->ending.outcome && x->run->bits != PREC_DOUBLE && !x->o->accuracy_asked;
}

/* The factor by which the error from the steps exceeds its share, in the samples or at a blow-up.
 */
static struct mag excess_of_steps(const struct search *x) {
    const struct trajectory *run = x->run;
    struct mag excess = MAG_ZERO;
    const struct mag allowed = settles_for_less(x) ? mag_of_double(SMALL_ERROR) : x->allowed;
    for (size_t i = 0; i < run->count; i++)
        mag_raise(&excess, mag_div(run->quality[i].measure_error[FROM_STEPS], allowed));
    excess = mag_scale(excess, 2 / ROUNDING_SHARE);
    return !run->ending.outcome ? excess : mag_max(excess, doubt_of_ending(x, FROM_STEPS));
}

static enum attempt_outcome raise_precision(struct search *x, struct attempt *attempt) {
    if (x->o->arith == ARITH_DOUBLE) {
        error_set(attempt->err, STATUS_NO,
                  "accuracy out of reach: double precision cannot keep the energies of this run "
                  "right; use --arith auto");
        return ATTEMPT_FAILED;
    }
    attempt->next_prec = next_prec(x, attempt->prec);
    /* The step from double to MPFR nearly always cures the rounding of evaluated intensities. */
    x->plan.rounding_with_steps =
        x->plan.by_source && attempt->prec == PREC_DOUBLE && loop_commands(&x->run->loop);
    return ATTEMPT_SHORT;
}

static enum attempt_outcome attempt_run(void *context, struct attempt *attempt) {
    struct search *x = context;
    struct pass_plan *plan = &x->plan;
    if (x->o->arith == ARITH_DOUBLE && attempt->prec != PREC_DOUBLE)
        return raise_precision(x, attempt);
    if (!make_pass(x, attempt->prec, attempt->err))
        return ATTEMPT_FAILED;
    attempt->next_prec = attempt->prec;
    /* Rounding may be what stalls the steps, so it takes a second precision to confirm a stall. */
    const bool doubtful = x->run->ending.unexplained && !x->has_stalled;
    x->has_stalled = x->has_stalled || doubtful;
    if (x->result.out_of_range || doubtful)
        return raise_precision(x, attempt);
    if (!plan->by_source) {
        if (x->result.excess[0] <= 0)
            return ATTEMPT_DONE;
        /* With the state in MPFR a pass is too dear to be spent on finding the source alone. */
        plan->by_source = true;
        return plan->prec.state == PREC_DOUBLE ? ATTEMPT_SHORT : raise_precision(x, attempt);
    }
    if (x->result.excess[FROM_ROUNDING] > 0)
        return raise_precision(x, attempt);
    const struct mag excess = excess_of_steps(x);
    const bool blames_steps_alone = !plan->rounding_with_steps;
    plan->rounding_with_steps = false;
    if (!blames_steps_alone &&
        (x->result.excess[FROM_STEPS] > 0 ||
         mag_lt(mag_of_double(plan->tolerance / TIGHTEST_TOLERANCE), excess)))
        return ATTEMPT_SHORT; /* no tolerance would cure so much, but more bits might */
    if (x->result.excess[FROM_STEPS] > 0 || x->result.excess[FROM_INPUT] > 0 ||
        mag_le(excess, MAG_ONE) || plan->tolerance <= TIGHTEST_TOLERANCE)
        return ATTEMPT_DONE;
    plan->tolerance =
        fmax(TIGHTEST_TOLERANCE, plan->tolerance / WIDE_MARGIN / mag_to_double(excess));
    return ATTEMPT_SHORT;
}

static bool fail_beyond(const struct search *x, const struct mag errors[ERROR_SOURCES], double t,
                        struct error *err) {
    char text[2 * CURE_SIZE];
    if (mag_lt(errors[FROM_INPUT], errors[FROM_STEPS]))
        return FAIL_NO(
            err,
            "accuracy out of reach: the motion magnifies the errors of the time steps so much that "
            "no tolerance leaves a digit certain at t = %.4g; shorten %s --time",
            t, x->o->tool);
    snprintf(text, sizeof text, "leaves no digit of the trajectory certain at t = %.4g", t);
    return digits_out_of_reach(&x->goal.input, text, err);
}

/* A run that has lost every digit is no result. But where a rough x0 has blown up, that is the
 * result, and only the last samples go. */
static bool keep_certain_samples(struct search *x, struct error *err) {
    struct trajectory *run = x->run;
    size_t certain = 0;
    while (certain < run->count && mag_lt(error_total(run->quality[certain].state_error),
                                          mag_scale(digits_error(1), ROUNDING_SHARE)))
        certain++;
    if (run->ending.from_start && certain > 0) {
        run->count = certain;
        return true;
    }
    if (certain < run->count)
        return fail_beyond(x, run->quality[certain].state_error, trajectory_time(run, certain),
                           err);
    const bool cut_short = run->ending.outcome || run->t_end < x->o->t_end;
    bool established = run->ending.outcome != NULL;
    for (enum error_source source = 0; source < ERROR_SOURCES; source++)
        established = established && mag_le(doubt_of_ending(x, source), MAG_ONE);
    return !cut_short || established || fail_beyond(x, x->result.final_error, run->t_end, err);
}

/* A stream has a limit on exponents. A sum of two entries may cancel by the bits that they have. */
static bool check_exponents(const struct trajectory *run, struct error *err) {
    const double limit = (MAX_EXPONENT - 1) * BITS_PER_DIGIT - (double)run->samples.prec;
    for (size_t i = 0; !mat_is_double(&run->samples) && i < run->count; i++)
        for (size_t j = 0; j < run->samples.cols; j++)
            if (bits_from_one(mat_magnitude(&run->samples, i, j)) > limit)
                return FAIL_INPUT(err,
                                  "at t = %.4g the state has an exponent past the limit of %d; "
                                  "start from an amplitude nearer to 1, or shorten --time",
                                  trajectory_time(run, i), MAX_EXPONENT);
    return true;
}

/* More digits of the input do not help where the steps set the limit, and the reverse. */
static bool label(struct search *x, struct error *err) {
    struct trajectory *run = x->run;
    struct estimate state = {MAG_ZERO};
    struct mag *energy = &run->energy_error.about,
               worst[ERROR_SOURCES] = {MAG_ZERO, MAG_ZERO, MAG_ZERO};
    *energy = MAG_ZERO;
    for (size_t i = 0; i < run->count; i++) {
        /* An entry of X may be a sum of two components. */
        mag_raise(&state.about, mag_scale(error_total(run->quality[i].state_error), 2));
        mag_raise(energy, mag_scale(error_total(run->quality[i].measure_error), 2));
        for (size_t k = 0; k < ERROR_SOURCES; k++)
            mag_raise(&worst[k], run->quality[i].measure_error[k]);
    }
    const bool falls_short = mag_lt(digits_error(x->goal.wanted), *energy);
    const bool by_input = falls_short && mag_lt(worst[FROM_STEPS], worst[FROM_INPUT]);
    struct digits_goal goal = x->goal;
    if (falls_short && !by_input) {
        goal.wanted = lround(
            fmax(1, fmin((double)goal.wanted,
                         floor(mag_bits_over(
                                   digits_error(0),
                                   mag_add(state.about, digits_error(digits_goal_written(&goal)))) /
                               BITS_PER_DIGIT))));
        if (x->plan.tolerance <= TIGHTEST_TOLERANCE)
            report_note(
                "the motion magnifies the errors of the time steps, and of t itself, so much that "
                "even the tightest tolerance leaves a relative error of %.1g in the energies; "
                "shorten --time for more digits",
                mag_to_double(*energy));
        else if (mag_lt(digits_error(x->goal.wanted - GUARD_DIGITS), *energy))
            report_note("the last samples before the blow-up leave a relative error of %.1g in the "
                        "energies; ask for more with %s --digits, or shorten --time",
                        mag_to_double(*energy), x->o->tool);
    }
    state.about = mag_add(state.about, run->own_error.about);
    *energy = mag_add(*energy, mag_scale(run->own_error.about, 2));
    if (!digits_estimate(&run->digits, "X", &goal, state, err))
        return false;
    run->digits.guard = 0;
    if (by_input)
        memcpy(run->digits.cure, goal.input.cure, CURE_SIZE);
    else
        snprintf(run->digits.cure, CURE_SIZE, "%s --digits", x->o->tool);
    return true;
}

bool trajectory_init(struct trajectory *run, const struct run_options *o, const struct plant *plant,
                     const struct controller *controller, struct error *err) {
    *run = (struct trajectory){o};
    return feedback_loop_init(&run->loop, plant, controller, &o->earlier,
                              loop_prec(plant, controller, FIRST_LOOP_BITS), err);
}

bool simulate(struct trajectory *run, struct error *err) {
    const struct run_options *o = run->options;
    const double digits = floor(-log10(o->tolerance * (1 - 1e-9))) - GUARD_DIGITS;
    struct search x = {
        .run = run,
        .o = o,
        .goal = digits_goal(o->tool, lround(fmax(1, digits)), run_input_digits(o, &run->loop)),
        .t_reached = -INFINITY,
        .plan = {.tolerance = o->tolerance}};
    x.goal.carried++; /* so that the printing of X costs the energies nothing */
    /* An energy has twice the relative error of what it squares, and printing takes a little. */
    x.allowed = mag_scale(digits_error(x.goal.wanted), 0.496);
    const struct precision_plan plan = {
        first_prec(&x), HIGHEST_RUN_PREC,
        "and the run still magnifies rounding errors beyond it; shorten --time"};
    return precision_search(&plan, attempt_run, &x, err) && keep_certain_samples(&x, err) &&
           check_exponents(run, err) && label(&x, err);
}

void trajectory_clear(struct trajectory *run) {
    feedback_loop_clear(&run->loop);
    forget_pass(run);
}
