/* The rearranged Birkhoff-Rott sum, in double, fixed point and MPFR, against the sum as printed. */
#include "velocity.h"
#include "base/cpu.h"
#include "plants/sheet/physics/induction.h"
#include "plants/sheet/sums/fixed_point.h"

static void set_plain_rate(struct mat *rate, struct discretisation how, const struct mat *from) {
    const bool alternate = how.quadrature == QUADRATURE_ALTERNATE;
    struct grid grid;
    struct induction in;
    struct mat zeta, weight, term;
    grid_init(&grid, how, rate->prec);
    induction_init(&in, &grid);
    mat_init_set(&zeta, from, rate->prec);
    mat_init(&weight, 1, 1, rate->prec);
    mat_init(&term, 2, 1, rate->prec);
    mpfr_set_ui(weight.m, alternate ? 2 : 1, MPFR_RNDN);
    mpfr_div_ui(weight.m, weight.m, 2 * grid.points, MPFR_RNDN);
    induction_set_sheet(&in, &zeta);
    mat_zero(&grid.values);
    for (size_t j = 0; j < grid.points; j++)
        for (size_t gap = 1; gap < grid.points; gap += alternate ? 2 : 1) {
            const struct mat own = mat_view(&in.omega, 0, j, 2, 1);
            const struct mat other = mat_view(&in.omega, 0, (j + gap) % grid.points, 2, 1);
            struct mat sum = mat_view(&grid.values, 0, j, 2, 1);
            grid.kernels->cotangents(&term, &own, &other, &weight);
            mpfr_neg(mat_at(&term, 1, 0), mat_at(&term, 1, 0), MPFR_RNDN);
            mat_axpy(&sum, 1, &term);
        }
    fourier_from_grid(rate, &grid.fourier, &grid.values);
    MAT_CLEAR(&zeta, &weight, &term);
    induction_clear(&in);
    grid_clear(&grid);
}

/* A random sheet of about 2^size, whose spectrum falls by half with each wavenumber. The error
 * must go as the square of that size, beside what close points cost any arithmetic. */
static void check_sum(struct discretisation how, mpfr_prec_t prec, long size, double spare_bits) {
    static const char *const kernels[] = {"portable", "avx2", "avx512"};
    uint64_t seed = how.modes;
    struct mat zeta, expected, found;
    struct error err;
    init_random(&zeta, 1, fourier_size(2 * how.modes + 2), prec, &seed);
    for (size_t n = 0; n <= how.modes + 1; n++) {
        struct mat mode = mat_view(&zeta, 0, PER_MODE * n, 1, PER_MODE);
        mat_set_2exp(&mode, &mode, size - 1 - (long)n);
        if (n == 0 || n > how.modes)
            mat_zero(&mode);
    }
    mat_init(&expected, 1, zeta.cols, prec + 64 - 2 * size);
    mat_init(&found, 1, zeta.cols, expected.prec);
    set_plain_rate(&expected, how, &zeta);
    for (size_t k = 0; k < 3 && cpu_force(kernels[k], &err); k++) {
        struct velocity v;
        velocity_init(&v, &SHARP, how, prec);
        set_own_rate(&found, &v, &zeta);
        assert_at_most(distance(&found, &expected),
                       mag_2exp((double)(2 * size - prec) + spare_bits));
        velocity_clear(&v);
    }
    MAT_CLEAR(&zeta, &expected, &found);
}

TEST(the_error_goes_as_the_square_of_the_size) {
    static const mpfr_prec_t precisions[] = {PREC_DOUBLE, 63, 127, 191, 959, 1215};
    static const long sizes[] = {-3, -11, -40, -400};
    for (size_t p = 0; p < sizeof precisions / sizeof *precisions; p++)
        for (size_t s = 0; s < sizeof sizes / sizeof *sizes; s++)
            for (enum quadrature quadrature = 0; quadrature <= QUADRATURE_POINT_VORTEX;
                 quadrature++)
                check_sum((struct discretisation){2 + 3 * p + s, quadrature, NYQUIST_KEEP},
                          precisions[p], sizes[s], 7);
}

TEST(large_and_tangled_sheets) {
    for (size_t modes = 1; modes < 40; modes += 3)
        for (long size = -1; size <= 1; size++)
            check_sum((struct discretisation){modes, (enum quadrature)(modes % 2), NYQUIST_KEEP},
                      127, size, 24);
}

static void assert_same_sums(const struct mat *found, const struct mat *expected) {
    assert_at_most(distance(found, expected),
                   mag_mul_2exp(mat_norm(expected), 2 - (double)found->prec));
}

TEST(fixed_point_cotangents_agree_with_mpfr) {
    for (size_t round = 0; round < 30; round++) {
        const mpfr_prec_t prec = 63 + 32 * (mpfr_prec_t)round;
        uint64_t seed = round;
        struct mat a, b, weights, found, expected, spare;
        init_random(&a, 3, 2 + round, prec, &seed);
        init_random(&b, 2, 40 - round, prec, &seed);
        init_random(&weights, 1, b.cols, prec, &seed);
        mat_scale(&b, 8);
        mat_set_2exp(&weights, &weights, 100 * (long)round - 1500);
        mat_init(&found, 2, a.cols, prec);
        mat_init(&expected, 2, a.cols, 2 * prec);
        assert_true(fixed_cotangent_sum(&found, &a, &b, &weights));
        SHEET_KERNELS_MPFR.cotangents(&expected, &a, &b, &weights);
        assert_same_sums(&found, &expected);

        for (size_t j = 0; j < a.cols; j++)
            mpfr_add_ui(mat_at(&a, 2, j), mat_at(&a, 2, j), 2, MPFR_RNDN); /* ρ */
        mat_zero(&expected);
        mat_init(&spare, 1, KERNEL_SPARES, 2 * prec);
        for (size_t j = 0; j < a.cols; j++)
            SHEET_KERNELS_MPFR.regularised(
                &(struct pair_row){&expected, &a, j, j + 1, a.cols - j - 1, .spare = spare.m});
        assert_true(fixed_regularised_sum(&found, &a));
        assert_same_sums(&found, &expected);
        const struct mat any = mat_row(&a, 2);
        assert_false(fixed_cotangent_sum(&found, &a, &a, &any)); /* points that coincide */
        MAT_CLEAR(&a, &b, &weights, &found, &expected, &spare);
    }
}

RUN_TESTS(cmocka_unit_test(fixed_point_cotangents_agree_with_mpfr),
          cmocka_unit_test(the_error_goes_as_the_square_of_the_size),
          cmocka_unit_test(large_and_tangled_sheets))
