/* Least-norm solutions, against ones that are known by construction. */
#include "arith/dense/least_norm.h"
#include "arith/dense/product.h"
#include "unit.h"

enum { EXACT_PREC = 1023, RIGHT_SIDES = 3 };

/* The rows of x = y aᵀ lie in the range of a, so they are the shortest with their own x a. The
 * columns of `a` fall off by 2^−grading each, and all but the first are nearly parallel to it. */
static void check(size_t unknowns, size_t equations, int grading, int parallel_bits,
                  mpfr_prec_t prec) {
    uint64_t seed = unknowns;
    struct mat columns, a, exact_a, y, expected, exact_b, b, x;
    init_random(&columns, equations, unknowns, prec, &seed);
    const struct mat first = mat_row(&columns, 0);
    for (size_t k = 1; k < equations; k++) {
        struct mat column = mat_row(&columns, k);
        mat_scale(&column, ldexp(1, -parallel_bits));
        mat_axpy(&column, 1, &first);
        mat_scale(&column, ldexp(1, -grading * (int)k));
    }
    mat_init_transpose(&a, &columns, prec);
    mat_init_set(&exact_a, &a, EXACT_PREC);
    mat_clear(&columns);
    mat_init_transpose(&columns, &a, EXACT_PREC);
    init_random(&y, RIGHT_SIDES, equations, EXACT_PREC, &seed);
    mat_init_mul(&expected, &y, &columns, EXACT_PREC);
    mat_init_mul(&exact_b, &expected, &exact_a, EXACT_PREC);
    mat_init_set(&b, &exact_b, prec);
    mat_init(&x, RIGHT_SIDES, unknowns, prec);
    assert_true(mat_least_norm(&x, &a, &b));
    assert_at_most(distance(&x, &expected),
                   mag_mul_2exp(mat_norm(&expected), 10 + parallel_bits - (double)prec));
    MAT_CLEAR(&columns, &a, &exact_a, &y, &expected, &exact_b, &b, &x);
}

TEST(the_error_grows_with_the_condition_number_and_not_its_square) {
    const mpfr_prec_t precs[] = {PREC_DOUBLE, 63, 191};
    for (size_t k = 0; k < sizeof precs / sizeof precs[0]; k++) {
        check(1, 1, 0, 0, precs[k]);
        check(9, 4, 0, 0, precs[k]);
        check(50, 40, 1, 0, precs[k]);
        check(50, 40, 0, 30, precs[k]);
    }
}

TEST(a_column_of_zeros_is_refused) {
    const mpfr_prec_t precs[] = {PREC_DOUBLE, 127};
    for (size_t k = 0; k < sizeof precs / sizeof precs[0]; k++) {
        struct mat a, b, x;
        mat_init(&a, 3, 2, precs[k]);
        mat_init(&b, 1, 2, precs[k]);
        mat_init(&x, 1, 3, precs[k]);
        mat_set_d(&a, 1, 0, 1);
        assert_false(mat_least_norm(&x, &a, &b));
        MAT_CLEAR(&a, &b, &x);
    }
}

RUN_TESTS(cmocka_unit_test(the_error_grows_with_the_condition_number_and_not_its_square),
          cmocka_unit_test(a_column_of_zeros_is_refused))
