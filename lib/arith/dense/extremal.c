/* The extreme eigenvalues of a positive semidefinite matrix X, by the power method with repeated
 * squaring. Y = X^(2^k) tends to a multiple of the projector on the top eigenspace, even when the
 * eigenvalues cluster, and tr(XY)/tr(Y) to the largest eigenvalue.
 *
 * A large matrix is squared in double only. That gives an eigenvector, which preconditioned inverse
 * iteration (Knyazev and Neymeyr, Linear Algebra Appl. 358, 2003) refines with no more than
 * products with vectors. It stalls on eigenvalues that are distinct but that double cannot
 * separate, and then the squaring is done in full. */
#include "arith/dense/extremal.h"

#include "arith/dense/product.h"
#include "arith/dense/solve.h"
#include "base/random.h"

enum {
    GUARD_BITS = 64, /* against the rounding that the squarings accumulate */
    /* After k squarings, eigenvalues that differ by 2^−k are apart. These few more make the smaller
     * one negligible. */
    EXTRA_SQUARINGS = 32,
    /* A matrix counts as singular if its condition number leaves fewer bits than this. */
    LEAST_SURE_BITS = 16,
    /* From this order on, the start in double pays. */
    LARGE_ORDER = 16,
    /* The shift lies 2^−SHIFT_BITS above the eigenvalue. Half the bits of a double then go to
     * separate it from its neighbours, and half to the accuracy of the inverse. */
    SHIFT_BITS = 26,
    /* The residual is made this much smaller than the error allowed, in case the vector has only a
     * small part along the top one of a cluster. */
    CLUSTER_BITS = 20,
};

static void trace(mpfr_ptr sum, const struct mat *a) {
    mpfr_set_zero(sum, 1);
    for (size_t i = 0; i < a->rows; i++)
        mpfr_add(sum, sum, mat_at(a, i, i), MPFR_RNDN);
}

static void square_in_full(mpfr_ptr value, const struct mat *a, mpfr_prec_t bits) {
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

/* Squares the double matrix y, of norm about 1, until it settles or has separated all that the
 * shift does. */
static void square_in_double(struct mat *y) {
    struct mat z;
    mat_init(&z, y->rows, y->rows, PREC_DOUBLE);
    for (int k = 0; k < SHIFT_BITS + 8; k++) {
        mat_mul(&z, y, y);
        mat_scale(&z, 1 / mag_to_double(mat_norm(&z)));
        mat_axpy(y, -1, &z);
        const bool settled = mag_lt(mat_norm(y), mag_2exp(-SHIFT_BITS));
        mat_set(y, &z);
        for (size_t i = 0; i < y->rows * y->cols; i++) /* subnormal numbers are slow */
            y->d[i] = fabs(y->d[i]) < 0x1p-200 ? 0 : y->d[i];
        if (settled)
            break;
    }
    mat_clear(&z);
}

/* Initialises the row v to a random vector near the top eigenspace of the double matrix x. */
static void init_start(struct mat *v, const struct mat *x, mpfr_prec_t prec) {
    struct mat y, random, start;
    uint64_t seed = 1;
    mat_init_set(&y, x, PREC_DOUBLE);
    square_in_double(&y);
    mat_init(&random, 1, x->rows, PREC_DOUBLE);
    for (size_t j = 0; j < x->rows; j++)
        random.d[j] = random_probe(&seed);
    mat_init_mul(&start, &random, &y, PREC_DOUBLE);
    mat_init_set(v, &start, prec);
    MAT_CLEAR(&y, &random, &start);
}

/* Sets the Rayleigh quotient θ of v and the residual va − θv, and returns its relative size. */
static struct mag rayleigh(mpfr_ptr theta, struct mat *residual, const struct mat *v,
                           const struct mat *a) {
    struct scratch scratch;
    mpfr_ptr weight = scratch_init(&scratch, v->prec);
    for (size_t i = 0; i < a->rows; i++)
        vector_dot(residual->m + i, v->m, 1, mat_at(a, i, 0), 1, a->cols);
    vector_dot(theta, v->m, 1, residual->m, 1, v->cols);
    vector_dot(weight, v->m, 1, v->m, 1, v->cols);
    mpfr_div(theta, theta, weight, MPFR_RNDN);
    mpfr_neg(weight, theta, MPFR_RNDN);
    vector_addmul(residual->m, weight, v->m, v->cols);
    scratch_clear(&scratch);
    return mag_div(mat_norm(residual), mag_mul(mat_norm(v), mag_of(theta)));
}

/* False if the iteration stalls. */
static bool refine_from_double(mpfr_ptr value, const struct mat *a, mpfr_prec_t bits) {
    const long scale = mag_exponent(mat_norm(a));
    struct mat x, v, residual, small, step;
    struct scratch scratch;
    mpfr_ptr theta = scratch_init(&scratch, bits + GUARD_BITS);
    mat_init(&x, a->rows, a->rows, PREC_DOUBLE);
    mat_set_2exp(&x, a, -scale);
    init_start(&v, &x, bits + GUARD_BITS);
    mat_init(&residual, 1, a->rows, v.prec);
    mat_init(&small, 1, a->rows, PREC_DOUBLE);
    mat_init(&step, 1, a->rows, PREC_DOUBLE);
    const struct mag goal = mag_2exp(-(double)bits - CLUSTER_BITS);
    struct mag size = rayleigh(theta, &residual, &v, a), before = MAG_INFINITE;
    mat_scale(&x, -1);
    mat_add_diagonal(&x, mag_to_double(mag_mul_2exp(mag_of(theta), -(double)scale)) *
                             (1 + exp2(-SHIFT_BITS)));
    const bool inverted = mag_le(size, goal) || mat_invert(&x, NULL);
    while (inverted && mag_lt(goal, size) && mag_lt(mag_mul_2exp(size, 1), before)) {
        const long exponent = mag_exponent(mat_norm(&residual));
        mat_set_2exp(&small, &residual, -exponent);
        mat_mul(&step, &small, &x);
        mat_add_2exp(&v, &step, exponent - scale);
        before = size;
        size = rayleigh(theta, &residual, &v, a);
    }
    mpfr_set(value, theta, MPFR_RNDN);
    scratch_clear(&scratch);
    MAT_CLEAR(&x, &v, &residual, &small, &step);
    return mag_le(size, goal);
}

void extremal_largest(mpfr_ptr value, const struct mat *a, mpfr_prec_t bits) {
    if (a->rows < LARGE_ORDER || !mag_is_regular(mat_norm(a)) ||
        !refine_from_double(value, a, bits))
        square_in_full(value, a, bits);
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
