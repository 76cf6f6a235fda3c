/* The one rule by which every tool chooses how many digits to compute, and claims those that are
 * right.
 *
 * A block is right to D digits if no entry is off by more than 5·10^−D times its local scale. The
 * claim counts the rounding of the input, the method and the printing. A tool computes and writes
 * more digits than it claims, and records as guard digits how many of those are right too, so that
 * the next tool in a pipe has some to lose. */
#ifndef ARITH_BALL_CLAIM_H
#define ARITH_BALL_CLAIM_H

#include "arith/number/certainty.h"
#include "arith/number/decimals.h"

enum {
    DEFAULT_DIGITS = 32, /* for exact input, when the user asks for none */
    GUARD_DIGITS = 3,    /* the fewest that are computed beyond those wanted */
};

/* How a block is labelled and printed. */
struct digits {
    long right; /* 0 for an exact block */
    long written;
    long guard;           /* further digits that are right as well */
    char cure[CURE_SIZE]; /* the tool and option that give more, or "" */
    bool estimated;       /* the digits are not proved */
};

/* What limits the accuracy of the blocks that a result is made from. {0} stands for exact ones. */
struct input_digits {
    long claimed, carried; /* the fewest of any block, without and with its guard digits */
    char cure[CURE_SIZE];  /* that of the block that carries fewest */
    bool estimated;        /* the digits of some block are not proved */
};

void input_digits_add(struct input_digits *input, const struct decimals *block);
void input_digits_merge(struct input_digits *input, struct input_digits more);

struct digits_goal {
    const char *tool;
    long wanted;  /* the most that will be claimed */
    long carried; /* to be computed, guard digits included */
    bool asked;   /* `wanted` comes from the user's --digits */
    struct input_digits input;
    long expected; /* much fewer than these get a note */
};

/* The digits `asked` for, or if that is 0 those of the input, or DEFAULT_DIGITS. */
struct digits_goal digits_goal(const char *tool, long asked, struct input_digits input);

/* For a result that later tools compute from. Unless the user asked for digits, it carries as many
 * as its input does, or if that is exact, `guard` more than it claims. */
void digits_goal_pass_on(struct digits_goal *goal, long guard);

/* The bits to which a result must be computed, and the significant digits that are printed. The
 * extra digit keeps the printing from costing one. */
static inline mpfr_prec_t digits_goal_bits(const struct digits_goal *goal) {
    return bits_for_digits(goal->carried);
}

static inline long digits_goal_written(const struct digits_goal *goal) {
    return goal->carried + 1;
}

/* The relative error that is allowed in, or caused by printing, this many digits. */
static inline struct mag digits_error(long digits) {
    return mag_scale(mag_10exp(-(double)digits), 5);
}

/* The label of the result `name`, whose worst error before printing is `error` times the local
 * scale. It never exceeds what that error supports. If that is less than the user asked for, or by
 * default much less than the input had, a note names the cure. With no digit left it fails, with
 * status 1. The digits count as proved, unless those of the input are an estimate. */
bool digits_claim(struct digits *claim, const char *name, const struct digits_goal *goal,
                  struct bound error, struct error *err);

/* The same for digits that are only estimated. The block will say so. */
bool digits_estimate(struct digits *claim, const char *name, const struct digits_goal *goal,
                     struct estimate error, struct error *err);

/* Fails with status 1: "accuracy out of reach: the rounding of the input <consequence>; <cure>". */
bool digits_out_of_reach(const struct input_digits *input, const char *consequence,
                         struct error *err);

/* The label of a block that `tool` has computed from exact parameters to well beyond right + guard
 * digits, so that only the printing counts. */
struct digits digits_of_formula(const char *tool, long right, long guard);

#endif
