/* The rules by which tools choose and claim digits. A count of 0 means exact, or not given. */
#ifndef BALL_CLAIM_H
#define BALL_CLAIM_H

#include "base/error.h"
#include "number/mag.h"

/* Digits written beyond those claimed, so that rounding in one tool after another does not eat
 * into the claim. */
enum { GUARD_DIGITS = 3 };

struct digits {
    long right; /* the "# digits" comment; 0 for an exact block */
    long written;
};

static inline struct digits digits_guarded(long right) {
    return (struct digits){right, right + GUARD_DIGITS};
}

enum {
    DEFAULT_DIGITS = 32,
    HIGHEST_PREC = 1 << 21, /* bits; no search for enough precision goes further */
};

static inline long digits_fewer(long a, long b) {
    return a == 0 || (b != 0 && b < a) ? b : a;
}

/* The digits to compute: those asked for, else those of the input. */
static inline long digits_wanted(long asked, long of_input) {
    return asked ? asked : of_input ? of_input : DEFAULT_DIGITS;
}

/* The bits that make every written digit right. */
static inline mpfr_prec_t bits_to_write(long digits) {
    return bits_for_digits(digits + GUARD_DIGITS);
}

/* The digits to claim for a result that the input's rounding may have moved by 2^data_error,
 * relatively. If the input cannot support `wanted`, it says so, and claims fewer unless the user
 * asked for that number. It fails if not one digit is left. */
bool digits_claim(struct digits *claim, const char *name, long wanted, bool asked,
                  double data_error, struct error *err);

#endif
