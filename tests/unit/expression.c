/* The expression language as a function of one real variable, against identities. */
#include "base/text.h"
#include "calc/real.h"
#include "unit.h"

enum { PREC = 200 };

static bool value_at(mpfr_ptr value, struct bound *error, const char *text, double y,
                     struct error *err) {
    MPFR_DECL_INIT(at, 53);
    mpfr_set_d(at, y, MPFR_RNDN);
    struct expression *e = expression_parse(text, err);
    const bool ok = e && calc_real_at(value, error, e, "y", at, err);
    expression_free(e);
    return ok;
}

static void assert_value(const char *text, double y, double expected) {
    MPFR_DECL_INIT(value, PREC);
    struct bound error = {MAG_ZERO};
    struct error err;
    if (!value_at(value, &error, text, y, &err))
        fail_msg("%s: %s", text, err.message);
    mpfr_sub_d(value, value, expected, MPFR_RNDN);
    if (!mag_le(mag_of(value), error.at_most))
        fail_msg("%s is off by %g", text, mpfr_get_d(value, MPFR_RNDN));
    assert_at_most(error.at_most, expected == 0 ? mag_2exp(1 - 2 * PREC)
                                                : mag_mul_2exp(mag_of_double(expected), 2 - PREC));
}

static void assert_refused(const char *text, const char *reason) {
    MPFR_DECL_INIT(value, PREC);
    struct error err;
    assert_false(value_at(value, NULL, text, 0, &err));
    if (!strstr(err.message, reason))
        fail_msg("%s: %s", text, err.message);
}

TEST(precedence_is_that_of_octave) {
    assert_value("1-y^2", 0.5, 0.75);
    assert_value("-2^2", 0, -4);
    assert_value("2^3^2", 0, 64);
    assert_value("2^-1^2", 0, 0.25);
    assert_value("8/2/2 - 1 - 1", 0, 0);
    assert_value("1./y + 2.^y.*3 - 2\\4", 2, 10.5);
    assert_value("--1 + +2**3 % a comment", 0, 9);
}

TEST(cancellation_raises_the_precision) {
    assert_value("((1e300 + y) - 1e300) * 0.1 * 10", 0.25, 0.25);
    assert_value("sin(pi*y)", 1, 0);
    assert_value("sqrt(1 - y^2)", 1, 0);
    assert_value("sqrt(0.1*10 - y)", 1, 0);
    assert_value("exp(-1e15) + 1", 0, 1);
}

TEST(functions_meet_their_identities) {
    static const char *const IDENTITIES[] = {"atanh(tanh(y))",
                                             "asinh(sinh(y))",
                                             "acosh(cosh(y))",
                                             "asin(sin(y))",
                                             "acos(cos(y))",
                                             "atan(tan(y))",
                                             "log(e^y)",
                                             "log10(10^y)",
                                             "y*(sech(y)^2 + tanh(y)^2)",
                                             "abs(y*(3 + 4i))/5",
                                             "angle(exp(i*y))",
                                             "y*(erf(y) + erf(-y) + 1)",
                                             "sin(asin(y + 2i))-2i",
                                             "tanh(atanh(y - 3i)) + 3i"};
    for (size_t k = 0; k < sizeof IDENTITIES / sizeof *IDENTITIES; k++)
        assert_value(IDENTITIES[k], 0.375, 0.375);
}

TEST(an_error_points_at_its_place) {
    assert_refused("1 + * 2", "found '*'\n    1 + * 2\n        ^");
    assert_refused("2*x", "x is not known\n    2*x\n      ^");
    assert_refused("1/y", "divides by zero\n    1/y\n     ^");
    assert_refused("tanh(y", "expected ')'");
    assert_refused("sqrt(y - 1)", "not real");
    assert_refused("[1 2]", "single number");
    assert_refused("exp(1e30)", "past the limits");
    assert_refused("1/sin(pi)", "whether the result is finite");
}

TEST(nesting_and_height_are_limited) {
    static const char *const PIECES[] = {"(", "[", "-", "1+", "f(", "2^-", "1*"};
    for (size_t k = 0; k < sizeof PIECES / sizeof *PIECES; k++) {
        struct text text = {0};
        for (int n = 0; n < 100000; n++)
            text_puts(&text, PIECES[k]);
        assert_refused(text.data, "past the limit of");
        text_clear(&text);
    }
}

RUN_TESTS(cmocka_unit_test(precedence_is_that_of_octave),
          cmocka_unit_test(cancellation_raises_the_precision),
          cmocka_unit_test(functions_meet_their_identities),
          cmocka_unit_test(an_error_points_at_its_place),
          cmocka_unit_test(nesting_and_height_are_limited))
