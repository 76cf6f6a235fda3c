/* Finds the poles from the blocks of the loop, and turns to the slower ways only where they can
 * change what is said. */
#include "control/analysis/loop_poles.h"

#include "arith/number/number.h"
#include "base/report.h"
#include "control/analysis/optimal.h"
#include "control/analysis/poles_put.h"
#include "numerics/eigen/stability.h"

#include <string.h>

enum {
    TOLERATED_LOSS = 1, /* the digits that the gain's label may cost without a second look */
    DOUBLE_BITS = 48,   /* a change of the last bits of a double is well below this */
    VERDICT_BITS = 24,
};

/* The work on one block. */
struct job {
    struct stream *stream;
    const struct loop_source *source;
    long asked;
    const char *name;
    bool warned_of_doubles; /* for this block or an earlier one */
};

/* The poles of a loop, and the digits that they are to have. */
struct found {
    struct poles poles;
    struct digits_goal goal;
};

/* If fewer digits of the gain were asked for than its data allow, the cure is to ask for more. */
static bool is_limited_by_data(const struct decimals *gain) {
    return !strstr(gain->cure, "vs-care") && !strstr(gain->cure, "vs-dare") &&
           !strstr(gain->cure, "vs-gain");
}

static bool falls_short(const struct poles *poles, const struct digits_goal *goal, bool discrete) {
    long expected = goal->input.claimed - TOLERATED_LOSS;
    const long enough = goal->asked ? goal->wanted : DEFAULT_DIGITS - TOLERATED_LOSS;
    expected = expected < enough ? expected : enough;
    return mag_lt(digits_error(expected > 1 ? expected : 1),
                  mag_mul_2exp(poles_worst_error(poles, discrete), 1));
}

static bool same_timing(const struct formulation *a, const struct formulation *b) {
    return a->timing == b->timing &&
           (a->timing != TIMING_SAMPLED || number_equal(a->period, b->period));
}

/* For the loop that a gain was designed for, the equation's blocks set the goal in place of the
 * gain, and if need be give the bounds. */
static void use_design(struct found *found, const struct job *job, const struct loop *loop) {
    const struct linear_system *plant = &loop->system;
    struct linear_system design = {0};
    struct formulation recorded;
    struct error err;
    if (loop_is_closed(loop) && loop_is_plain(loop) &&
        (plant->dual || job->source->plant == job->stream) && is_limited_by_data(&loop->gain) &&
        system_design_is_current(plant, job->stream, plant->kind->gain) &&
        formulation_read(&recorded, job->stream, plant->dual, &err) &&
        same_timing(&recorded, &plant->formulation) &&
        system_read(&design, job->stream, plant->dual, SYSTEM_A | SYSTEM_Q | SYSTEM_R_AND_S,
                    &err) &&
        !system_is_exact(&design)) {
        struct input_digits input = system_input_digits(&design);
        const long most = found->goal.wanted > DEFAULT_DIGITS ? found->goal.wanted : DEFAULT_DIGITS;
        const struct loop weighted = loop_view(&design, &loop->gain);
        input.claimed = input.claimed < most ? input.claimed : most;
        found->goal = digits_goal(found->goal.tool, job->asked, input);
        if (falls_short(&found->poles, &found->goal, system_is_discrete(plant)))
            optimal_poles_tighten(&found->poles, &weighted, digits_goal_bits(&found->goal));
    }
    system_clear(&design);
}

/* What wider discs leave open of the result `poles`, or NULL. */
static const char *what_is_undone(const struct poles *wider, const struct poles *poles,
                                  const struct loop *loop) {
    const bool discrete = system_is_discrete(&loop->system);
    const struct mag one_digit = digits_error(1);
    size_t which;
    if (loop_is_closed(loop) && poles_stability(&which, wider, discrete) == STABILITY_UNKNOWN &&
        poles_stability(&which, poles, discrete) == STABLE)
        return "the stability";
    if (mag_le(one_digit, poles_worst_error(wider, discrete)) &&
        mag_lt(poles_worst_error(poles, discrete), one_digit))
        return "any digit of some";
    return NULL;
}

/* The sensitivities come for nothing, and clear an ordinary problem. */
static bool may_rest_on_last_bits(const struct poles *poles, const struct loop *loop) {
    struct poles wider;
    poles_init_blank(&wider, poles_count(poles), poles->values.prec);
    for (size_t k = 0; k < poles_count(poles); k++) {
        poles_copy(&wider, k, poles, k);
        mag_raise(&wider.bounds[k].radius.data,
                  mag_mul_2exp(poles->bounds[k].sensitivity.about, -DOUBLE_BITS));
    }
    const bool may = what_is_undone(&wider, poles, loop) != NULL;
    poles_clear(&wider);
    return may;
}

static void warn_of_doubles(struct job *job, const struct poles *poles, const struct loop *loop) {
    struct loop rounded;
    if (job->warned_of_doubles || !loop_as_doubles(&rounded, loop) ||
        !may_rest_on_last_bits(poles, loop))
        return;
    if (!system_check(&rounded.system, &(struct error){0})) {
        system_warn_of_doubles("E may be singular");
        job->warned_of_doubles = true;
        return;
    }
    struct poles wider;
    const char *undone = loop_poles_init(&wider, &rounded, VERDICT_BITS, &(struct error){0})
                             ? what_is_undone(&wider, poles, loop)
                             : NULL;
    if (undone) {
        struct text text = {0};
        text_printf(&text, "we could not vouch for %s of %s", undone, job->name);
        system_warn_of_doubles(text.data);
        text_clear(&text);
        job->warned_of_doubles = true;
    }
    poles_clear(&wider);
}

/* Clear the poles even after a failure. */
static bool find(struct found *found, struct job *job, const struct loop *loop, struct error *err) {
    *found = (struct found){.goal = digits_goal("vs-eig", job->asked, loop_input_digits(loop))};
    if (!loop_poles_init(&found->poles, loop, digits_goal_bits(&found->goal), err))
        return false;
    use_design(found, job, loop);
    warn_of_doubles(job, &found->poles, loop);
    return true;
}

/* The estimator's poles are those of the dual loop. */
static bool find_of_estimator(struct found *found, bool *discrete, struct job *job,
                              struct error *err) {
    struct formulation formulation = {TIMING_DISCRETE};
    struct loop dual = {0};
    *found = (struct found){0};
    const bool ok =
        (job->source->options.discrete || formulation_read(&formulation, job->stream, true, err)) &&
        system_read_as(&dual.system, job->stream, true, SYSTEM_A, formulation, err) &&
        system_read_gain(&dual.gain, &dual.system, job->stream, err) &&
        find(found, job, &dual, err);
    *discrete = system_is_discrete(&dual.system);
    loop_clear(&dual);
    return ok;
}

static void merge(struct found *found, const struct found *more, long asked) {
    struct input_digits input = found->goal.input;
    input_digits_merge(&input, more->goal.input);
    found->goal = digits_goal(found->goal.tool, asked, input);
    poles_append(&found->poles, &more->poles);
}

/* If the estimator's model is the plant itself, its error dies away by itself, so the loop has the
 * poles of state feedback and those of the estimator. Each half is far less sensitive than the
 * whole.
 */
static bool find_separately(struct found *found, struct job *job, const struct loop *whole,
                            struct error *err) {
    struct loop_source of_state = *job->source;
    struct found estimator;
    struct loop loop = {0};
    bool discrete;
    of_state.options.output_feedback = false;
    *found = (struct found){0};
    bool ok = find_of_estimator(&estimator, &discrete, job, err);
    if (ok && !discrete && system_is_sampled(&whole->system) &&
        !poles_sample(&estimator.poles, whole->system.formulation.period)) {
        ok = find(found, job, whole, err);
    } else {
        ok = ok && loop_read(&loop, &of_state, 0, err) && find(found, job, &loop, err);
        if (ok)
            merge(found, &estimator, job->asked);
    }
    poles_clear(&estimator.poles);
    loop_clear(&loop);
    return ok;
}

static bool put(const struct job *job, struct found *found, bool discrete,
                enum unresolved_poles unresolved, struct error *err) {
    poles_sort(&found->poles, discrete, digits_goal_bits(&found->goal));
    return poles_put(job->stream, job->name, &found->poles, &found->goal, unresolved, err);
}

static bool put_with_stability(const struct job *job, struct found *found, bool discrete,
                               bool delayed, struct error *err) {
    const enum unresolved_poles near_zero =
        delayed ? UNRESOLVED_IN_DISC_OR_NAN : UNRESOLVED_IN_DISC;
    size_t which;
    if (!put(job, found, discrete, discrete ? near_zero : UNRESOLVED_FAIL, err))
        return false;
    if (found->goal.input.claimed &&
        poles_stability(&which, &found->poles, discrete) == STABILITY_UNKNOWN)
        report_note("the rounding of the input leaves open whether row %zu of %s is stable",
                    which + 1, job->name);
    return true;
}

/* If more blocks follow, they are not withheld for a pole that has no digit. */
static bool put_open(struct job *job, bool more, struct error *err) {
    struct found found = {0};
    struct loop loop;
    job->name = "poles_open";
    bool ok = loop_read(&loop, job->source, LOOP_OPEN, err) &&
              (!system_is_sampled(&loop.system) || system_check(&loop.system, err)) &&
              find(&found, job, &loop, err);
    const bool discrete = system_is_discrete(&loop.system);
    ok = ok && put(job, &found, discrete,
                   discrete ? UNRESOLVED_IN_DISC
                   : more   ? UNRESOLVED_NAN
                            : UNRESOLVED_FAIL,
                   err);
    poles_clear(&found.poles);
    loop_clear(&loop);
    return ok;
}

static bool put_closed(struct job *job, struct error *err) {
    const struct loop_source *source = job->source;
    const bool separates = source->options.output_feedback && source->plant == source->design;
    struct found found = {0};
    struct loop loop;
    job->name = "poles_closed";
    const bool ok = loop_read(&loop, source, 0, err) &&
                    (separates ? find_separately : find)(&found, job, &loop, err) &&
                    put_with_stability(job, &found, system_is_discrete(&loop.system),
                                       source->options.delay > 0, err);
    poles_clear(&found.poles);
    loop_clear(&loop);
    return ok;
}

static bool put_filter(struct job *job, struct error *err) {
    struct found found;
    bool discrete;
    job->name = "poles_filter";
    const bool ok = find_of_estimator(&found, &discrete, job, err) &&
                    put_with_stability(job, &found, discrete, false, err);
    poles_clear(&found.poles);
    return ok;
}

bool loop_poles_put(struct stream *stream, const struct loop_source *source,
                    struct poles_request request, struct error *err) {
    struct job job = {stream, source, request.digits};
    const bool closed = stream_peek(stream, "K") || source->options.delay > 0;
    return put_open(&job, closed || request.filter, err) && (!closed || put_closed(&job, err)) &&
           (!request.filter || put_filter(&job, err));
}
