/* A plant that is no sheet, behind the interface of lib/sim. It is dx/dt = x + g, beside a stiff
 * dz/dt = −μz + x² whose linear term only its own stepper knows. The controller sees x alone. */
#include "base/memory.h"
#include "sim/integrate.h"
#include "sim/simulate.h"
#include "unit.h"

#include <stdlib.h>

static const double MU = 1e6, X0 = 0.5;

struct toy_motion {
    struct motion base;
    struct ode_problem whole;
    struct ballmat stiff;
    struct stepper_method method;
};

static void init_entry(struct ballmat *m, size_t rows, size_t cols, size_t i, size_t j,
                       double value, mpfr_prec_t prec) {
    ballmat_init(m, rows, cols, 1, prec);
    mpfr_set_d(ballmat_push(m, i, j, ZERO_RADIUS), value, MPFR_RNDN);
    ballmat_finish(m);
}

static void form(struct plant_model *m, const struct plant *plant, mpfr_prec_t prec) {
    (void)plant;
    init_entry(&m->a, 2, 2, 1, 1, 1, prec);
    init_entry(&m->b, 2, 1, 1, 0, 1, prec);
    init_entry(&m->h, 1, 2, 0, 1, 1, prec);
    init_entry(&m->projection, 1, 2, 0, 1, 1, prec);
    mat_set_d(&m->start, 0, 1, X0);
}

static struct motion *start(const struct feedback_loop *loop, struct run_precision precision) {
    (void)precision;
    struct toy_motion *m = memory_alloc(1, sizeof *m);
    m->base = (struct motion){.live = loop->at.size, .steepness = 1};
    return &m->base;
}

static void release(struct motion *motion) {
    ballmat_clear(&((struct toy_motion *)motion)->stiff);
    free(motion);
}

static bool add_rate(struct mat *rate, struct motion *motion, const struct mat *x, bool nearby) {
    (void)motion, (void)nearby;
    rate->d[0] += x->d[1] * x->d[1];
    return true;
}

static bool whole_rate(void *context, struct mat *rate, const struct mat *y) {
    return ode_rate(rate, context, y);
}

static struct mag set_tolerances(void *context, const struct mat *before, const struct mat *after) {
    const struct ode_problem *whole = context;
    return whole->set_tolerances(whole->context, before, after);
}

static struct mag error_ratio(void *context, const struct mat *error) {
    const struct ode_problem *whole = context;
    return whole->error_ratio(whole->context, error);
}

/* The exponential method on the stiff term alone, and without its dense output. */
static struct stepper *create_stepper(struct motion *motion, struct ode_problem problem,
                                      const struct mat *initial, size_t stride) {
    struct toy_motion *m = (struct toy_motion *)motion;
    struct ballmat stiff;
    init_entry(&stiff, stride, stride, 0, 0, -MU, 63);
    ballmat_init_set(&m->stiff, &stiff, PREC_DOUBLE);
    ballmat_clear(&stiff);
    m->whole = problem;
    m->method = EXPONENTIAL_RUNGE_KUTTA;
    m->method.sample = NULL;
    struct stepper *stepper = m->method.create(
        (struct ode_problem){&m->whole, &m->stiff, whole_rate, set_tolerances, error_ratio},
        initial, 0.125);
    stepper->method = &m->method;
    return stepper;
}

static const struct plant_ops OPS = {form, start, release, add_rate,
                                     .create_stepper = create_stepper};
static const struct mag WEIGHTS[] = {{0}, {0}};
static const bool MOVES[] = {true, true};
static const struct plant TOY = {&OPS, 2, 1, .energy_weights = WEIGHTS, .moves = MOVES, .group = 1};

static struct decimals scalar(const char *word) {
    struct decimals d = {.rows = 1, .cols = 1};
    decimals_push(&d, 0, 0, word);
    return d;
}

/* Runs to t = 1 with K = 3, with and without a shadow, and compares x there. */
static void assert_ends_at(struct controller c, double x) {
    const struct run_options options = {"test", .t_end = 1, .samples = 3, .tolerance = 1e-10};
    const struct pass_plan unwatched = {
        {PREC_DOUBLE, PREC_DOUBLE}, 1e-10, .unwatched = true, .sample_limit = MAG_INFINITE};
    c.k = scalar("3");
    for (int watched = 0; watched < 2; watched++) {
        struct trajectory run;
        struct error err;
        assert_true(trajectory_init(&run, &options, &TOY, &c, &err));
        assert_true(watched ? simulate(&run, &err)
                            : integrate(&run, &(struct pass_result){0}, &unwatched, &err));
        assert_true(run.count == 4 && run.steps < 1000 && run.digits.right == (watched ? 7 : 0));
        assert_true(fabs(mat_get_d(&run.samples, 3, 1) / x - 1) < 1e-8);
        assert_true(fabs(mat_get_d(&run.samples, 3, 0) * MU / (x * x) - 1) < 1e-4);
        trajectory_clear(&run);
    }
    controller_clear(&c);
}

TEST(state_feedback_acts_on_the_projection) {
    assert_ends_at((struct controller){FEEDBACK_STATE}, X0 * exp(-2));
    assert_ends_at((struct controller){.period = 0.4},
                   X0 * pow(3 - 2 * exp(0.4), 2) * (3 - 2 * exp(0.2)));
}

/* With L = 5 the error of the estimate decays as e^{−4t}, and dx/dt = −2x + 3 times that error. */
TEST(the_estimator_has_its_own_order) {
    assert_ends_at((struct controller){FEEDBACK_OUTPUT, .a = scalar("1"), .b = scalar("1"),
                                       .h = scalar("1"), .l = scalar("5")},
                   X0 * (2.5 * exp(-2) - 1.5 * exp(-4)));
}

RUN_TESTS(cmocka_unit_test(state_feedback_acts_on_the_projection),
          cmocka_unit_test(the_estimator_has_its_own_order))
