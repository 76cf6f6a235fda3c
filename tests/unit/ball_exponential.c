/* The exponential of a ball matrix and the sampled system, against closed forms and against the
 * plain exponential of points within the ball. */
#include "arith/ball/algebra.h"
#include "arith/ball/factored.h"
#include "arith/ball/sampled.h"
#include "arith/dense/exponential.h"
#include "arith/dense/product.h"
#include "arith/dense/solve.h"
#include "unit.h"

enum { PREC = 160, FINE = 600, DATA_BITS = 70 };

/* Asserts that `truth` lies within the ball, and that no radius exceeds `most` times the norm. */
static void assert_encloses(const struct ballmat *ball, const struct mat *truth, struct mag most) {
    struct mat gap;
    mat_init_midpoints(&gap, ball, FINE);
    mat_axpy(&gap, -1, truth);
    const struct mag noise = mag_mul_2exp(mat_norm(truth), -FINE / 2.0);
    for (size_t i = 0; i < ball->rows; i++)
        for (size_t j = 0; j < ball->cols; j++) {
            const size_t k = ballmat_find(ball, i, j);
            const struct mag radius = k < ball->count ? radius_total(ball->radius[k]) : MAG_ZERO;
            assert_at_most(mat_magnitude(&gap, i, j), mag_add(radius, noise));
            assert_at_most(radius, mag_mul(most, mat_norm(truth)));
        }
    mat_clear(&gap);
}

/* A ball about `a` with relative radii, and a corner of it. */
static void init_ball(struct ballmat *ball, struct mat *corner, const struct mat *a,
                      uint64_t *seed) {
    MPFR_DECL_INIT(shift, 64);
    ballmat_init_dense(ball, a);
    mat_init_set(corner, a, FINE);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t k = ball->start[i]; k < ball->start[i + 1]; k++) {
            mpfr_ptr entry = mat_at(corner, i, ball->col[k]);
            ball->radius[k].data = mag_mul_2exp(mag_of(entry), -DATA_BITS);
            mag_to_mpfr(shift, random_uniform(seed) < 0 ? -0.99 : 0.99, ball->radius[k].data);
            mpfr_add(entry, entry, shift, MPFR_RNDN);
        }
}

TEST(encloses_every_corner_in_mixed_units) {
    uint64_t seed = 1;
    MPFR_DECL_INIT(t, PREC);
    for (int trial = 0; trial < 40; trial++) {
        const size_t n = (size_t)random_between(&seed, 1, 6);
        long unit[6];
        struct mat a, corner, truth;
        struct ballmat ball, e;
        init_random(&a, n, n, PREC, &seed);
        for (size_t i = 0; i < n; i++)
            unit[i] = random_between(&seed, -50, 50);
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++) {
                mpfr_mul_2si(mat_at(&a, i, j), mat_at(&a, i, j), unit[i] - unit[j], MPFR_RNDN);
                if (trial % 2 && j <= i) /* a single Jordan block */
                    mat_set_d(&a, i, j, i == j ? -1 : 0);
            }
        init_ball(&ball, &corner, &a, &seed);
        mpfr_set_si(t, random_between(&seed, 1, 9), MPFR_RNDN);
        mat_init(&truth, n, n, FINE);
        assert_true(ballmat_init_exp(&e, &ball, t));
        assert_true(mat_exp(&truth, &corner, mpfr_get_d(t, MPFR_RNDN)));
        assert_encloses(&e, &truth, mag_2exp(16 - DATA_BITS));
        BALLMAT_CLEAR(&ball, &e);
        MAT_CLEAR(&a, &corner, &truth);
    }
}

TEST(reaches_the_end_of_a_long_chain) {
    enum { ORDER = 70 };
    MPFR_DECL_INIT(t, PREC);
    struct mat a, truth;
    struct ballmat ball, e;
    mat_init(&a, ORDER, ORDER, 64);
    mat_init_identity(&truth, ORDER, FINE);
    for (size_t i = 0; i + 1 < ORDER; i++) {
        mat_set_d(&a, i, i + 1, 1);
        for (size_t j = i + 1; j < ORDER; j++)
            mpfr_div_ui(mat_at(&truth, i, j), mat_at(&truth, i, j - 1), 64 * (j - i), MPFR_RNDN);
    }
    ballmat_init_dense(&ball, &a);
    mpfr_set_d(t, 1.0 / 64, MPFR_RNDN);
    assert_true(ballmat_init_exp(&e, &ball, t));
    assert_int_equal(e.count, ORDER * (ORDER + 1) / 2);
    assert_encloses(&e, &truth, mag_2exp(-50));
    BALLMAT_CLEAR(&ball, &e);
    MAT_CLEAR(&a, &truth);
}

/* The sampled system of `truth` by the block exponential of Van Loan's paper: exp of
 * [−Zᵀ W; 0 Z] is [· F; 0 E], and G = EᵀF. */
static void assert_sampled(const struct weighted_system *sampled, const struct mat *z,
                           const struct mat *w, struct mag most) {
    const size_t n = sampled->b.rows, m = sampled->b.cols, order = n + m;
    struct mat block, power, transpose, g;
    mat_init(&block, 2 * order, 2 * order, FINE);
    mat_init(&power, 2 * order, 2 * order, FINE);
    struct mat part = mat_view(&block, 0, 0, order, order);
    mat_transpose(&part, z);
    mat_scale(&part, -1);
    part = mat_view(&block, 0, order, order, order);
    mat_set(&part, w);
    part = mat_view(&block, order, order, order, order);
    mat_set(&part, z);
    assert_true(mat_exp(&power, &block, 2));
    const struct mat e = mat_view(&power, order, order, order, order);
    part = mat_view(&power, 0, order, order, order);
    mat_init_transpose(&transpose, &e, FINE);
    mat_init_mul(&g, &transpose, &part, FINE);
    const struct mat truths[] = {mat_view(&e, 0, 0, n, n), mat_view(&e, 0, n, n, m),
                                 mat_view(&g, 0, 0, n, n), mat_view(&g, n, n, m, m),
                                 mat_view(&g, 0, n, n, m)};
    const struct ballmat *balls[] = {&sampled->a, &sampled->b, &sampled->q, &sampled->r,
                                     &sampled->s};
    for (size_t k = 0; k < 5; k++)
        assert_encloses(balls[k], &truths[k], most);
    MAT_CLEAR(&block, &power, &transpose, &g);
}

/* Makes the leading n × n block of z a full matrix that is similar to a steep triangular one. */
static void make_non_normal(struct mat *z, size_t n, uint64_t *seed) {
    struct mat a = mat_view(z, 0, 0, n, n), basis, product;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            mat_set_d(&a, i, j, j == i + 1 ? 100 : j == i ? -1 : 0);
    init_random(&basis, n, n, PREC, seed);
    mat_init_mul(&product, &basis, &a, PREC);
    assert_true(mat_invert(&basis, NULL));
    mat_mul(&a, &product, &basis);
    MAT_CLEAR(&basis, &product);
}

TEST(samples_as_van_loan_does) {
    enum { STATES = 4, INPUTS = 2, ORDER = STATES + INPUTS };
    uint64_t seed = 2;
    MPFR_DECL_INIT(period, PREC);
    mpfr_set_ui(period, 2, MPFR_RNDN);
    for (int trial = 0; trial < 8; trial++) {
        struct mat z, w, corner, fine_w;
        struct ballmat ball, weights;
        struct weighted_system continuous, sampled;
        init_random(&z, ORDER, ORDER, PREC, &seed);
        init_random(&w, ORDER, ORDER, PREC, &seed);
        mat_add_transpose(&w);
        struct mat held = mat_view(&z, STATES, 0, INPUTS, ORDER);
        mat_zero(&held);
        if (trial % 2)
            make_non_normal(&z, STATES, &seed);
        init_ball(&ball, &corner, &z, &seed);
        ballmat_init_dense(&weights, &w);
        mat_init_set(&fine_w, &w, FINE);
        ballmat_init_window(&continuous.a, &ball, 0, 0, STATES, STATES);
        ballmat_init_window(&continuous.b, &ball, 0, STATES, STATES, INPUTS);
        ballmat_init_window(&continuous.q, &weights, 0, 0, STATES, STATES);
        ballmat_init_window(&continuous.s, &weights, 0, STATES, STATES, INPUTS);
        ballmat_init_window(&continuous.r, &weights, STATES, STATES, INPUTS, INPUTS);
        assert_true(weighted_system_sample(&sampled, &continuous, NULL, period));
        /* The non-normal matrices have a condition number of about 2^30. */
        assert_sampled(&sampled, &corner, &fine_w, mag_2exp((trial % 2 ? 45 : 12) - DATA_BITS));
        weighted_system_clear(&continuous);
        weighted_system_clear(&sampled);
        BALLMAT_CLEAR(&ball, &weights);
        MAT_CLEAR(&z, &w, &corner, &fine_w);
    }
}

/* The entry (0, 0) of the sampled A, or of the sampled Q, for this A with Q = I and no input. */
static struct radius sample_entry(mpfr_ptr value, const struct ballmat *a, bool weight) {
    MPFR_DECL_INIT(period, PREC);
    struct weighted_system continuous = {*a}, sampled;
    mpfr_set_ui(period, 4, MPFR_RNDN);
    ballmat_init_identity(&continuous.q, a->rows, PREC);
    ballmat_init_zero(&continuous.b, a->rows, 0, PREC);
    ballmat_init_zero(&continuous.r, 0, 0, PREC);
    continuous.s = continuous.b;
    assert_true(weighted_system_sample(&sampled, &continuous, NULL, period));
    const struct ballmat *m = weight ? &sampled.q : &sampled.a;
    const struct radius radius = m->radius[0];
    mpfr_set(value, ballmat_value(m, 0), MPFR_RNDN);
    weighted_system_clear(&sampled);
    BALLMAT_CLEAR(&continuous.q, &continuous.b, &continuous.r);
    return radius;
}

/* How far that entry moves at the corner of `ball` to which its gradient points, or the opposite.
 */
static struct mag worst_move(const struct ballmat *ball, bool weight) {
    MPFR_DECL_INIT(centre, PREC);
    MPFR_DECL_INIT(value, PREC);
    MPFR_DECL_INIT(shift, 64);
    struct ballmat points[3]; /* the two corners, and a probe */
    struct mag worst = MAG_ZERO;
    for (size_t c = 0; c < 3; c++)
        ballmat_init_nominal(&points[c], ball);
    sample_entry(centre, &points[2], weight);
    for (size_t k = 0; k < ball->count; k++) {
        mag_to_mpfr(shift, 0.999, ball->radius[k].data);
        mpfr_add(ballmat_value(&points[2], k), ballmat_value(ball, k), shift, MPFR_RNDN);
        sample_entry(value, &points[2], weight);
        mpfr_set(ballmat_value(&points[2], k), ballmat_value(ball, k), MPFR_RNDN);
        mpfr_setsign(shift, shift, mpfr_less_p(value, centre), MPFR_RNDN);
        mpfr_add(ballmat_value(&points[0], k), ballmat_value(ball, k), shift, MPFR_RNDN);
        mpfr_sub(ballmat_value(&points[1], k), ballmat_value(ball, k), shift, MPFR_RNDN);
    }
    for (size_t c = 0; c < 2; c++) {
        sample_entry(value, &points[c], weight);
        mpfr_sub(value, value, centre, MPFR_RNDN);
        mag_raise(&worst, mag_of(value));
    }
    BALLMAT_CLEAR(&points[0], &points[1], &points[2]);
    return worst;
}

TEST(sampling_holds_at_the_worst_corner_up_to_the_edge) {
    enum { STATES = 3, MOST_LOST_BITS = 16 };
    MPFR_DECL_INIT(value, PREC);
    uint64_t seed = 3;
    struct mat a;
    mat_init(&a, STATES, STATES, PREC);
    make_non_normal(&a, STATES, &seed);
    for (int bits = 60; bits >= 20; bits -= 4) {
        struct ballmat ball;
        ballmat_init_dense(&ball, &a);
        for (size_t k = 0; k < ball.count; k++)
            ball.radius[k].data = mag_mul_2exp(mag_of(ballmat_value(&ball, k)), -bits);
        for (int weight = 0; weight < 2; weight++) {
            const struct mag radius = radius_total(sample_entry(value, &ball, weight));
            const struct mag move = worst_move(&ball, weight);
            assert_at_most(move, radius);
            if (bits >= 40)
                assert_at_most(radius, mag_mul_2exp(move, MOST_LOST_BITS));
        }
        ballmat_clear(&ball);
    }
    mat_clear(&a);
}

TEST(refuses_overflow_and_keeps_a_radius_on_underflow) {
    MPFR_DECL_INIT(t, PREC);
    struct ballmat a, e;
    ballmat_init_identity(&a, 1, PREC);
    mpfr_set_d(t, 1e30, MPFR_RNDN);
    assert_false(ballmat_init_exp(&e, &a, t));
    ballmat_negate(&a);
    assert_true(ballmat_init_exp(&e, &a, t));
    assert_int_equal(e.count, 1);
    assert_true(mag_is_regular(e.radius[0].rounding));
    BALLMAT_CLEAR(&a, &e);
}

RUN_TESTS(cmocka_unit_test(encloses_every_corner_in_mixed_units),
          cmocka_unit_test(reaches_the_end_of_a_long_chain),
          cmocka_unit_test(samples_as_van_loan_does),
          cmocka_unit_test(sampling_holds_at_the_worst_corner_up_to_the_edge),
          cmocka_unit_test(refuses_overflow_and_keeps_a_radius_on_underflow))
