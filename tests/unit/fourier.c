#include "arith/dense/fourier.h"
#include "plants/sheet/sums/fixed_fourier.h"
#include "unit.h"

/* The coefficients by their definition, ĉₙ = (1/L) Σ c_j e^{−inγ_j}. */
static void init_by_definition(struct mat *coefficients, const struct mat *grid) {
    const size_t length = grid->cols;
    struct mat values, t;
    mat_init_set(&values, grid, grid->prec + 64);
    mat_init(coefficients, 1, fourier_size(length), values.prec);
    mat_init(&t, 1, 3, values.prec);
    for (size_t n = 0; n <= length / 2; n++)
        for (size_t j = 0; j < length; j++) {
            mpfr_const_pi(t.m, MPFR_RNDN);
            mpfr_mul_si(t.m, t.m, -2 * (long)(n * j), MPFR_RNDN);
            mpfr_div_ui(t.m, t.m, length, MPFR_RNDN);
            mpfr_sin_cos(t.m + 2, t.m + 1, t.m, MPFR_RNDN);
            for (size_t part = 0; part < PER_MODE; part++) {
                mpfr_ptr sum = coefficients->m + PER_MODE * n + part;
                mpfr_div_ui(t.m, mat_at(&values, part / 2, j), length, MPFR_RNDN);
                mpfr_fma(sum, t.m, t.m + 1 + part % 2, sum, MPFR_RNDN);
            }
        }
    MAT_CLEAR(&values, &t);
}

TEST(transforms_match_the_definition_and_invert) {
    static const size_t lengths[] = {4, 6, 14, 16, 30, 62, 64, 90, 98};
    uint64_t seed = 1;
    for (size_t k = 0; k < 2 * sizeof lengths / sizeof *lengths; k++) {
        const size_t length = lengths[k / 2];
        const mpfr_prec_t prec = k % 2 ? 191 : PREC_DOUBLE;
        struct fourier f;
        struct mat grid, back, coefficients, expected;
        init_random(&grid, 2, length, prec, &seed);
        mat_init(&back, 2, length, prec);
        mat_init(&coefficients, 1, fourier_size(length), prec);
        init_by_definition(&expected, &grid);
        fourier_init(&f, length, prec);
        fourier_from_grid(&coefficients, &f, &grid);
        fourier_to_grid(&back, &f, &coefficients);
        assert_at_most(distance(&coefficients, &expected), mag_2exp(5 - (double)prec));
        assert_at_most(distance(&back, &grid), mag_mul_2exp(mat_norm(&grid), 5 - (double)prec));
        fourier_clear(&f);
        MAT_CLEAR(&grid, &back, &coefficients, &expected);
    }
}

/* The precisions take every count of limbs that has a kernel of its own, and some that have none.
 */
TEST(so_do_those_in_fixed_point_at_any_scale) {
    static const size_t lengths[] = {4, 6, 14, 30, 48, 62, 64};
    uint64_t seed = 2;
    for (size_t k = 0; k < 14; k++) {
        const size_t length = lengths[k % (sizeof lengths / sizeof *lengths)];
        const mpfr_prec_t prec = 60 + 23 * (mpfr_prec_t)k;
        struct fourier f;
        struct fixed_fourier fixed;
        struct mat grid, back, coefficients, expected;
        init_random(&grid, 2, length, prec, &seed);
        mat_set_2exp(&grid, &grid, 700 * ((long)k - 7));
        mat_init(&back, 2, length, prec);
        mat_init(&coefficients, 1, fourier_size(length), prec);
        init_by_definition(&expected, &grid);
        fourier_init(&f, length, prec);
        fixed_fourier_init(&fixed, &f);
        assert_true(fixed_fourier_from_grid(&coefficients, &fixed, &grid));
        assert_true(fixed_fourier_to_grid(&back, &fixed, &coefficients));
        assert_at_most(distance(&coefficients, &expected),
                       mag_mul_2exp(mat_norm(&expected), 3 - (double)prec));
        assert_at_most(distance(&back, &grid), mag_mul_2exp(mat_norm(&grid), 4 - (double)prec));
        fixed_fourier_clear(&fixed);
        fourier_clear(&f);
        MAT_CLEAR(&grid, &back, &coefficients, &expected);
    }
}

RUN_TESTS(cmocka_unit_test(transforms_match_the_definition_and_invert),
          cmocka_unit_test(so_do_those_in_fixed_point_at_any_scale))
