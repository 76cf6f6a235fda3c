/* Chooses and claims digits: see claim.h. */
#include "arith/ball/claim.h"

#include "base/bounds.h"
#include "base/report.h"

#include <stdio.h>
#include <string.h>

/* Any computation on rounded input loses a few digits. By default, this many go without a note. */
enum { ORDINARY_LOSS = 3 };

/* The cure for a result whose digits are limited by blocks that name none. */
static const char OWN_DATA[] = "vs-pack --digits";

void input_digits_merge(struct input_digits *input, struct input_digits more) {
    if (more.claimed == 0)
        return;
    input->estimated = input->estimated || more.estimated;
    if (input->claimed == 0 || more.claimed < input->claimed)
        input->claimed = more.claimed;
    if (input->carried == 0 || more.carried < input->carried) {
        input->carried = more.carried;
        memcpy(input->cure, more.cure, CURE_SIZE);
    }
}

void input_digits_add(struct input_digits *input, const struct decimals *block) {
    struct input_digits own = {block->digits, block->digits + block->guard,
                               .estimated = block->estimated};
    memcpy(own.cure, block->cure, CURE_SIZE);
    input_digits_merge(input, own);
}

struct digits_goal digits_goal(const char *tool, long asked, struct input_digits input) {
    const long given = input.claimed < MAX_DIGITS ? input.claimed : MAX_DIGITS;
    const long wanted = asked ? asked : given ? given : DEFAULT_DIGITS;
    /* Digits beyond the default are there to be lost, unless the user asked for them. */
    const long expected = asked || wanted < DEFAULT_DIGITS ? wanted : DEFAULT_DIGITS;
    return (struct digits_goal){tool, wanted, wanted + GUARD_DIGITS, asked != 0, input, expected};
}

void digits_goal_pass_on(struct digits_goal *goal, long guard) {
    const long carried = goal->input.carried ? goal->input.carried : goal->wanted + guard;
    if (!goal->asked && carried > goal->carried)
        goal->carried = carried;
}

static void describe_cure(char *advice, size_t size, const struct input_digits *input) {
    if (*input->cure)
        snprintf(advice, size, "ask for more with %s", input->cure);
    else
        snprintf(advice, size, "give the input more digits, with %s", OWN_DATA);
}

bool digits_out_of_reach(const struct input_digits *input, const char *consequence,
                         struct error *err) {
    char advice[2 * CURE_SIZE];
    describe_cure(advice, sizeof advice, input);
    return FAIL_NO(err, "accuracy out of reach: the rounding of the input %s; %s", consequence,
                   advice);
}

static bool label(struct digits *claim, const char *name, const struct digits_goal *goal,
                  struct mag error, struct error *err) {
    const long written = digits_goal_written(goal);
    const struct mag total = mag_with_margin(mag_add(error, digits_error(written)));
    const double supported = floor(mag_bits_over(digits_error(0), total) / BITS_PER_DIGIT);
    char text[MAX_NAME + 2 * CURE_SIZE];
    if (!(supported >= 1)) {
        snprintf(text, sizeof text, "leaves no digit of %s certain", name);
        return digits_out_of_reach(&goal->input, text, err);
    }
    const long sure = supported < (double)goal->carried ? (long)supported : goal->carried;
    const long right = sure < goal->wanted ? sure : goal->wanted;
    *claim = (struct digits){right, written, sure - right};
    if (goal->input.claimed && (!goal->asked || sure < goal->carried))
        snprintf(claim->cure, CURE_SIZE, "%s", *goal->input.cure ? goal->input.cure : OWN_DATA);
    else
        snprintf(claim->cure, CURE_SIZE, "%s --digits", goal->tool);
    const long expected = goal->expected < goal->wanted ? goal->expected : goal->wanted;
    if (right + (goal->asked ? 0 : ORDINARY_LOSS) < expected) {
        describe_cure(text, sizeof text, &goal->input);
        report_note("the rounding of the input leaves only %ld digit%s of %s certain, not %ld; %s",
                    right, right == 1 ? "" : "s", name, expected, text);
    }
    return true;
}

bool digits_claim(struct digits *claim, const char *name, const struct digits_goal *goal,
                  struct bound error, struct error *err) {
    const bool ok = label(claim, name, goal, error.at_most, err);
    claim->estimated = goal->input.estimated;
    return ok;
}

bool digits_estimate(struct digits *claim, const char *name, const struct digits_goal *goal,
                     struct estimate error, struct error *err) {
    const bool ok = label(claim, name, goal, error.about, err);
    claim->estimated = true;
    return ok;
}

struct digits digits_of_formula(const char *tool, long right, long guard) {
    const long label = right < MAX_DIGITS ? right : MAX_DIGITS;
    struct digits digits = {label, right + guard, right + guard - label};
    snprintf(digits.cure, CURE_SIZE, "%s --digits", tool);
    return digits;
}
