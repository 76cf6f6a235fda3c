/* The exact rank and the staircase, on systems that are built from a known Kalman decomposition. */
#include "rational.h"

#include "arith/exact/field.h"
#include "arith/exact/krylov.h"
#include "arith/exact/spectrum.h"
#include "control/analysis/modes.h"
#include "control/analysis/staircase.h"

struct pair {
    struct ratmat a, b;
    size_t rank;
    long trace; /* of the uncontrollable part */
};

/* The controllable part is an unreduced Hessenberg matrix that is driven at its first state. One of
 * its couplings is `weak`. */
static void pair_init(struct pair *p, mpq_srcptr weak, long decades, uint64_t *seed) {
    const size_t n = (size_t)random_between(seed, 2, 8), m = (size_t)random_between(seed, 1, 2);
    *p = (struct pair){.rank = (size_t)random_between(seed, 2, (long)n)};
    ratmat_init(&p->a, n, n);
    ratmat_init(&p->b, n, m);
    for (size_t i = 0; i < n; i++) {
        const size_t first = i < p->rank ? i : p->rank;
        fill_integers(&p->a, i, first, 1, n - first, seed);
        if (i > 0 && i < p->rank)
            set_integer(&p->a, i, i - 1, random_between(seed, 1, 9));
        if (i >= p->rank)
            p->trace += mpz_get_si(mpq_numref(ratmat_at(&p->a, i, i)));
    }
    mpq_set(ratmat_at(&p->a, 1, 0), weak);
    for (size_t j = 0; j < m; j++)
        set_integer(&p->b, 0, j, random_between(seed, 1, 9));
    disguise(&p->a, &p->b, decades, seed);
}

TEST(the_exact_rank_survives_couplings_that_are_multiples_of_the_primes) {
    uint64_t seed = 1, prime = 0;
    mpq_t weak, trace;
    mpq_inits(weak, trace, NULL);
    mpq_set_ui(weak, 1, 1);
    for (int trial = 0; trial < 60; trial++) {
        struct pair p;
        struct ratmat quotient;
        if (trial % 10 == 9) {
            prime = field_next_prime(prime);
            mpz_mul_ui(mpq_numref(weak), mpq_numref(weak), prime);
        }
        pair_init(&p, weak, 30, &seed);
        assert_true(krylov_init_quotient(&quotient, &p.a, &p.b));
        assert_int_equal(quotient.rows, p.a.rows - p.rank);
        mpq_set_ui(trace, 0, 1);
        for (size_t i = 0; i < quotient.rows; i++)
            mpq_add(trace, trace, ratmat_at(&quotient, i, i));
        assert_int_equal(mpq_cmp_si(trace, p.trace, 1), 0);
        RATMAT_CLEAR(&p.a, &p.b, &quotient);
    }
    mpq_clears(weak, trace, NULL);
}

TEST(the_staircase_and_the_modes_see_weak_couplings_and_not_rounding) {
    enum { DIGITS = 60, PREC = 512 };
    uint64_t seed = 2;
    int found_by_modes = 0;
    mpq_t weak;
    mpq_init(weak);
    for (int trial = 0; trial < 400; trial++) {
        struct pair p;
        struct ballmat a, b;
        struct factored whole_a, whole_b;
        struct mat rest, unproved;
        double trace = 0;
        mpq_set_ui(weak, 1, trial % 2 ? 1000000000000000 : 1);
        pair_init(&p, weak, trial % 3 ? 20 : 0, &seed);
        init_rounded(&a, &p.a, DIGITS, PREC, seed);
        init_rounded(&b, &p.b, DIGITS, PREC, seed + 1);
        factored_init(&whole_a, &a);
        factored_init(&whole_b, &b);
        assert_true(modes_init_unproved(&unproved, &(bool){false}, &whole_a, &whole_b));
        assert_true(unproved.rows >= p.a.rows - p.rank);
        found_by_modes += unproved.rows == p.a.rows - p.rank;
        assert_int_equal(staircase_reduce(&whole_a.ball, &whole_b.ball), p.rank);
        mat_init_midpoints(&rest, &whole_a.ball, PREC);
        for (size_t i = 0; i < rest.rows; i++)
            trace += mat_get_d(&rest, i, i);
        assert_true(fabs(trace - (double)p.trace) < 1e-6);
        MAT_CLEAR(&rest, &unproved);
        FACTORED_CLEAR(&whole_a, &whole_b);
        RATMAT_CLEAR(&p.a, &p.b);
    }
    assert_true(found_by_modes >= 380);
    mpq_clear(weak);
}

TEST(counts_of_eigenvalues_are_proved_where_a_prime_misleads) {
    const long prime = (long)field_next_prime(0);
    const long diagonal[] = {0, 0, prime, 1, 1, 1 + prime, -1, 5};
    struct ratmat a, none = {0};
    struct spectrum_counts counts;
    uint64_t seed = 3, first = 0;
    ratmat_init(&a, 8, 8);
    for (size_t i = 0; i < 8; i++)
        set_integer(&a, i, i, diagonal[i]);
    disguise(&a, &none, 3, &seed);
    assert_int_equal(spectrum_guess(&a, &first).zeros, 3);
    assert_true(spectrum_prove(&counts, &a));
    assert_int_equal(counts.zeros, 2);
    assert_int_equal(counts.distinct, 5);
    assert_int_equal(counts.mirrored, 2);
    ratmat_clear(&a);
}

RUN_TESTS(cmocka_unit_test(the_exact_rank_survives_couplings_that_are_multiples_of_the_primes),
          cmocka_unit_test(the_staircase_and_the_modes_see_weak_couplings_and_not_rounding),
          cmocka_unit_test(counts_of_eigenvalues_are_proved_where_a_prime_misleads))
