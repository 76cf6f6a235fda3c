/* The matrix exponential and the φ-functions against closed forms. */
#include "arith/dense/exponential.h"
#include "arith/dense/product.h"
#include "unit.h"

enum { EXACT = 1200, COUNT = 6 };
static const mpfr_prec_t PRECISIONS[] = {PREC_DOUBLE, 64, 400};

static void init_2x2(struct mat *a, const double entries[4], mpfr_prec_t prec) {
    mat_init(a, 2, 2, prec);
    for (size_t k = 0; k < 4; k++)
        mat_set_d(a, k / 2, k % 2, entries[k]);
}

static void assert_entries_close(const struct mat *a, const struct mat *exact, double lost_bits) {
    for (size_t k = 0; k < a->rows * a->cols; k++) {
        const struct mat x = mat_view(a, k / a->cols, k % a->cols, 1, 1),
                         y = mat_view(exact, k / a->cols, k % a->cols, 1, 1);
        assert_at_most(distance(&x, &y), mag_mul_2exp(mat_norm(&y), lost_bits - (double)a->prec));
    }
}

/* φ_k(z), from φ_0 = exp and φ_{j+1}(z) = (φ_j(z) − 1/j!)/z. */
static void scalar_phi(mpfr_ptr phi, size_t k, double z) {
    MPFR_DECL_INIT(term, EXACT);
    mpfr_set_d(phi, z, MPFR_RNDN);
    mpfr_exp(phi, phi, MPFR_RNDN);
    mpfr_set_ui(term, 1, MPFR_RNDN);
    for (size_t j = 0; j < k; j++) {
        mpfr_sub(phi, phi, term, MPFR_RNDN);
        mpfr_div_d(phi, phi, z, MPFR_RNDN);
        mpfr_div_ui(term, term, j + 1, MPFR_RNDN);
    }
}

/* Checks φ_k of V diag(x, y) V⁻¹, where V has determinant 1 and that product is exact in double. */
static void check_similar(const double v[4], double x, double y) {
    struct mat basis, inverse, diagonal, left, exact, phi[COUNT];
    init_2x2(&basis, v, EXACT);
    init_2x2(&inverse, (double[]){v[3], -v[1], -v[2], v[0]}, EXACT);
    for (size_t p = 0; p < sizeof PRECISIONS / sizeof *PRECISIONS; p++) {
        struct mat a;
        init_2x2(&diagonal, (double[]){x, 0, 0, y}, EXACT);
        mat_init_mul(&left, &basis, &diagonal, EXACT);
        mat_init_mul(&exact, &left, &inverse, EXACT);
        mat_init_set(&a, &exact, PRECISIONS[p]);
        for (size_t k = 0; k < COUNT; k++)
            mat_init(&phi[k], 2, 2, a.prec);
        assert_true(mat_phi(phi, COUNT, &a, 0.75));
        for (size_t k = 0; k < COUNT; k++) {
            scalar_phi(mat_at(&diagonal, 0, 0), k, 0.75 * x);
            scalar_phi(mat_at(&diagonal, 1, 1), k, 0.75 * y);
            mat_mul(&left, &basis, &diagonal);
            mat_mul(&exact, &left, &inverse);
            assert_entries_close(&phi[k], &exact, mat_is_double(&a) ? 10 : 2);
            mat_clear(&phi[k]);
        }
        MAT_CLEAR(&a, &diagonal, &left, &exact);
    }
    MAT_CLEAR(&basis, &inverse);
}

TEST(growth_decay_and_small_arguments) {
    check_similar((double[]){2, 1, 1, 1}, 5, -3);
    check_similar((double[]){1, 1, 0, 1}, 0x1p-30, -0x1p-31);
}

TEST(a_slow_mode_survives_beside_a_stiff_one) {
    check_similar((double[]){2, 1, 1, 1}, -1, -1e14);
}

TEST(the_units_of_the_states_do_not_matter) {
    check_similar((double[]){2, 0x1p900, 0x1p-900, 1}, -1, -4);
    check_similar((double[]){1, 0x1p200, 0, 1}, -1, 2);
}

TEST(nearly_parallel_eigenvectors) {
    check_similar((double[]){1001, 1000, 1002, 1001}, -1, -17);
}

TEST(a_fast_rotation_keeps_its_phase) {
    for (size_t p = 0; p < sizeof PRECISIONS / sizeof *PRECISIONS; p++) {
        struct mat a, e, exact;
        init_2x2(&a, (double[]){0, 1e9, -1e9, 0}, PREC_DOUBLE);
        init_2x2(&exact, (double[]){0, 3e9, 0, 0}, EXACT);
        mpfr_sin_cos(exact.m + 1, exact.m, exact.m + 1, MPFR_RNDN);
        mpfr_neg(exact.m + 2, exact.m + 1, MPFR_RNDN);
        mpfr_set(exact.m + 3, exact.m, MPFR_RNDN);
        mat_init(&e, 2, 2, PRECISIONS[p]);
        assert_true(mat_exp(&e, &a, 3));
        assert_entries_close(&e, &exact, 2);
        MAT_CLEAR(&a, &e, &exact);
    }
}

TEST(zero_gives_the_identity_and_overflow_is_reported) {
    struct mat a, e, identity;
    init_2x2(&a, (double[]){800, 0, 0, 1}, PREC_DOUBLE);
    mat_init(&e, 2, 2, PREC_DOUBLE);
    mat_init_identity(&identity, 2, PREC_DOUBLE);
    assert_true(mat_exp(&e, &a, 0));
    assert_true(mag_is_zero(distance(&e, &identity)));
    assert_false(mat_exp(&e, &a, 1));
    mat_set_d(&a, 0, 1, NAN);
    assert_false(mat_exp(&e, &a, 1e-3));
    MAT_CLEAR(&a, &e, &identity);
}

RUN_TESTS(cmocka_unit_test(growth_decay_and_small_arguments),
          cmocka_unit_test(a_slow_mode_survives_beside_a_stiff_one),
          cmocka_unit_test(the_units_of_the_states_do_not_matter),
          cmocka_unit_test(nearly_parallel_eigenvectors),
          cmocka_unit_test(a_fast_rotation_keeps_its_phase),
          cmocka_unit_test(zero_gives_the_identity_and_overflow_is_reported))
