/* Complex arithmetic from that of real balls. The formulas may cancel, which a higher precision
 * makes up for. */
#include "calc/scalar/cball.h"

#include "base/bounds.h"

#include <stdlib.h>

void cball_init(struct cball *z, mpfr_prec_t prec) {
    ball_init(&z->re, prec);
    ball_init(&z->im, prec);
}

void cball_clear(struct cball *z) {
    ball_clear(&z->re);
    ball_clear(&z->im);
}

static struct cball spare_like(const struct cball *w) {
    struct cball t;
    cball_init(&t, mpfr_get_prec(w->re.mid));
    return t;
}

/* Clears w and moves t into it. */
static void replace(struct cball *w, const struct cball *t) {
    cball_clear(w);
    *w = *t;
}

void cball_set(struct cball *w, const struct cball *z) {
    ball_set(&w->re, &z->re);
    ball_set(&w->im, &z->im);
}

void cball_set_si(struct cball *w, long re, long im) {
    ball_set_si(&w->re, re);
    ball_set_si(&w->im, im);
}

struct mag cball_upper(const struct cball *z) {
    return mag_sqrt(mag_add(mag_sqr(ball_upper(&z->re)), mag_sqr(ball_upper(&z->im))));
}

struct mag cball_lower(const struct cball *z) {
    return mag_max(ball_lower(&z->re), ball_lower(&z->im));
}

const char *cball_fault(const struct cball *z) {
    if (mpfr_nan_p(z->re.mid) || mpfr_nan_p(z->im.mid))
        return "is infinite or undefined";
    if (mag_lt(mag_10exp(MAX_EXPONENT), mag_max(mag_of(z->re.mid), mag_of(z->im.mid))))
        return "is past the limits of a number";
    return NULL;
}

void cball_neg(struct cball *w, const struct cball *z) {
    ball_neg(&w->re, &z->re);
    ball_neg(&w->im, &z->im);
}

void cball_conj(struct cball *w, const struct cball *z) {
    ball_set(&w->re, &z->re);
    ball_neg(&w->im, &z->im);
}

void cball_real(struct cball *w, const struct cball *z) {
    ball_set(&w->re, &z->re);
    ball_set_si(&w->im, 0);
}

void cball_abs(struct cball *w, const struct cball *z) {
    ball_hypot(&w->re, &z->re, &z->im);
    ball_set_si(&w->im, 0);
}

void cball_angle(struct cball *w, const struct cball *z) {
    ball_angle(&w->re, &z->re, &z->im);
    ball_set_si(&w->im, 0);
}

void cball_add(struct cball *w, const struct cball *a, const struct cball *b) {
    ball_add(&w->re, &a->re, &b->re);
    ball_add(&w->im, &a->im, &b->im);
}

void cball_sub(struct cball *w, const struct cball *a, const struct cball *b) {
    ball_sub(&w->re, &a->re, &b->re);
    ball_sub(&w->im, &a->im, &b->im);
}

void cball_mul(struct cball *w, const struct cball *a, const struct cball *b) {
    if (cball_is_real(a) && cball_is_real(b)) {
        ball_mul(&w->re, &a->re, &b->re);
        ball_set_si(&w->im, 0);
        return;
    }
    struct cball t = spare_like(w), u = spare_like(w);
    ball_mul(&t.re, &a->re, &b->re);
    ball_mul(&t.im, &a->re, &b->im);
    ball_mul(&u.re, &a->im, &b->im);
    ball_mul(&u.im, &a->im, &b->re);
    ball_sub(&w->re, &t.re, &u.re);
    ball_add(&w->im, &t.im, &u.im);
    cball_clear(&t);
    cball_clear(&u);
}

/* a/b = a b̄ / |b|² */
void cball_div(struct cball *w, const struct cball *a, const struct cball *b) {
    struct cball t = spare_like(w), divisor = spare_like(w);
    cball_set(&t, a);
    cball_set(&divisor, b);
    if (!cball_is_real(b)) {
        cball_conj(&divisor, b);
        cball_mul(&t, a, &divisor);
        cball_mul(&divisor, &divisor, b);
    }
    ball_div(&w->re, &t.re, &divisor.re);
    if (cball_is_real(&t))
        ball_set_si(&w->im, 0);
    else
        ball_div(&w->im, &t.im, &divisor.re);
    cball_clear(&t);
    cball_clear(&divisor);
}

/* With r = √((|z| + |x|)/2), the root is r + iy/2r for x > 0. Otherwise the parts change places. */
void cball_sqrt(struct cball *w, const struct cball *z) {
    const int right = ball_sign(&z->re), up = ball_sign(&z->im);
    struct cball t = spare_like(w);
    ball_abs(&t.im, &z->re);
    ball_hypot(&t.re, &z->re, &z->im);
    if (!right && !up) {
        ball_sqrt(&t.re, &t.re);
        ball_set(&t.im, &t.re);
        replace(w, &t);
        return;
    }
    ball_add(&t.re, &t.re, right ? &t.im : &z->re);
    ball_mul_2exp(&t.re, &t.re, -1);
    ball_sqrt(&t.re, &t.re);
    ball_div(&t.im, &z->im, &t.re);
    ball_mul_2exp(&t.im, &t.im, -1);
    if (right < 0) {
        const struct radius across = z->im.radius;
        const bool on_cut = !up && !cball_is_real(z);
        ball_abs(&w->re, &t.im);
        if (on_cut)
            ball_set_within(&w->im, ball_upper(&t.re), across);
        else
            (up < 0 ? ball_neg : ball_set)(&w->im, &t.re);
    } else {
        cball_set(w, &t);
    }
    cball_clear(&t);
}

void cball_exp(struct cball *w, const struct cball *z) {
    struct cball size = spare_like(w), turn = spare_like(w);
    ball_exp(&size.re, &z->re);
    ball_cos(&turn.re, &z->im);
    ball_sin(&turn.im, &z->im);
    if (mpfr_inf_p(size.re.mid))
        cball_set(w, &size);
    else
        cball_mul(w, &size, &turn);
    cball_clear(&size);
    cball_clear(&turn);
}

void cball_log(struct cball *w, const struct cball *z) {
    struct cball t = spare_like(w);
    ball_hypot(&t.re, &z->re, &z->im);
    ball_log(&t.re, &t.re);
    ball_angle(&t.im, &z->re, &z->im);
    replace(w, &t);
}

static void whole_power(struct cball *w, const struct cball *z, long power) {
    struct cball square = spare_like(w), t = spare_like(w);
    cball_set_si(&t, 1, 0);
    if (power < 0)
        cball_div(&square, &t, z);
    else
        cball_set(&square, z);
    for (long rest = labs(power); rest && !cball_fault(&square); rest /= 2) {
        if (rest % 2)
            cball_mul(&t, &t, &square);
        if (rest > 1)
            cball_mul(&square, &square, &square);
    }
    cball_set(w, cball_fault(&square) ? &square : &t);
    cball_clear(&square);
    cball_clear(&t);
}

/* Where a may be zero and the power b is positive, |a^b| ≤ |a|^b. */
static bool power_near_zero(struct cball *w, const struct cball *a, const struct cball *b) {
    const struct mag size = mag_with_margin(cball_upper(a));
    if (ball_sign(&a->re) || ball_sign(&a->im) || !cball_is_real(b) || ball_sign(&b->re) <= 0 ||
        !mag_lt(size, MAG_ONE))
        return false;
    const double power = fmin(mag_to_double(ball_lower(&b->re)), MAX_DIGITS);
    ball_set_within(&w->re, mag_2exp(size.log2 * power), cball_radius(a));
    ball_set(&w->im, &w->re);
    return true;
}

void cball_pow(struct cball *w, const struct cball *a, const struct cball *b) {
    if (cball_is_real(b) && ball_is_exact(&b->re) && mpfr_integer_p(b->re.mid) &&
        mpfr_fits_sint_p(b->re.mid, MPFR_RNDN)) {
        whole_power(w, a, mpfr_get_si(b->re.mid, MPFR_RNDN));
    } else if (cball_is_zero(a) && ball_sign(&b->re) > 0) {
        cball_set_si(w, 0, 0);
    } else if (!power_near_zero(w, a, b)) {
        struct cball t = spare_like(w);
        cball_log(&t, a);
        cball_mul(&t, &t, b);
        cball_exp(w, &t);
        cball_clear(&t);
    }
}
