/* The exponential integrator on a system with a closed-form solution. With u = 1/(1 + e^t), so that
 * u′ = −u + u², and with f = (u²)′ = −2u² + 2u³,
 *
 *     v′ = −λv + λu² + f + ελ(v − u²)     has the solution v = u²,
 *     a′ = ωb + f,  b′ = −ωa + ωu²        has a = u² + cos ωt and b = −sin ωt.
 *
 * The state is [u v a b] twice over, the second time with the rotation halved. */
#include "numerics/ode/stepper.h"
#include "unit.h"

enum { U, V, A, B, ORDER, LENGTH = 2 * ORDER };

struct model {
    double lambda, omega, epsilon, tolerance;
    bool linear; /* N = 0 */
    size_t evaluations;
    struct ballmat matrix;
    struct mag size;
};

static bool nonlinear(void *context, struct mat *rate, const struct mat *y) {
    struct model *m = context;
    m->evaluations++;
    mat_zero(rate);
    for (size_t k = 0; k < LENGTH && !m->linear; k += ORDER) {
        const double u = mat_get_d(y, 0, k + U), v = mat_get_d(y, 0, k + V);
        const double f = 2 * u * u * (u - 1);
        mat_set_d(rate, 0, k + U, u * u);
        mat_set_d(rate, 0, k + V, m->lambda * (u * u + m->epsilon * (v - u * u)) + f);
        mat_set_d(rate, 0, k + A, f);
        mat_set_d(rate, 0, k + B, m->omega * u * u);
    }
    return true;
}

static struct mag set_tolerances(void *context, const struct mat *before, const struct mat *after) {
    ((struct model *)context)->size = mag_max(mat_norm(before), mat_norm(after));
    return MAG_ONE;
}

static struct mag error_ratio(void *context, const struct mat *error) {
    const struct model *m = context;
    return mag_div(mat_norm(error), mag_scale(m->size, m->tolerance));
}

static void init_solution(struct mat *y, const struct model *m, double t, mpfr_prec_t prec) {
    const double u = m->linear ? exp(-t) / 2 : 1 / (1 + exp(t));
    const double square = m->linear ? 0 : u * u;
    mat_init(y, 1, LENGTH, prec);
    for (size_t k = 0; k < LENGTH; k += ORDER) {
        const double radius = k ? 0.5 : 1;
        mat_set_d(y, 0, k + U, u);
        mat_set_d(y, 0, k + V, m->linear ? exp(-m->lambda * t) : square);
        mat_set_d(y, 0, k + A, square + radius * cos(m->omega * t));
        mat_set_d(y, 0, k + B, -radius * sin(m->omega * t));
    }
}

static void set_matrix(struct model *m, mpfr_prec_t prec) {
    struct mat dense;
    struct ballmat exact;
    mat_init(&dense, ORDER, ORDER, 64);
    mat_set_d(&dense, U, U, -1);
    mat_set_d(&dense, V, V, -m->lambda);
    mat_set_d(&dense, A, B, m->omega);
    mat_set_d(&dense, B, A, -m->omega);
    ballmat_init_dense(&exact, &dense);
    ballmat_clear(&m->matrix);
    ballmat_init_set(&m->matrix, &exact, prec);
    ballmat_clear(&exact);
    mat_clear(&dense);
}

static struct stepper *start(struct model *m, mpfr_prec_t prec, double first_step) {
    struct mat y;
    set_matrix(m, prec);
    init_solution(&y, m, 0, prec);
    struct stepper *s = EXPONENTIAL_RUNGE_KUTTA.create(
        (struct ode_problem){m, &m->matrix, nonlinear, set_tolerances, error_ratio}, &y,
        first_step);
    mat_clear(&y);
    return s;
}

static void finish(struct stepper *s, struct model *m) {
    s->method->destroy(s);
    ballmat_clear(&m->matrix);
}

/* Runs to t = 3 with 70 samples, and returns the number of evaluations. */
static size_t check_run(struct model m, mpfr_prec_t prec, double first_step) {
    struct stepper *s = start(&m, prec, first_step);
    for (int k = 0; k <= 70; k++) {
        const double t = 3.0 * k / 70;
        struct mat exact, sample;
        while (s->t < t)
            assert_true(s->method->step(s, 3, 0, INFINITY));
        init_solution(&exact, &m, t, prec);
        mat_init(&sample, 1, LENGTH, prec);
        s->method->sample(&sample, s, t);
        assert_at_most(distance(&sample, &exact), mag_of_double(5 * m.tolerance));
        MAT_CLEAR(&exact, &sample);
    }
    assert_true(s->t == 3);
    finish(s, &m);
    return m.evaluations;
}

TEST(steps_and_samples_keep_the_tolerance) {
    for (int digits = 3; digits <= 12; digits += 3)
        for (mpfr_prec_t prec = PREC_DOUBLE; prec < 128; prec += 74)
            for (int kind = 0; kind < 4; kind++)
                check_run((struct model){kind % 2 ? 1e4 : 2, kind / 2 ? 30 : 1, 0.05 * (kind - 1),
                                         pow(10, -digits)},
                          prec, kind % 2 ? 10 : 1e-3);
}

TEST(the_work_does_not_grow_with_the_stiffness) {
    const size_t mild = check_run((struct model){10, 10, 0, 1e-9}, 127, 0.1);
    assert_in_range(check_run((struct model){1e14, 1e5, 0, 1e-9}, 127, 0.1), 1, 2 * mild);
}

TEST(a_linear_equation_needs_one_step) {
    for (mpfr_prec_t prec = PREC_DOUBLE; prec < 128; prec += 74)
        assert_int_equal(check_run((struct model){50, 20, 0, 1e-13, true}, prec, 100), 4);
}

TEST(a_restart_takes_up_a_changed_matrix) {
    struct model m = {3, 1, 0, 1e-12, true};
    struct stepper *s = start(&m, PREC_DOUBLE, 1);
    assert_true(s->method->step(s, 1, 0, INFINITY));
    m.lambda = -5;
    set_matrix(&m, PREC_DOUBLE);
    s->method->restart(s);
    assert_true(s->method->step(s, 2, 0, INFINITY));
    assert_at_most(mag_of_double(mat_get_d(&s->y, 0, V) - exp(2)), mag_10exp(-12));
    finish(s, &m);
}

TEST(an_overflow_ends_the_steps) {
    struct model m = {-100, 1, 0, 1e-9, true};
    struct stepper *s = start(&m, PREC_DOUBLE, 1);
    while (s->method->step(s, 100, 1e-3, INFINITY))
        continue;
    assert_float_equal(s->t, 7.09, 0.02); /* e^709.8 is the largest double */
    finish(s, &m);
}

RUN_TESTS(cmocka_unit_test(steps_and_samples_keep_the_tolerance),
          cmocka_unit_test(the_work_does_not_grow_with_the_stiffness),
          cmocka_unit_test(a_linear_equation_needs_one_step),
          cmocka_unit_test(a_restart_takes_up_a_changed_matrix),
          cmocka_unit_test(an_overflow_ends_the_steps))
