/* The QR factorisation, by its two identities. */
#include "arith/dense/qr.h"
#include "arith/dense/product.h"
#include "unit.h"

enum { ROWS = 6, COLS = 9, DEPENDENT = 3, PARALLEL_BITS = 20, SLACK_BITS = 8 };

/* All rows are nearly parallel to the first, and one is the sum of two before it. */
static void check(mpfr_prec_t prec) {
    const struct mag roundoff = mag_2exp(SLACK_BITS - (double)prec);
    uint64_t seed = 1;
    struct mat a, q, l, transposed, product;
    size_t rank = 0;
    init_random(&a, ROWS, COLS, prec, &seed);
    const struct mat first = mat_row(&a, 0), second = mat_row(&a, 1);
    for (size_t i = 1; i < ROWS; i++) {
        struct mat row = mat_row(&a, i);
        mat_scale(&row, ldexp(1, -PARALLEL_BITS));
        if (i == DEPENDENT)
            mat_set(&row, &second);
        mat_axpy(&row, 1, &first);
    }
    mat_init(&q, ROWS, COLS, prec);
    mat_init(&l, ROWS, ROWS, prec);
    for (size_t i = 0; i < ROWS; i++) {
        struct mat row = mat_row(&q, rank), components = mat_row(&l, i);
        const struct mat given = mat_row(&a, i), basis = mat_view(&q, 0, 0, rank, COLS);
        mat_set(&row, &given);
        const bool is_new = qr_orthonormalise(&row, &basis, &components, roundoff);
        assert_int_equal(is_new, i != DEPENDENT);
        rank += is_new;
    }
    mat_init_mul(&product, &l, &q, prec);
    mat_axpy(&product, -1, &a);
    assert_at_most(mat_norm(&product), mag_mul(roundoff, mat_norm(&a)));
    mat_clear(&product);
    const struct mat basis = mat_view(&q, 0, 0, rank, COLS);
    mat_init_transpose(&transposed, &basis, prec);
    mat_init_mul(&product, &basis, &transposed, prec);
    mat_add_diagonal(&product, -1);
    assert_at_most(mat_norm(&product), roundoff);
    MAT_CLEAR(&a, &q, &l, &transposed, &product);
}

TEST(the_basis_is_orthonormal_and_gives_back_the_rows) {
    check(PREC_DOUBLE);
    check(200);
}

RUN_TESTS(cmocka_unit_test(the_basis_is_orthonormal_and_gives_back_the_rows))
