/* The model's matrices against the nonlinear equations, and its Riccati solution against the closed
 * form of vs-sheet(7). */
#include "arith/dense/product.h"
#include "arith/number/number.h"
#include "control/riccati/solve.h"
#include "io/stream/get.h"
#include "plants/sheet/model/coordinates.h"
#include "plants/sheet/model/model.h"
#include "plants/sheet/physics/induction.h"
#include "velocity.h"

#include <string.h>

/* A one-sided difference with a step of 2^−STEP_BITS is right to about that many bits. */
enum { PREC = 319, STEP_BITS = 120, DIGITS = 50, MODES = 3, STATES = 4 * MODES };

static const struct model PLAIN = {
    .modes = MODES, .pairs = 8, .distance = "1", .cost = "1", .offset = "0"};

struct bench {
    struct stream stream;
    struct ballmat from_states, to_states;
    struct velocity velocity;
    struct induction induction;
    struct mat zeta, rate;
};

static void bench_init(struct bench *b, const struct model *model, struct discretisation how) {
    struct error err;
    *b = (struct bench){0};
    assert_true(model_put(&b->stream, model, DIGITS, &err));
    coordinates_from_states(&b->from_states, how.modes, PREC);
    coordinates_to_states(&b->to_states, how.modes, PREC);
    struct physics physics;
    assert_true(physics_select(&physics, &model->physics, &err));
    velocity_init(&b->velocity, &physics, how, PREC);
    induction_init(&b->induction, &b->velocity.grid);
    mat_init(&b->zeta, 1, b->to_states.cols, PREC);
    mat_init(&b->rate, 1, b->to_states.cols, PREC);
}

static void bench_clear(struct bench *b) {
    stream_clear(&b->stream);
    BALLMAT_CLEAR(&b->from_states, &b->to_states);
    induction_clear(&b->induction);
    velocity_clear(&b->velocity);
    MAT_CLEAR(&b->zeta, &b->rate);
}

static void init_block(struct mat *a, const struct bench *b, const char *name) {
    struct decimals d;
    struct error err;
    assert_true(stream_get(&d, &b->stream, name, &err));
    mat_init_decimals(a, &d, PREC);
    decimals_clear(&d);
}

/* The sheet with one state displaced by a step. */
static void displace(struct bench *b, size_t state) {
    struct mat x;
    mat_init(&x, 1, b->from_states.cols, PREC);
    mat_set_d(&x, 0, state, ldexp(1, -STEP_BITS));
    mat_zero(&b->zeta);
    ballmat_apply(&b->zeta, &b->from_states, &x);
    mat_clear(&x);
}

/* 2^exponent times the row `found` is column j of the block, as far as the model's states go. */
static void assert_column(const struct mat *found, long exponent, const struct bench *b,
                          const char *name, size_t j, size_t rows) {
    struct mat block, column;
    init_block(&block, b, name);
    const struct mat expected = mat_view(&block, 0, j, rows, 1),
                     part = mat_view(found, 0, 0, 1, rows);
    mat_init_transpose(&column, &part, PREC);
    mat_set_2exp(&column, &column, exponent);
    assert_at_most(distance(&column, &expected), mag_mul_2exp(mat_norm(&expected), -100));
    MAT_CLEAR(&block, &column);
}

static void assert_rate(struct bench *b, long exponent, const char *name, size_t j) {
    struct mat x;
    mat_init(&x, 1, b->to_states.rows, PREC);
    ballmat_apply(&x, &b->to_states, &b->rate);
    assert_column(&x, exponent, b, name, j, STATES);
    mat_clear(&x);
}

/* The continuous A, B and H are the limits of a fine grid, which converge exponentially. */
static const struct discretisation FINE = {.modes = 95};

TEST(the_velocity_linearises_to_a) {
    static const char *const blobs[] = {NULL, "0.7", NULL, "0.7"};
    static const char *const tensions[] = {NULL, NULL, "0.3", "0.12"};
    for (size_t k = 0; k < sizeof blobs / sizeof *blobs; k++) {
        struct model model = PLAIN;
        struct bench b;
        *physics_parameter(&model.physics, "blob") = blobs[k];
        *physics_parameter(&model.physics, "tension") = tensions[k];
        bench_init(&b, &model, (struct discretisation){blobs[k] ? FINE.modes : MODES});
        for (size_t j = 0; j < STATES; j++) {
            displace(&b, j);
            set_own_rate(&b.rate, &b.velocity, &b.zeta);
            assert_rate(&b, STEP_BITS, "A", j);
        }
        bench_clear(&b);
    }
}

TEST(exact_actuation_linearises_to_b) {
    for (enum actuator_type actuator = 0; actuator <= ACTUATOR_VORTEX; actuator++) {
        struct model model = PLAIN;
        struct bench b;
        struct mat positions, omega, weights;
        model.actuator = actuator;
        model.unconstrained = true;
        model.layout = LAYOUT_STAGGERED;
        model.offset = "0.3";
        bench_init(&b, &model, FINE);
        init_block(&positions, &b, "actuators");
        induction_init_positions(&omega, &b.induction, &positions);
        mat_init(&weights, 1, positions.rows, PREC);
        for (size_t j = 0; j < positions.rows; j++) {
            mat_zero(&weights);
            mpfr_const_pi(weights.m + j, MPFR_RNDN);
            mpfr_d_div(weights.m + j, 0.25, weights.m + j, MPFR_RNDN);
            mat_zero(&b.rate);
            induction_set_sheet(&b.induction, &b.zeta);
            induction_add_actuators(&b.rate, &b.induction, &omega, &weights,
                                    actuator == ACTUATOR_SOURCE);
            assert_rate(&b, 0, "B", j);
        }
        MAT_CLEAR(&positions, &omega, &weights);
        bench_clear(&b);
    }
}

TEST(the_sensors_linearise_to_h) {
    struct model model = PLAIN;
    struct bench b;
    struct mat positions, omega, flat, moved, readings;
    model.sensor_pairs = 3;
    bench_init(&b, &model, FINE);
    init_block(&positions, &b, "sensors");
    induction_init_positions(&omega, &b.induction, &positions);
    mat_init(&flat, 2, positions.rows, PREC);
    mat_init(&moved, 2, positions.rows, PREC);
    mat_init(&readings, 1, 2 * positions.rows, PREC);
    induction_set_sheet(&b.induction, &b.zeta);
    induction_at_sensors(&flat, &b.induction, &omega);
    for (size_t j = 0; j < STATES; j++) {
        displace(&b, j);
        induction_set_sheet(&b.induction, &b.zeta);
        induction_at_sensors(&moved, &b.induction, &omega);
        mat_axpy(&moved, -1, &flat);
        for (size_t i = 0; i < readings.cols; i++) /* V = u − iv */
            mpfr_mul_si(readings.m + i, mat_at(&moved, i % 2, i / 2), i % 2 ? -1 : 1, MPFR_RNDN);
        assert_column(&readings, STEP_BITS, &b, "H", j, readings.cols);
    }
    MAT_CLEAR(&positions, &omega, &flat, &moved, &readings);
    bench_clear(&b);
}

/* Pₙ = [d e 0 f; e d −f 0; 0 −f d e; f 0 e d] */
static void set_closed_form(struct mat *block, const struct model *m, long n) {
    static const char *const pattern = "de0fedF00Fdef0ed";
    struct mat t;
    mat_init(&t, 1, 5, PREC);
    mpfr_ptr c = t.m, mu = t.m + 1, pi = t.m + 2, cost = t.m + 3;
    const double h = (double)n / 2;
    mpfr_const_pi(pi, MPFR_RNDN);
    number_parse(cost, m->cost);
    mpfr_ui_div(c, 1, cost, MPFR_RNDN);
    if (m->penalty == PENALTY_INTENSITY) { /* c = Nc e^{−2nb}/(8π²r) */
        number_parse(mu, m->distance);
        mpfr_mul_si(mu, mu, -2 * n, MPFR_RNDN);
        mpfr_exp(mu, mu, MPFR_RNDN);
        mpfr_mul(c, c, mu, MPFR_RNDN);
        mpfr_mul_d(c, c, (double)m->pairs / 8, MPFR_RNDN);
        mpfr_div(c, c, pi, MPFR_RNDN);
        mpfr_div(c, c, pi, MPFR_RNDN);
    }
    mpfr_mul(mu, pi, c, MPFR_RNDN);
    mpfr_add_d(mu, mu, h * h, MPFR_RNDN);
    mpfr_sqrt(mu, mu, MPFR_RNDN);
    for (size_t k = 0; k < 16; k++) { /* each is (αh + βμ)/2c */
        static const double alpha[] = {1, -2, 1, -1, 0}, beta[] = {1, 0, -1, 1, 0};
        const size_t which = strcspn("defF0", (char[]){pattern[k], 0});
        mpfr_ptr entry = mat_at(block, k / 4, k % 4);
        mpfr_mul_d(entry, mu, beta[which] / 2, MPFR_RNDN);
        mpfr_add_d(entry, entry, alpha[which] * h / 2, MPFR_RNDN);
        mpfr_div(entry, entry, c, MPFR_RNDN);
    }
    mat_clear(&t);
}

static void check_closed_form(const struct model *model) {
    struct stream stream = {0};
    struct linear_system problem;
    struct riccati_solution solution;
    struct mat p, expected;
    struct error err;
    assert_true(model_put(&stream, model, DIGITS, &err));
    assert_true(system_read(&problem, &stream, false, SYSTEM_A | SYSTEM_Q | SYSTEM_R_AND_S, &err));
    struct digits_goal goal = digits_goal("vs-care", DIGITS, system_input_digits(&problem));
    assert_true(riccati_solve(&solution, &(struct riccati_problem){&problem}, &goal, 0, &err));
    assert_int_equal(solution.blocks, model->modes);
    mat_init_midpoints(&p, &solution.p, PREC);
    mat_init(&expected, 4, 4, PREC);
    for (long n = 1; n <= model->modes; n++) {
        const struct mat found = mat_view(&p, 4 * (size_t)n - 4, 4 * (size_t)n - 4, 4, 4);
        set_closed_form(&expected, model, n);
        assert_at_most(distance(&found, &expected),
                       mag_mul(mat_norm(&expected), mag_10exp(-DIGITS)));
    }
    MAT_CLEAR(&p, &expected);
    ballmat_clear(&solution.p);
    system_clear(&problem);
    stream_clear(&stream);
}

TEST(both_penalties_match_the_closed_form) {
    for (long k = 0; k < 16; k++) {
        struct model model = PLAIN;
        model.modes = 1 + k;
        model.pairs = 2 * model.modes + 1 + k % 3;
        model.penalty = k % 2 ? PENALTY_VELOCITY : PENALTY_INTENSITY;
        model.basis = k & 2 ? BASIS_MODAL : BASIS_ACTUATOR;
        model.actuator = k & 4 ? ACTUATOR_VORTEX : ACTUATOR_SOURCE;
        model.cost = k % 3 ? "0.01" : "7";
        model.distance = k % 5 ? "1.5" : "0.1";
        check_closed_form(&model);
    }
}

RUN_TESTS(cmocka_unit_test(the_velocity_linearises_to_a),
          cmocka_unit_test(exact_actuation_linearises_to_b),
          cmocka_unit_test(the_sensors_linearise_to_h),
          cmocka_unit_test(both_penalties_match_the_closed_form))
