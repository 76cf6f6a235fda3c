/* Eigenvalues of matrices that are built from a known Jordan form. */
#include "rational.h"

#include "arith/ball/algebra.h"
#include "numerics/eigen/stability.h"

enum { MOST_ORDER = 30, BITS = 100 };

struct problem {
    struct ratmat a, b, k; /* A − BK has the eigenvalues */
    struct mat truth;
    size_t longest_chain;
    long digits;
    uint64_t seed;
};

/* Integer eigenvalues within ±range, so that a small range gives multiple ones, and ones on the
 * axes. */
static void problem_init(struct problem *p, size_t n, long range, bool chains, size_t inputs,
                         uint64_t *seed) {
    *p = (struct problem){.longest_chain = 1, .seed = *seed};
    ratmat_init(&p->a, n, n);
    mat_init(&p->truth, n, 2, 128);
    for (size_t i = 0; i < n;) {
        const long re = random_between(seed, -range, range),
                   im =
                       i + 1 < n && random_between(seed, 0, 1) ? random_between(seed, 1, range) : 0;
        const size_t width = im ? 2 : 1, length = chains ? (size_t)random_between(seed, 1, 3) : 1;
        for (size_t link = 0; link < length && i + width <= n; link++)
            for (size_t w = 0; w < width; w++, i++) {
                set_integer(&p->a, i, i, re);
                if (im)
                    set_integer(&p->a, i, w ? i - 1 : i + 1, w ? -im : im);
                if (link > 0)
                    set_integer(&p->a, i - width, i, 1);
                mat_set_d(&p->truth, i, 0, (double)re);
                mat_set_d(&p->truth, i, 1, (double)(w ? -im : im));
                p->longest_chain = link >= p->longest_chain ? link + 1 : p->longest_chain;
            }
    }
    ratmat_init(&p->b, n, inputs);
    ratmat_init(&p->k, inputs, n);
    fill_integers(&p->b, 0, 0, n, inputs, seed);
    fill_integers(&p->k, 0, 0, inputs, n, seed);
    disguise(&p->a, &p->b, inputs ? 0 : 40, seed);
    if (inputs)
        ratmat_addmul(&p->a, 1, &p->b, &p->k);
}

static void problem_clear(struct problem *p) {
    RATMAT_CLEAR(&p->a, &p->b, &p->k);
    mat_clear(&p->truth);
}

static bool load_rounded(struct factored *m, const void *context, mpfr_prec_t prec,
                         struct error *err) {
    const struct problem *p = context;
    struct ballmat a, b = {0}, k = {0};
    (void)err;
    init_rounded(&a, &p->a, p->digits, prec, p->seed);
    if (p->b.cols) {
        init_rounded(&b, &p->b, p->digits, prec, p->seed + 1);
        init_rounded(&k, &p->k, p->digits, prec, p->seed + 2);
    }
    factored_init_loop(m, &a, &b, &k);
    return true;
}

/* Finds a disc for the true eigenvalue i, moving others if need be. owner[j] is 1 + the eigenvalue
 * in disc j. */
static bool assign(size_t *owner, bool *seen, const struct poles *poles, const struct mat *truth,
                   size_t i) {
    for (size_t j = 0; j < truth->rows; j++)
        if (!seen[j] &&
            mag_le(eigenvalue_distance(truth, i, &poles->values, j), pole_error(poles, j))) {
            seen[j] = true;
            if (!owner[j] || assign(owner, seen, poles, truth, owner[j] - 1)) {
                owner[j] = i + 1;
                return true;
            }
        }
    return false;
}

static void assert_enclosed(size_t *owner, const struct poles *poles, const struct mat *truth) {
    assert_int_equal(poles_count(poles), truth->rows);
    for (size_t i = 0; i < truth->rows; i++)
        assert_true(assign(owner, (bool[MOST_ORDER]){0}, poles, truth, i));
}

TEST(exact_matrices_get_their_digits_and_their_zeros_are_proved) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 120; trial++) {
        const bool large = trial % 10 == 0;
        struct problem p;
        struct poles poles;
        struct error err;
        size_t owner[MOST_ORDER] = {0};
        problem_init(&p, large ? MOST_ORDER : (size_t)random_between(&seed, 1, 10), large ? 12 : 2,
                     !large && trial % 2, 0, &seed);
        assert_true(poles_init(&poles, rational_source(&p.a), (struct poles_goal){BITS}, &err));
        assert_enclosed(owner, &poles, &p.truth);
        for (size_t j = 0; j < p.truth.rows; j++) {
            assert_at_most(pole_error(&poles, j),
                           mag_mul_2exp(eigenvalue_modulus(&poles.values, j), 2 - BITS));
            assert_int_equal(poles.bounds[j].imaginary, mat_sign(&p.truth, owner[j] - 1, 0) == 0);
            assert_int_equal(poles.bounds[j].real, mat_sign(&p.truth, owner[j] - 1, 1) == 0);
        }
        poles_clear(&poles);
        problem_clear(&p);
    }
}

TEST(the_truth_lies_within_the_bounds_of_rounded_input) {
    enum { CONDITION_DIGITS = 12 }; /* that the change of states may cost */
    uint64_t seed = 2;
    for (int trial = 0; trial < 150; trial++) {
        const bool large = trial % 25 == 0;
        struct problem p;
        struct poles poles;
        struct error err;
        size_t owner[MOST_ORDER] = {0};
        problem_init(&p, large ? 20 : (size_t)random_between(&seed, 1, 8), large ? 12 : 3,
                     !large && trial % 2, (size_t)trial % 3, &seed);
        p.digits = random_between(&seed, 4, 45);
        assert_true(poles_init(&poles, (struct matrix_source){&p, load_rounded},
                               (struct poles_goal){bits_for_digits(p.digits)}, &err));
        assert_enclosed(owner, &poles, &p.truth);
        for (size_t j = 0; j < p.truth.rows && p.digits > 25; j++)
            assert_at_most(pole_error(&poles, j), mag_10exp((double)(CONDITION_DIGITS - p.digits) /
                                                            (double)p.longest_chain));
        poles_clear(&poles);
        problem_clear(&p);
    }
}

static enum stability verdict_of(const char *const entries[4], bool discrete) {
    struct ratmat a, none = {0};
    struct stability_verdict verdict;
    struct error err;
    uint64_t seed = 3;
    ratmat_init(&a, 2, 2);
    for (size_t k = 0; k < 4; k++)
        mpq_set_str(a.entries + k, entries[k], 10);
    disguise(&a, &none, 5, &seed);
    assert_true(stability_decide(&verdict, rational_source(&a), discrete, &err));
    text_clear(&verdict.pole);
    ratmat_clear(&a);
    return verdict.stability;
}

#define ZEROS "00000000000000000000000000000000000000000000000000"
#define TINY "1/1" ZEROS ZEROS ZEROS ZEROS

TEST(stability_is_decided_on_the_boundary_and_however_near_it) {
    assert_int_equal(verdict_of((const char *[]){"0", "1", "-1", "0"}, false), NOT_STABLE);
    assert_int_equal(verdict_of((const char *[]){"0", "1", "-1", "-" TINY}, false), STABLE);
    assert_int_equal(verdict_of((const char *[]){"0", "1", "-1", TINY}, false), NOT_STABLE);
    assert_int_equal(verdict_of((const char *[]){"3/5", "4/5", "-4/5", "3/5"}, true), NOT_STABLE);
    assert_int_equal(verdict_of((const char *[]){"-1", "1", "0", "1/2"}, true), NOT_STABLE);
    assert_int_equal(verdict_of((const char *[]){"0", "1", "0", "0"}, true), STABLE);
    /* The determinant is 1 ± 10^−400. */
    assert_int_equal(verdict_of((const char *[]){TINY, "1", "-1", "-" TINY}, true), STABLE);
    assert_int_equal(verdict_of((const char *[]){TINY, "1", "-1", TINY}, true), NOT_STABLE);
}

TEST(cycles_join_exactly_the_indices_that_reach_each_other) {
    enum { N = 12 };
    uint64_t seed = 4;
    for (int trial = 0; trial < 200; trial++) {
        bool reach[N][N];
        struct ballmat m;
        struct partition parts;
        ballmat_init(&m, N, N, (size_t)N * N, 64);
        for (size_t i = 0; i < N; i++)
            for (size_t j = 0; j < N; j++)
                if ((reach[i][j] = random_between(&seed, 0, 7) == 0))
                    ballmat_push(&m, i, j, ZERO_RADIUS);
        ballmat_finish(&m);
        for (size_t k = 0; k < (size_t)N * N * N; k++)
            reach[k / N % N][k % N] |= reach[k / N % N][k / N / N] && reach[k / N / N][k % N];
        partition_init(&parts, N);
        partition_join_cycles(&parts, &m);
        partition_finish(&parts);
        for (size_t i = 0; i < N; i++)
            for (size_t j = 0; j < i; j++)
                assert_int_equal(parts.part_of[i] == parts.part_of[j], reach[i][j] && reach[j][i]);
        partition_clear(&parts);
        ballmat_clear(&m);
    }
}

RUN_TESTS(cmocka_unit_test(exact_matrices_get_their_digits_and_their_zeros_are_proved),
          cmocka_unit_test(the_truth_lies_within_the_bounds_of_rounded_input),
          cmocka_unit_test(stability_is_decided_on_the_boundary_and_however_near_it),
          cmocka_unit_test(cycles_join_exactly_the_indices_that_reach_each_other))
