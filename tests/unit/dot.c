/* Dot products, against the exact sum of the exact products. */
#include "arith/number/dot.h"
#include "unit.h"

enum { MOST_TERMS = 40, EXACT_PREC = 16384 };

static const mpfr_prec_t PRECS[] = {24, 63, 64, 65, 127, 128, 191, 256, 257, 500, 768, 769};
enum { PREC_COUNT = sizeof PRECS / sizeof *PRECS };

/* Entries of sizes up to 2^±spread. Some are zero, and some all ones, which is worst for carries.
 */
static void init_factors(struct mat *row, size_t count, mpfr_prec_t prec, long spread,
                         uint64_t *seed) {
    init_random(row, 1, count, prec, seed);
    for (mpfr_ptr x = row->m; x < row->m + count; x++) {
        const long kind = random_between(seed, 0, 5);
        if (kind <= 1)
            mpfr_set_si(x, kind, MPFR_RNDN);
        if (kind == 1)
            mpfr_nextbelow(x);
        mpfr_mul_2si(x, x, random_between(seed, -spread, spread), MPFR_RNDN);
    }
}

static void check_dot(mpfr_prec_t prec, mpfr_prec_t x_prec, mpfr_prec_t y_prec, long spread,
                      uint64_t *seed) {
    const size_t count = (size_t)random_between(seed, 1, MOST_TERMS);
    uint32_t reversed[MOST_TERMS];
    struct mat x, y, sum, exact;
    init_factors(&x, 2 * count, x_prec, spread, seed);
    init_factors(&y, count, y_prec, spread, seed);
    init_factors(&sum, 1, prec, spread, seed);
    mat_init(&exact, 1, 3, EXACT_PREC);
    mpfr_ptr total = exact.m, size = exact.m + 1, term = exact.m + 2;
    mpfr_set(total, sum.m, MPFR_RNDN);
    mpfr_abs(size, total, MPFR_RNDN);
    for (size_t k = 0; k < count; k++) {
        reversed[k] = (uint32_t)(count - 1 - k);
        mpfr_mul(term, x.m + 2 * k, y.m + reversed[k], MPFR_RNDN);
        mpfr_add(total, total, term, MPFR_RNDN);
        mpfr_abs(term, term, MPFR_RNDN);
        mpfr_add(size, size, term, MPFR_RNDN);
    }
    dot_add(sum.m, (struct dot_factors){x.m, 2}, (struct dot_factors){y.m, .index = reversed},
            count);
    mpfr_sub(total, total, sum.m, MPFR_RNDN);
    mpfr_mul_ui(size, size, count + 1, MPFR_RNDN);
    mpfr_mul_2si(size, size, -prec, MPFR_RNDN);
    assert_true(mpfr_number_p(total) && mpfr_cmpabs(total, size) <= 0);
    MAT_CLEAR(&x, &y, &sum, &exact);
}

TEST(the_bound_holds_for_any_precisions_and_sizes) {
    static const long SPREADS[] = {0, 3, 40, 150, 1000};
    uint64_t seed = 1;
    for (size_t p = 0; p < PREC_COUNT; p++)
        for (size_t s = 0; s < sizeof SPREADS / sizeof *SPREADS; s++)
            for (size_t other = 0; other < PREC_COUNT; other++) {
                check_dot(PRECS[p], PRECS[p], PRECS[p], SPREADS[s], &seed);
                check_dot(PRECS[p], PRECS[other], PRECS[p], SPREADS[s], &seed);
                check_dot(PRECS[p], PRECS[(other + s) % PREC_COUNT], PRECS[other], SPREADS[s],
                          &seed);
            }
}

/* a b − b a + a b − b a */
TEST(opposite_terms_cancel_exactly) {
    uint64_t seed = 2;
    for (size_t p = 0; p < PREC_COUNT; p++) {
        struct mat v;
        init_random(&v, 1, 4, PRECS[p], &seed);
        mpfr_neg(v.m + 2, v.m, MPFR_RNDN);
        mpfr_set_zero(v.m + 3, 1);
        dot_add(v.m + 3, (struct dot_factors){v.m, .index = (uint32_t[]){0, 1, 0, 1}},
                (struct dot_factors){v.m, .index = (uint32_t[]){1, 2, 1, 2}}, 4);
        assert_true(mpfr_zero_p(v.m + 3));
        mat_clear(&v);
    }
}

TEST(huge_exponents_and_values_that_are_not_numbers) {
    enum { COUNT = 8, PREC = 128 };
    const long exponent = mpfr_get_emax() / 4;
    struct mat x, sum;
    mat_init(&x, 1, COUNT, PREC);
    mat_init(&sum, 1, 1, PREC);
    const struct dot_factors all = {x.m, 1};
    for (size_t k = 0; k < COUNT; k++)
        mpfr_set_ui_2exp(x.m + k, 3, exponent, MPFR_RNDN);
    dot_add(sum.m, all, all, COUNT);
    assert_int_equal(mpfr_cmp_ui_2exp(sum.m, 9UL * COUNT, 2 * exponent), 0);
    for (size_t k = 0; k < COUNT; k++)
        mpfr_set_ui(x.m + k, 1, MPFR_RNDN);
    mpfr_set_inf(x.m + 1, -1);
    dot_add(sum.m, all, all, COUNT);
    assert_true(mpfr_inf_p(sum.m));
    mpfr_set_nan(x.m + 1);
    dot_add(sum.m, all, all, COUNT);
    assert_true(mpfr_nan_p(sum.m));
    MAT_CLEAR(&x, &sum);
}

RUN_TESTS(cmocka_unit_test(the_bound_holds_for_any_precisions_and_sizes),
          cmocka_unit_test(opposite_terms_cancel_exactly),
          cmocka_unit_test(huge_exponents_and_values_that_are_not_numbers))
