/* The extreme eigenvalues of a positive semidefinite matrix X, by repeated squaring: Y = X^(2^k)
 * tends to a multiple of the projector on the top eigenspace, even when eigenvalues cluster. */
#include "dense/extremal.h"
#include "dense/product.h"
#include "dense/solve.h"

static void trace(mpfr_ptr sum, const struct mat *a) {
    mpfr_set_zero(sum, 1);
    for (size_t i = 0; i < a->rows; i++)
        mpfr_add(sum, sum, mat_at(a, i, i), MPFR_RNDN);
}

void extremal_largest(mpfr_ptr value, const struct mat *a, mpfr_prec_t bits) {
    const mpfr_prec_t prec = bits + 64;
    struct mat x, y, z;
    mpfr_t lambda, weight;
    mpfr_inits2(prec, lambda, weight, (mpfr_ptr)0);
    mpfr_set_zero(value, 1);
    mat_init_set(&x, a, prec);
    mat_init_set(&y, a, prec);
    mat_init(&z, a->rows, a->rows, prec);
    for (mpfr_prec_t squarings = 0; squarings <= bits + 32 && isfinite(mat_norm(&y).log2);
         squarings++) {
        mat_mul(&z, &y, &y);
        mat_set_2exp(&y, &z, -lround(mat_norm(&z).log2));
        mat_mul(&z, &x, &y);
        trace(lambda, &z);
        trace(weight, &y);
        mpfr_div(lambda, lambda, weight, MPFR_RNDN);
        mpfr_set(value, lambda, MPFR_RNDN);
        const double size = mat_norm(&z).log2;
        mpfr_neg(lambda, lambda, MPFR_RNDN);
        vector_addmul(z.m, lambda, y.m, z.rows * z.cols);
        if (mat_norm(&z).log2 < size - (double)bits) /* X Y = λ Y */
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
    if (mat_invert(&inverse, NULL) &&
        mat_norm(&inverse).log2 + mat_norm(a).log2 < (double)a->prec - 16) {
        extremal_largest(value, &inverse, bits);
        mpfr_ui_div(value, 1, value, MPFR_RNDN);
    }
    mat_clear(&inverse);
}
