/* The integrator on y′ = y², whose solution from y(0) = 1 is 1/(1 − t). */
#include "numerics/ode/stepper.h"
#include "unit.h"

static bool square(void *context, struct mat *rate, const struct mat *y) {
    (void)context;
    mat_set(rate, y);
    mat_mul_entries(rate, y);
    return true;
}

static struct mag exact_samples(void *context, const struct mat *before, const struct mat *after) {
    (void)context, (void)before, (void)after;
    return MAG_ONE;
}

static struct mag over_tolerance(void *context, const struct mat *error) {
    return mag_mul_2exp(mat_norm(error), -*(const double *)context);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it becomes a context */
static struct stepper *start(double *tolerance, mpfr_prec_t prec, double first_step) {
    struct mat y;
    mat_init_identity(&y, 1, prec);
    struct stepper *ode = DORMAND_PRINCE.create(
        (struct ode_problem){tolerance, NULL, square, exact_samples, over_tolerance}, &y,
        first_step);
    mat_clear(&y);
    return ode;
}

static double error_at(const struct mat *y, double t) {
    struct mat exact;
    mat_init(&exact, 1, 1, 200);
    mpfr_set_d(exact.m, 1 - t, MPFR_RNDN);
    mpfr_ui_div(exact.m, 1, exact.m, MPFR_RNDN);
    const double error = distance(y, &exact).log2;
    mat_clear(&exact);
    return error;
}

TEST(the_method_is_of_order_eight) {
    double errors[2], tolerance = 100;
    for (int halved = 0; halved <= 1; halved++) {
        const double h = ldexp(1, -4 - halved);
        struct stepper *ode = start(&tolerance, 127, h);
        while (ode->t < 0.5)
            assert_true(ode->method->step(ode, 0.5, 0, h));
        errors[halved] = error_at(&ode->y, 0.5);
        ode->method->destroy(ode);
    }
    assert_at_most(mag_2exp(errors[1]), mag_2exp(errors[0] - 7.7));
}

TEST(samples_between_steps_keep_the_tolerance) {
    for (mpfr_prec_t prec = PREC_DOUBLE; prec < 128; prec += 74) {
        double tolerance = -40;
        struct mat sample;
        struct stepper *ode = start(&tolerance, prec, 0.1);
        mat_init(&sample, 1, 1, prec);
        for (int k = 1; k <= 32; k++) {
            while (ode->t < k / 64.0)
                assert_true(ode->method->step(ode, 0.5, 0, INFINITY));
            ode->method->sample(&sample, ode, k / 64.0);
            assert_at_most(mag_2exp(error_at(&sample, k / 64.0)), mag_2exp(tolerance + 8));
        }
        mat_clear(&sample);
        ode->method->destroy(ode);
    }
}

TEST(steps_collapse_at_a_singularity) {
    double tolerance = -30;
    struct stepper *ode = start(&tolerance, PREC_DOUBLE, 0.1);
    while (ode->t < 2 && ode->method->step(ode, 2, 1e-6, INFINITY))
        continue;
    assert_float_equal(ode->t, 1, 1e-3);
    ode->method->destroy(ode);
}

RUN_TESTS(cmocka_unit_test(the_method_is_of_order_eight),
          cmocka_unit_test(samples_between_steps_keep_the_tolerance),
          cmocka_unit_test(steps_collapse_at_a_singularity))
