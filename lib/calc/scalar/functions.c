/* Each circular function comes from its hyperbolic one by a quarter turn, or the other way round.
 * The inverses follow Kahan, "Branch cuts for complex elementary functions" (1987), in which
 * logarithms and roots they take. */
#include "calc/scalar/functions.h"

#include <string.h>

static struct cball spare_like(const struct cball *w, long value) {
    struct cball t;
    cball_init(&t, mpfr_get_prec(w->re.mid));
    cball_set_si(&t, value, 0);
    return t;
}

/* w = sign · i z */
static void turn(struct cball *w, const struct cball *z, int sign) {
    cball_set(w, z);
    const struct ball re = w->re;
    w->re = w->im;
    w->im = re;
    ball_neg(sign > 0 ? &w->re : &w->im, sign > 0 ? &w->re : &w->im);
}

/* w = −i f(iz) */
static void turned(struct cball *w, cball_function *f, const struct cball *z) {
    turn(w, z, 1);
    f(w, w);
    turn(w, w, -1);
}

static void reciprocal(struct cball *w, const struct cball *z) {
    struct cball one = spare_like(w, 1);
    cball_div(w, &one, z);
    cball_clear(&one);
}

static void imaginary_part(struct cball *w, const struct cball *z) {
    ball_set(&w->re, &z->im);
    ball_set_si(&w->im, 0);
}

static void logarithm(struct cball *w, const struct cball *z, long base) {
    struct cball t = spare_like(w, base);
    cball_log(&t, &t);
    cball_log(w, z);
    cball_div(w, w, &t);
    cball_clear(&t);
}

static void log_10(struct cball *w, const struct cball *z) {
    logarithm(w, z, 10);
}

static void log_2(struct cball *w, const struct cball *z) {
    logarithm(w, z, 2);
}

/* w = f(x) cos y + i g(x) sin y */
static void hyperbolic(struct cball *w, const struct cball *z,
                       void (*f)(struct ball *, const struct ball *),
                       void (*g)(struct ball *, const struct ball *)) {
    struct cball t = spare_like(w, 0);
    ball_cos(&t.re, &z->im);
    ball_sin(&t.im, &z->im);
    if (cball_is_real(z))
        ball_set_si(&w->im, 0);
    else
        g(&w->im, &z->re);
    f(&w->re, &z->re);
    ball_mul(&w->re, &w->re, &t.re);
    ball_mul(&w->im, &w->im, &t.im);
    cball_clear(&t);
}

static void sine_h(struct cball *w, const struct cball *z) {
    hyperbolic(w, z, ball_sinh, ball_cosh);
}

static void cosine_h(struct cball *w, const struct cball *z) {
    hyperbolic(w, z, ball_cosh, ball_sinh);
}

/* With t = tanh x, this is (t cos y + i sin y) / (cos y + i t sin y), which cannot overflow. */
static void tangent_h(struct cball *w, const struct cball *z) {
    struct cball divisor = spare_like(w, 0);
    ball_cos(&divisor.re, &z->im);
    ball_sin(&w->im, &z->im);
    ball_tanh(&w->re, &z->re);
    ball_mul(&divisor.im, &w->re, &w->im);
    ball_mul(&w->re, &w->re, &divisor.re);
    cball_div(w, w, &divisor);
    cball_clear(&divisor);
}

static void sine(struct cball *w, const struct cball *z) {
    turned(w, sine_h, z);
}

static void cosine(struct cball *w, const struct cball *z) {
    turn(w, z, 1);
    cosine_h(w, w);
}

static void tangent(struct cball *w, const struct cball *z) {
    turned(w, tangent_h, z);
}

/* With a = √(1 − z) and b = √(1 + z), asin z = atan(x / Re ab) + i asinh(Im ā b), and
 * acos z = 2 atan(Re a / Re b) − i asinh(Im ā b). */
static void arc(struct cball *w, const struct cball *z, bool of_cosine) {
    struct cball a = spare_like(w, 1), b = spare_like(w, 1), t = spare_like(w, 0);
    cball_sub(&a, &a, z);
    cball_add(&b, &b, z);
    cball_sqrt(&a, &a);
    cball_sqrt(&b, &b);
    if (of_cosine) {
        ball_angle(&w->re, &b.re, &a.re);
        ball_mul_2exp(&w->re, &w->re, 1);
    } else {
        cball_mul(&t, &a, &b);
        ball_angle(&w->re, &t.re, &z->re);
    }
    cball_conj(&a, &a);
    cball_mul(&t, &a, &b);
    ball_asinh(&w->im, &t.im);
    if (of_cosine)
        ball_neg(&w->im, &w->im);
    cball_clear(&a);
    cball_clear(&b);
    cball_clear(&t);
}

static void arcsine(struct cball *w, const struct cball *z) {
    arc(w, z, false);
}

static void arccosine(struct cball *w, const struct cball *z) {
    arc(w, z, true);
}

static void arcsine_h(struct cball *w, const struct cball *z) {
    if (cball_is_real(z)) {
        ball_asinh(&w->re, &z->re);
        ball_set_si(&w->im, 0);
        return;
    }
    turned(w, arcsine, z);
}

/* With a = √(z − 1) and b = √(z + 1), acosh z = asinh(Re ā b) + 2i atan(Im a / Re b). */
static void arccosine_h(struct cball *w, const struct cball *z) {
    struct cball a = spare_like(w, -1), b = spare_like(w, 1);
    cball_add(&a, &a, z);
    cball_add(&b, &b, z);
    cball_sqrt(&a, &a);
    cball_sqrt(&b, &b);
    ball_angle(&w->im, &b.re, &a.im);
    ball_mul_2exp(&w->im, &w->im, 1);
    cball_conj(&a, &a);
    cball_mul(&a, &a, &b);
    ball_asinh(&w->re, &a.re);
    cball_clear(&a);
    cball_clear(&b);
}

/* With a = |1 − z| and b = |1 + z|, atanh z = ½ asinh(2x / ab) + ½ i arg((1 + z)(1 − z̄)). */
static void arctangent_h(struct cball *w, const struct cball *z) {
    struct cball a = spare_like(w, 1), b = spare_like(w, 1);
    cball_sub(&a, &a, z);
    cball_add(&b, &b, z);
    cball_conj(&a, &a);
    cball_mul(&a, &a, &b);
    ball_mul_2exp(&a.im, &z->im, 1);
    cball_abs(&b, &a);
    ball_mul_2exp(&w->re, &z->re, 1);
    ball_div(&w->re, &w->re, &b.re);
    ball_asinh(&w->re, &w->re);
    ball_angle(&w->im, &a.re, &a.im);
    ball_mul_2exp(&w->re, &w->re, -1);
    ball_mul_2exp(&w->im, &w->im, -1);
    cball_clear(&a);
    cball_clear(&b);
}

/* It is odd on its cuts too. */
static void arctangent(struct cball *w, const struct cball *z) {
    const bool is_below = ball_is_zero(&z->re) && ball_sign(&z->im) < 0;
    struct cball one = spare_like(w, 1);
    if (cball_is_real(z)) {
        ball_angle(&w->re, &one.re, &z->re);
        ball_set_si(&w->im, 0);
    } else {
        turned(w, arctangent_h, z);
        if (is_below)
            ball_neg(&w->re, &w->re);
    }
    cball_clear(&one);
}

static void error_function(struct cball *w, const struct cball *z) {
    ball_erf(&w->re, &z->re);
    ball_set_si(&w->im, 0);
}

/* Defines name(z) = outer(inner(z)). */
#define COMPOSITION(name, outer, inner)                                                            \
    static void name(struct cball *w, const struct cball *z) {                                     \
        inner(w, z);                                                                               \
        if (!cball_fault(w))                                                                       \
            outer(w, w);                                                                           \
    }

COMPOSITION(secant, reciprocal, cosine)
COMPOSITION(cosecant, reciprocal, sine)
COMPOSITION(secant_h, reciprocal, cosine_h)
COMPOSITION(cosecant_h, reciprocal, sine_h)
COMPOSITION(cotangent_h, reciprocal, tangent_h)

/* As cos/sin it is finite where the tangent is not. */
static void cotangent(struct cball *w, const struct cball *z) {
    struct cball t = spare_like(w, 0);
    sine(&t, z);
    cosine(w, z);
    cball_div(w, w, &t);
    cball_clear(&t);
}

const struct scalar_function *scalar_function_named(const char *name) {
    static const struct scalar_function FUNCTIONS[] = {
        {"real", cball_real, .keeps_denominator = true},
        {"imag", imaginary_part, .keeps_denominator = true},
        {"conj", cball_conj, .keeps_denominator = true},
        {"abs", cball_abs},
        {"angle", cball_angle},
        {"arg", cball_angle},
        {"sqrt", cball_sqrt},
        {"exp", cball_exp},
        {"log", cball_log},
        {"log10", log_10},
        {"log2", log_2},
        {"erf", error_function, true},
        {"sin", sine},
        {"cos", cosine},
        {"tan", tangent},
        {"sec", secant},
        {"csc", cosecant},
        {"cot", cotangent},
        {"sinh", sine_h},
        {"cosh", cosine_h},
        {"tanh", tangent_h},
        {"sech", secant_h},
        {"csch", cosecant_h},
        {"coth", cotangent_h},
        {"asin", arcsine},
        {"acos", arccosine},
        {"atan", arctangent},
        {"asinh", arcsine_h},
        {"acosh", arccosine_h},
        {"atanh", arctangent_h},
    };
    for (size_t k = 0; k < sizeof FUNCTIONS / sizeof *FUNCTIONS; k++)
        if (strcmp(name, FUNCTIONS[k].name) == 0)
            return &FUNCTIONS[k];
    return NULL;
}

bool scalar_constant(struct cball *z, const char *name) {
    const bool unit = strcmp(name, "i") == 0 || strcmp(name, "j") == 0;
    const bool pi = strcmp(name, "pi") == 0, e = strcmp(name, "e") == 0;
    cball_set_si(z, e, unit);
    if (pi)
        ball_set_pi(&z->re);
    if (e)
        ball_exp(&z->re, &z->re);
    return unit || pi || e;
}
