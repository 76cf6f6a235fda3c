/* Every kernel that this processor has, against plain MPFR at twice the precision. */
#include "arith/dense/product.h"
#include "arith/dense/solve.h"
#include "base/cpu.h"
#include "unit.h"

static const char *const KERNELS[] = {"portable", "avx2", "avx512"};

enum grading { EVEN, BY_LINES, BY_ENTRIES, MOSTLY_ZERO, ALL_ONES, GRADINGS };

static void grade(struct mat *a, enum grading grading, uint64_t *seed) {
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = 0; j < a->cols; j++) {
            mpfr_ptr x = mat_at(a, i, j);
            if (grading == BY_LINES)
                mpfr_mul_2si(x, x, 333 * (long)i - 5000 * (long)(j % 7), MPFR_RNDN);
            if (grading == BY_ENTRIES)
                mpfr_mul_2si(x, x, random_between(seed, -900, 900), MPFR_RNDN);
            if (grading == MOSTLY_ZERO && random_between(seed, 0, 4) > 0)
                mpfr_set_zero(x, 1);
            if (grading == ALL_ONES) { /* in binary: the worst case for carries */
                mpfr_set_ui(x, 1, MPFR_RNDN);
                mpfr_nextbelow(x);
            }
        }
}

static void make_positive(struct mat *a) {
    for (size_t k = 0; k < a->rows * a->cols; k++)
        mpfr_abs(a->m + k, a->m + k, MPFR_RNDN);
}

/* The promise of product.h: each error is a few units in the last place of Σ |a_ik| |b_kj|. */
static void check_product(size_t rows, size_t inner, size_t cols, mpfr_prec_t prec,
                          enum grading grading) {
    uint64_t seed = rows + inner;
    struct mat a, b, exact, sizes, fast[3] = {0};
    struct error err;
    init_random(&a, rows, inner, prec, &seed);
    init_random(&b, inner, cols, prec, &seed);
    grade(&a, grading, &seed);
    grade(&b, grading, &seed);
    for (size_t k = 0; k < 3 && cpu_force(KERNELS[k], &err); k++)
        mat_init_mul(&fast[k], &a, &b, prec);
    mat_init(&exact, rows, cols, 2 * prec);
    mat_mul_plain(&exact, &a, &b);
    make_positive(&a);
    make_positive(&b);
    mat_init(&sizes, rows, cols, 64);
    mat_mul_plain(&sizes, &a, &b);
    assert_int_equal(fast[0].rows, rows);
    for (size_t k = 0; k < 3; k++) {
        for (size_t e = 0; e < fast[k].rows * cols; e++) {
            mpfr_sub(fast[k].m + e, fast[k].m + e, exact.m + e, MPFR_RNDN);
            assert_at_most(mag_of(fast[k].m + e),
                           mag_mul_2exp(mag_of(sizes.m + e), 4 - (double)prec));
        }
        mat_clear(&fast[k]);
    }
    MAT_CLEAR(&a, &b, &exact, &sizes);
}

TEST(kernels_agree_with_plain_mpfr) {
    static const mpfr_prec_t precisions[] = {64, 104, 200, 480, 2900};
    for (size_t k = 0; k < sizeof precisions / sizeof *precisions; k++)
        for (enum grading grading = 0; grading < GRADINGS; grading++)
            check_product(21 + k, 37 - k, 17 + 4 * k, precisions[k], grading);
}

TEST(long_sums_do_not_overflow) {
    check_product(16, 2500, 16, 260, ALL_ONES);
    check_product(16, 2500, 16, 260, EVEN);
}

TEST(double_kernels_agree_with_plain_mpfr) {
    uint64_t seed = 1;
    struct mat a, b, c, long_a, long_b, exact;
    struct error err;
    init_random(&a, 67, 301, PREC_DOUBLE, &seed);
    init_random(&b, 301, 45, PREC_DOUBLE, &seed);
    mat_init_set(&long_a, &a, 128);
    mat_init_set(&long_b, &b, 128);
    mat_init(&exact, 67, 45, 128);
    mat_mul_plain(&exact, &long_a, &long_b);
    for (size_t k = 0; k < 3 && cpu_force(KERNELS[k], &err); k++) {
        mat_init_mul(&c, &a, &b, PREC_DOUBLE);
        assert_at_most(distance(&c, &exact), mag_mul_2exp(mat_norm(&exact), -48));
        mat_clear(&c);
    }
    MAT_CLEAR(&a, &b, &long_a, &long_b, &exact);
}

TEST(a_matrix_times_its_inverse_is_the_identity) {
    for (mpfr_prec_t prec = PREC_DOUBLE; prec < 400; prec += 150) {
        uint64_t seed = 2;
        struct mat a, inverse, product;
        init_random(&a, 50, 50, prec, &seed);
        mat_init_set(&inverse, &a, prec);
        assert_true(mat_invert(&inverse, NULL));
        mat_init_mul(&product, &a, &inverse, prec);
        mat_add_diagonal(&product, -1);
        assert_at_most(mat_norm(&product),
                       mag_mul_2exp(mag_mul(mat_norm(&a), mat_norm(&inverse)), 8 - (double)prec));
        MAT_CLEAR(&a, &inverse, &product);
    }
}

RUN_TESTS(cmocka_unit_test(kernels_agree_with_plain_mpfr),
          cmocka_unit_test(long_sums_do_not_overflow),
          cmocka_unit_test(double_kernels_agree_with_plain_mpfr),
          cmocka_unit_test(a_matrix_times_its_inverse_is_the_identity))
