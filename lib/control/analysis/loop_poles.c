/* Finds the poles from the blocks of the loop, and turns to the slower ways only where they can
 * change what is said. */
#include "control/analysis/loop_poles.h"

#include "base/report.h"
#include "control/analysis/optimal.h"
#include "numerics/eigen/stability.h"

#include <string.h>

enum {
    TOLERATED_LOSS = 1, /* the digits that the gain's label may cost without a second look */
    DOUBLE_BITS = 48,   /* a change of the last bits of a double is well below this */
    VERDICT_BITS = 24,
    DIGITS_OF_A_DOUBLE = 16, /* as in system_as_doubles */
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

/* For an optimal loop, the equation's blocks set the goal in place of the gain, and if need be give
 * the bounds. */
static void use_design(struct poles *poles, struct digits_goal *goal, const struct stream *stream,
                       const struct system_loop *loop, long asked) {
    const struct linear_system *plant = loop->system;
    struct linear_system design;
    struct error err;
    if (!system_design_is_current(plant, stream, plant->kind->gain))
        return;
    if (system_read(&design, stream, plant->dual, SYSTEM_A | SYSTEM_Q | SYSTEM_R_AND_S, &err)) {
        struct input_digits input = system_input_digits(&design);
        const long most = goal->wanted > DEFAULT_DIGITS ? goal->wanted : DEFAULT_DIGITS;
        input.claimed = input.claimed < most ? input.claimed : most;
        const struct digits_goal own = digits_goal(goal->tool, asked, input);
        const struct system_loop weighted = {&design, loop->gain};
        if (input.claimed && is_limited_by_data(loop->gain)) {
            if (falls_short(poles, &own, system_is_discrete(plant)))
                optimal_poles_tighten(poles, &weighted, digits_goal_bits(&own));
            *goal = own;
        }
    }
    system_clear(&design);
}

/* What wider discs leave open of the result `poles`, or NULL. */
static const char *what_is_undone(const struct poles *wider, const struct poles *poles,
                                  const struct system_loop *loop) {
    const bool discrete = system_is_discrete(loop->system);
    const struct mag one_digit = digits_error(1);
    size_t which;
    if (loop->gain && poles_stability(&which, wider, discrete) == STABILITY_UNKNOWN &&
        poles_stability(&which, poles, discrete) == STABLE)
        return "the stability";
    if (mag_le(one_digit, poles_worst_error(wider, discrete)) &&
        mag_lt(poles_worst_error(poles, discrete), one_digit))
        return "any digit of some";
    return NULL;
}

/* The sensitivities come for nothing, and clear an ordinary problem. */
static bool may_rest_on_last_bits(const struct poles *poles, const struct system_loop *loop) {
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

/* Returns whether it warned. */
static bool warn_of_doubles(const struct poles *poles, const char *name,
                            const struct system_loop *loop) {
    struct linear_system plant;
    struct decimals gain = loop->gain ? *loop->gain : (struct decimals){0};
    const bool rounded_gain = loop->gain && decimals_look_like_doubles(&gain);
    if (!(system_as_doubles(&plant, loop->system) || rounded_gain) ||
        !may_rest_on_last_bits(poles, loop))
        return false;
    if (rounded_gain) {
        gain.digits = DIGITS_OF_A_DOUBLE;
        gain.scale = SCALE_ENTRY;
    }
    const struct system_loop rounded = {&plant, loop->gain ? &gain : NULL, loop->states};
    struct poles wider;
    struct error err;
    const char *undone = system_loop_poles(&wider, &rounded, VERDICT_BITS, &err)
                             ? what_is_undone(&wider, poles, loop)
                             : NULL;
    if (undone) {
        struct text text = {0};
        text_printf(&text, "we could not vouch for %s of %s", undone, name);
        system_warn_of_doubles(text.data);
        text_clear(&text);
    }
    poles_clear(&wider);
    return undone != NULL;
}

bool loop_poles_put(struct stream *stream, const char *name, const struct system_loop *loop,
                    struct poles_request *request, struct error *err) {
    const bool discrete = system_is_discrete(loop->system);
    struct input_digits input = system_input_digits(loop->system);
    struct poles poles;
    size_t which;
    if (loop->gain)
        input_digits_add(&input, loop->gain);
    struct digits_goal goal = digits_goal("vs-eig", request->digits, input);
    bool ok = system_loop_poles(&poles, loop, digits_goal_bits(&goal), err);
    if (ok && loop->gain)
        use_design(&poles, &goal, stream, loop, request->digits);
    poles_sort(&poles, discrete, digits_goal_bits(&goal));
    ok = ok && poles_put(stream, name, &poles, &goal,
                         discrete ? UNRESOLVED_IN_DISC : request->unresolved, err);
    if (ok && loop->gain && input.claimed &&
        poles_stability(&which, &poles, discrete) == STABILITY_UNKNOWN)
        report_note("the rounding of the input leaves open whether row %zu of %s is stable",
                    which + 1, name);
    if (ok && !request->warned_of_doubles)
        request->warned_of_doubles = warn_of_doubles(&poles, name, loop);
    poles_clear(&poles);
    return ok;
}
