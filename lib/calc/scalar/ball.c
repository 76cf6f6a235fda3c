/* MPFR rounds each midpoint correctly. The radius of f(x) is that of x, times a bound on |f′|
 * within the ball. */
#include "calc/scalar/ball.h"

#include "arith/ball/precision.h"
#include "base/bounds.h"

typedef int mpfr_function(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

void ball_init(struct ball *x, mpfr_prec_t prec) {
    mpfr_init2(x->mid, prec);
    ball_set_si(x, 0);
}

void ball_clear(struct ball *x) {
    mpfr_clear(x->mid);
}

static struct mag at_least(struct mag radius, struct mag least) {
    return isnan(radius.log2)    ? MAG_INFINITE
           : mag_is_zero(radius) ? radius
                                 : mag_max(radius, least);
}

/* Sets the radius, once MPFR has set the midpoint and has said whether it rounded. Magnitudes are
 * accurate only within the limits of a number, so anything smaller becomes a radius of that size.
 */
static void finish(struct ball *y, struct radius radius, int rounded) {
    const struct mag least = mag_10exp(-2.0 * MAX_EXPONENT), size = mag_of(y->mid);
    if (mag_lt(size, least) && (rounded || !mag_is_zero(size))) {
        mpfr_set_zero(y->mid, 1);
        radius.rounding = mag_add(radius.rounding, least);
    } else if (rounded) {
        radius.rounding =
            mag_add(radius.rounding, mag_mul_2exp(size, 1 - (double)mpfr_get_prec(y->mid)));
    }
    y->radius = (struct radius){at_least(radius.data, least), at_least(radius.rounding, least)};
}

/* As radius_mul, but zero times infinity is zero. */
static struct radius stretched(struct radius radius, struct mag factor) {
    if (mag_is_zero(factor))
        return ZERO_RADIUS;
    return (struct radius){mag_is_zero(radius.data) ? MAG_ZERO : mag_mul(radius.data, factor),
                           mag_is_zero(radius.rounding) ? MAG_ZERO
                                                        : mag_mul(radius.rounding, factor)};
}

void ball_set_mpfr(struct ball *y, mpfr_srcptr mid, struct radius radius) {
    finish(y, radius, mpfr_set(y->mid, mid, MPFR_RNDN));
}

void ball_set(struct ball *y, const struct ball *x) {
    ball_set_mpfr(y, x->mid, x->radius);
}

void ball_set_si(struct ball *y, long value) {
    finish(y, ZERO_RADIUS, mpfr_set_si(y->mid, value, MPFR_RNDN));
}

void ball_set_pi(struct ball *y) {
    finish(y, ZERO_RADIUS, mpfr_const_pi(y->mid, MPFR_RNDN));
}

void ball_set_within(struct ball *y, struct mag size, struct radius cause) {
    mpfr_set_zero(y->mid, 1);
    y->radius = radius_is_of_data(cause) ? (struct radius){size, MAG_ZERO}
                                         : (struct radius){MAG_ZERO, size};
}

struct mag ball_upper(const struct ball *x) {
    return mag_add(mag_of(x->mid), radius_total(x->radius));
}

struct mag ball_lower(const struct ball *x) {
    return mag_sub_lower(mag_of(x->mid), mag_with_margin(radius_total(x->radius)));
}

int ball_sign(const struct ball *x) {
    return mag_is_zero(ball_lower(x)) || mpfr_nan_p(x->mid) ? 0 : mpfr_sgn(x->mid) > 0 ? 1 : -1;
}

void ball_neg(struct ball *y, const struct ball *x) {
    finish(y, x->radius, mpfr_neg(y->mid, x->mid, MPFR_RNDN));
}

void ball_abs(struct ball *y, const struct ball *x) {
    finish(y, x->radius, mpfr_abs(y->mid, x->mid, MPFR_RNDN));
}

void ball_mul_2exp(struct ball *y, const struct ball *x, long exponent) {
    const struct radius radius = radius_mul(x->radius, mag_2exp((double)exponent));
    finish(y, radius, mpfr_mul_2si(y->mid, x->mid, exponent, MPFR_RNDN));
}

void ball_add(struct ball *z, const struct ball *x, const struct ball *y) {
    finish(z, radius_add(x->radius, y->radius), mpfr_add(z->mid, x->mid, y->mid, MPFR_RNDN));
}

void ball_sub(struct ball *z, const struct ball *x, const struct ball *y) {
    finish(z, radius_add(x->radius, y->radius), mpfr_sub(z->mid, x->mid, y->mid, MPFR_RNDN));
}

void ball_hypot(struct ball *z, const struct ball *x, const struct ball *y) {
    finish(z, radius_add(x->radius, y->radius), mpfr_hypot(z->mid, x->mid, y->mid, MPFR_RNDN));
}

void ball_max(struct ball *z, const struct ball *x, const struct ball *y) {
    struct ball gap;
    ball_init(&gap, mpfr_get_prec(z->mid));
    ball_sub(&gap, x, y);
    const int sign = ball_sign(&gap);
    ball_clear(&gap);
    const struct radius either = {mag_max(x->radius.data, y->radius.data),
                                  mag_max(x->radius.rounding, y->radius.rounding)};
    if (sign)
        ball_set(z, sign > 0 ? x : y);
    else
        finish(z, either, mpfr_max(z->mid, x->mid, y->mid, MPFR_RNDN));
}

void ball_mul(struct ball *z, const struct ball *x, const struct ball *y) {
    const struct radius radius =
        radius_add(stretched(x->radius, ball_upper(y)), stretched(y->radius, mag_of(x->mid)));
    finish(z, radius, mpfr_mul(z->mid, x->mid, y->mid, MPFR_RNDN));
}

/* Handles a function that has a pole at zero, if `x` holds zero. */
static bool meets_pole(struct ball *y, const struct ball *x) {
    if (ball_sign(x))
        return false;
    if (ball_is_zero(x) || mpfr_nan_p(x->mid))
        mpfr_set_nan(y->mid);
    else
        ball_set_within(y, MAG_INFINITE, x->radius);
    return true;
}

/* |x/y − a/b| ≤ (|x − a| + |a/b| |y − b|) / |y| */
void ball_div(struct ball *z, const struct ball *x, const struct ball *y) {
    if (meets_pole(z, y))
        return;
    const struct radius radius = radius_mul(
        radius_add(x->radius, stretched(y->radius, mag_div(mag_of(x->mid), mag_of(y->mid)))),
        mag_div(MAG_ONE, ball_lower(y)));
    finish(z, radius, mpfr_div(z->mid, x->mid, y->mid, MPFR_RNDN));
}

/* The gradient of the angle is (−y, x) / (x² + y²), and it jumps across the negative axis. */
void ball_angle(struct ball *z, const struct ball *x, const struct ball *y) {
    if (ball_is_zero(y) && (ball_sign(x) || ball_is_zero(x))) {
        if (ball_sign(x) < 0)
            ball_set_pi(z);
        else
            ball_set_si(z, 0);
        return;
    }
    if (ball_sign(x) <= 0 && !ball_sign(y)) {
        ball_set_within(z, mag_of_double(4),
                        ball_sign(x) ? y->radius : radius_add(x->radius, y->radius));
        return;
    }
    const struct mag nearest = mag_sqr(mag_max(ball_lower(x), ball_lower(y)));
    const struct radius radius = radius_add(stretched(x->radius, mag_div(ball_upper(y), nearest)),
                                            stretched(y->radius, mag_div(ball_upper(x), nearest)));
    finish(z, radius, mpfr_atan2(z->mid, y->mid, x->mid, MPFR_RNDN));
}

static void apply(struct ball *y, mpfr_function *f, const struct ball *x, struct mag slope) {
    const struct radius radius = stretched(x->radius, slope);
    finish(y, radius, f(y->mid, x->mid, MPFR_RNDN));
}

/* A bound on |f| at the midpoint of x. It is only needed if x has a radius. */
static struct mag size_at(mpfr_function *f, const struct ball *x) {
    MPFR_DECL_INIT(size, 32);
    if (ball_is_exact(x))
        return MAG_ONE;
    f(size, x->mid, MPFR_RNDA);
    return mag_of(size);
}

/* e to the radius of x. */
static struct mag growth(const struct ball *x) {
    return mag_2exp(mag_to_double(mag_with_margin(radius_total(x->radius))) * M_LOG2E);
}

void ball_sqrt(struct ball *y, const struct ball *x) {
    if (ball_sign(x) > 0 || mpfr_nan_p(x->mid))
        apply(y, mpfr_sqrt, x, mag_div(mag_2exp(-1), mag_sqrt(ball_lower(x))));
    else
        ball_set_within(y, mag_sqrt(ball_upper(x)), x->radius);
}

void ball_log(struct ball *y, const struct ball *x) {
    if (!meets_pole(y, x))
        apply(y, mpfr_log, x, mag_div(MAG_ONE, ball_lower(x)));
}

void ball_exp(struct ball *y, const struct ball *x) {
    apply(y, mpfr_exp, x, mag_mul(size_at(mpfr_exp, x), growth(x)));
}

/* To reduce an argument takes as many bits of π as it has before the point. */
static void circular(struct ball *y, mpfr_function *f, mpfr_function *slope, const struct ball *x) {
    const struct mag radius = radius_total(x->radius);
    if (!mpfr_nan_p(x->mid) && (mag_lt(MAG_ONE, radius) || mag_of(x->mid).log2 > HIGHEST_PREC))
        ball_set_within(y, MAG_ONE, x->radius);
    else
        apply(y, f, x, mag_min(MAG_ONE, mag_add(size_at(slope, x), radius)));
}

void ball_sin(struct ball *y, const struct ball *x) {
    circular(y, mpfr_sin, mpfr_cos, x);
}

void ball_cos(struct ball *y, const struct ball *x) {
    circular(y, mpfr_cos, mpfr_sin, x);
}

void ball_sinh(struct ball *y, const struct ball *x) {
    apply(y, mpfr_sinh, x, mag_mul(size_at(mpfr_cosh, x), growth(x)));
}

/* |sinh x| ≤ min(|x|, 1) cosh x */
void ball_cosh(struct ball *y, const struct ball *x) {
    apply(y, mpfr_cosh, x,
          mag_mul(mag_min(ball_upper(x), MAG_ONE), mag_mul(size_at(mpfr_cosh, x), growth(x))));
}

/* A bound on e^−t, which stays within the range of a magnitude. */
static struct mag decay(struct mag t) {
    return mag_2exp(-fmin(mag_to_double(t), HIGHEST_PREC));
}

void ball_tanh(struct ball *y, const struct ball *x) {
    apply(y, mpfr_tanh, x, mag_min(MAG_ONE, mag_scale(decay(mag_scale(ball_lower(x), 2)), 4)));
}

void ball_asinh(struct ball *y, const struct ball *x) {
    apply(y, mpfr_asinh, x, mag_div(MAG_ONE, mag_max(MAG_ONE, ball_lower(x))));
}

void ball_erf(struct ball *y, const struct ball *x) {
    apply(y, mpfr_erf, x, mag_scale(decay(mag_sqr(ball_lower(x))), M_2_SQRTPI));
}
