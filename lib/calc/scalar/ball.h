/* Real numbers with error radii, and their elementary functions. A result has the precision of its
 * own variable, which may also be an operand.
 *
 * A result that does not exist, such as 1/0, has the midpoint NaN, and one that overflows has an
 * infinite midpoint. One that cannot be bounded has an infinite radius: that of the data if more
 * precision cannot help, and otherwise that of the rounding. */
#ifndef CALC_SCALAR_BALL_H
#define CALC_SCALAR_BALL_H

#include "arith/ball/ballmat.h"

/* Whether the data outweigh the rounding by so much that they take the blame. */
static inline bool radius_is_of_data(struct radius radius) {
    return mag_lt(mag_mul_2exp(radius.rounding, 8), radius.data);
}

struct ball {
    mpfr_t mid;
    struct radius radius;
};

void ball_init(struct ball *x, mpfr_prec_t prec); /* to zero */
void ball_clear(struct ball *x);

void ball_set(struct ball *y, const struct ball *x);
void ball_set_mpfr(struct ball *y, mpfr_srcptr mid, struct radius radius);
void ball_set_si(struct ball *y, long value);
void ball_set_pi(struct ball *y);

/* Zero, with a radius of `size` that has the same origin as `cause`. */
void ball_set_within(struct ball *y, struct mag size, struct radius cause);

static inline bool ball_is_exact(const struct ball *x) {
    return mag_is_zero(x->radius.data) && mag_is_zero(x->radius.rounding);
}

static inline bool ball_is_zero(const struct ball *x) {
    return mpfr_zero_p(x->mid) && ball_is_exact(x);
}

/* Bounds on |x|. */
struct mag ball_upper(const struct ball *x);
struct mag ball_lower(const struct ball *x);

/* The sign of every number in the ball, or 0 if it holds zero. */
int ball_sign(const struct ball *x);

void ball_neg(struct ball *y, const struct ball *x);
void ball_abs(struct ball *y, const struct ball *x);
void ball_mul_2exp(struct ball *y, const struct ball *x, long exponent);
void ball_add(struct ball *z, const struct ball *x, const struct ball *y);
void ball_sub(struct ball *z, const struct ball *x, const struct ball *y);
void ball_mul(struct ball *z, const struct ball *x, const struct ball *y);
void ball_div(struct ball *z, const struct ball *x, const struct ball *y);
void ball_hypot(struct ball *z, const struct ball *x, const struct ball *y);
void ball_max(struct ball *z, const struct ball *x, const struct ball *y);

/* The angle of the point (x, y), in (−π, π]. That of the origin is 0. */
void ball_angle(struct ball *z, const struct ball *x, const struct ball *y);

/* These two are for a number that is known not to be negative, whatever else its ball holds. */
void ball_sqrt(struct ball *y, const struct ball *x);
void ball_log(struct ball *y, const struct ball *x);

void ball_exp(struct ball *y, const struct ball *x);
void ball_sin(struct ball *y, const struct ball *x);
void ball_cos(struct ball *y, const struct ball *x);
void ball_sinh(struct ball *y, const struct ball *x);
void ball_cosh(struct ball *y, const struct ball *x);
void ball_tanh(struct ball *y, const struct ball *x);
void ball_asinh(struct ball *y, const struct ball *x);
void ball_erf(struct ball *y, const struct ball *x);

#endif
