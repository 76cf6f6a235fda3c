/* The order of the flow's time steps, and its operators against closed forms. */
#include "unit.h"

#include "arith/dense/lapack.h"
#include "plants/layer/flow/pass.h"

#include <stdlib.h>

static const struct layer LAYER = {.pairs = 4,
                                   .profile = "-tanh(y/0.5)/2",
                                   .viscosity = "0.01",
                                   .distance = "1.5",
                                   .offset = "0",
                                   .lag = "0.1"};

static void assert_near(double value, double expected, double tolerance) {
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("%g is not within %g of %g", value, tolerance, expected);
}

/* A sample that falls within a step tests the dense output too. */
static struct flow_pass *run_with_step(const struct flow_task *task, double step) {
    struct error err;
    struct flow_pass *p = flow_pass_run(task, (struct level){{7, 20}, 1, step}, NULL, &err);
    assert_non_null(p);
    assert_int_equal(p->count, 4);
    return p;
}

TEST(the_error_falls_as_the_fourth_power_of_the_step) {
    static const bool CHOSEN[] = {false, true};
    struct flow_task task = {{LAYER, .start = {0.3, CHOSEN, 1}},
                             {"test", .t_end = 2, .samples = 3}};
    struct error err;
    assert_true(lapack_load(&err) && base_flow_init(&task.setup.base, &LAYER, &err));
    struct flow_pass *exact = run_with_step(&task, 1.0 / 512);
    double errors[2] = {0};
    for (size_t k = 0; k < 2; k++) {
        struct flow_pass *p = run_with_step(&task, k ? 1.0 / 64 : 1.0 / 16);
        for (size_t i = 1; i < p->count; i++)
            errors[k] = fmax(errors[k], flow_pass_distance(p, exact, i));
        flow_pass_free(p);
    }
    assert_near(log(errors[0] / errors[1]) / log(4), 4, 0.3);
    flow_pass_free(exact);
    base_flow_clear(&task.setup.base);
}

/* The least energy that blowing adds is that of the potential flow, whose stream
 * function is cosh ny or sinh ny. The functions must slip to rest, which costs like their number to
 * the power −2. */
TEST(the_energy_of_the_walls_tends_to_that_of_potential_flow) {
    const double b = 1.5;
    struct channel c;
    channel_init(&c, (struct resolution){3, 400}, b, 0);
    for (size_t n = 1; n <= 3; n++) {
        const double ratio = tanh((double)n * b), scale = 4 * M_PI * (double)n;
        assert_near(c.lift_energy[2 * n] / scale, ratio, 1e-4);
        assert_near(c.lift_energy[c.width + 2 * n] / scale, 1 / ratio, 1e-4);
    }
    channel_clear(&c);
}

TEST(the_stiff_solve_inverts_the_stiff_product) {
    const double h = 0.3;
    struct base_flow base;
    struct channel c;
    struct mesh g;
    struct equations e;
    struct mat x, y;
    struct error err;
    uint64_t seed = 1;
    assert_true(base_flow_init(&base, &LAYER, &err));
    channel_init(&c, (struct resolution){5, 31}, base.b, 0.01);
    mesh_init(&g, &c);
    equations_init(&e, &c, &g, &LAYER, &base, false);
    init_random(&x, 1, c.size, PREC_DOUBLE, &seed);
    x.d[0] = x.d[1] = 0; /* the mean has no f₀ */
    mat_init(&y, 1, c.size, PREC_DOUBLE);
    equations_apply_stiff(y.d, &e, x.d);
    mat_scale(&y, -h);
    mat_axpy(&y, 1, &x);
    equations_factor_stiff(&e, h);
    equations_solve_stiff(y.d, &e);
    assert_at_most(distance(&y, &x), mag_of_double(1e-10));
    MAT_CLEAR(&x, &y);
    equations_clear(&e);
    mesh_clear(&g);
    channel_clear(&c);
    base_flow_clear(&base);
}

RUN_TESTS(cmocka_unit_test(the_error_falls_as_the_fourth_power_of_the_step),
          cmocka_unit_test(the_energy_of_the_walls_tends_to_that_of_potential_flow),
          cmocka_unit_test(the_stiff_solve_inverts_the_stiff_product))
