/* The extreme eigenvalues of a positive semidefinite matrix X, by the power method with repeated
 * squaring. Y = X^(2^k) tends to a multiple of the projector on the top eigenspace, even when the
 * eigenvalues cluster, and tr(XY)/tr(Y) to the largest eigenvalue. */
#include "dense/extremal.h"
#include "dense/product.h"
#include "dense/solve.h"

enum {
    GUARD_BITS = 64, /* against the rounding that the squarings accumulate */
    /* After k squarings, eigenvalues that differ by 2^−k are apart. These few more make the smaller
     * one negligible. */
    EXTRA_SQUARINGS = 32,
    /* A matrix counts as singular if its condition number leaves fewer bits than this. */
    LEAST_SURE_BITS = 16,
};

static void trace(mpfr_ptr sum, const struct mat *a) {
    mpfr_set_zero(sum, 1);
    for (size_t i = 0; i < a->rows; i++)
        mpfr_add(sum, sum, mat_at(a, i, i), MPFR_RNDN);
}

void extremal_largest(mpfr_ptr value, const struct mat *a, mpfr_prec_t bits) {
    const mpfr_prec_t prec = bits + GUARD_BITS;
    struct mat x, y, z;
    mpfr_t lambda, weight;
    mpfr_inits2(prec, lambda, weight, (mpfr_ptr)0);
    mpfr_set_zero(value, 1);
    mat_init_set(&x, a, prec);
    mat_init_set(&y, a, prec);
    mat_init(&z, a->rows, a->rows, prec);
    for (mpfr_prec_t squarings = 0;
         squarings <= bits + EXTRA_SQUARINGS && mag_is_regular(mat_norm(&y)); squarings++) {
        mat_mul(&z, &y, &y);
        mat_set_2exp(&y, &z, -mag_exponent(mat_norm(&z)));
        mat_mul(&z, &x, &y);
        trace(lambda, &z);
        trace(weight, &y);
        mpfr_div(lambda, lambda, weight, MPFR_RNDN);
        mpfr_set(value, lambda, MPFR_RNDN);
        const struct mag size = mat_norm(&z);
        mpfr_neg(lambda, lambda, MPFR_RNDN);
        vector_addmul(z.m, lambda, y.m, z.rows * z.cols);
        if (mag_lt(mat_norm(&z), mag_mul_2exp(size, -(double)bits))) /* X Y = λ Y */
            break;
    }
    mpfr_clears(lambda, weight, (mpfr_ptr)0);
    mat_clear(&x);
    mat_clear(&y);
    mat_clear(&z);
}

void extremal_smallest(mpfr_ptr value, const struct mat *a, mpfr_prec_t bits) {
    struct mat inverse;
    mat_init_set(&inverse, a, a->prec);
    mpfr_set_zero(value, 1);
    if (mat_invert(&inverse, NULL) && mag_lt(mag_mul(mat_norm(&inverse), mat_norm(a)),
                                             mag_2exp((double)a->prec - LEAST_SURE_BITS))) {
        extremal_largest(value, &inverse, bits);
        mpfr_ui_div(value, 1, value, MPFR_RNDN);
    }
    mat_clear(&inverse);
}
