/* Least-norm solutions (Higham, Accuracy and Stability of Numerical Algorithms, 2nd ed., chapter
 * 21). The normal equations square the condition number. MPFR makes up for that with twice the
 * precision, and then does nearly all its work in fast matrix products. Double cannot, and takes a
 * QR factorisation by Householder reflections. */
#include "arith/dense/least_norm.h"

#include "arith/dense/product.h"
#include "arith/dense/solve.h"
#include "arith/simd/doubles.h"

#include <math.h>

/* Applies I − τ v vᵀ to rows k, k + 1, … of `m`, from column `first` on. Below its leading 1, v is
 * in column k of `a`. */
static void reflect(struct mat *m, size_t first, const struct mat *a, size_t k, double tau,
                    double *work) {
    const size_t width = m->cols - first;
    for (size_t j = 0; j < width; j++)
        work[j] = *mat_at_d(m, k, first + j);
    for (size_t i = k + 1; i < a->rows; i++)
        doubles_axpy(work, *mat_at_d(a, i, k), mat_at_d(m, i, first), width);
    for (size_t i = k; i < a->rows; i++)
        doubles_axpy(mat_at_d(m, i, first), -tau * (i == k ? 1 : *mat_at_d(a, i, k)), work, width);
}

/* Leaves R in the upper triangle of `a`, and the reflections below it and in `tau`. */
static bool factorise(struct mat *a, double *tau, double *work) {
    for (size_t k = 0; k < a->cols; k++) {
        double square = 0, *pivot = mat_at_d(a, k, k);
        for (size_t i = k; i < a->rows; i++)
            square += *mat_at_d(a, i, k) * *mat_at_d(a, i, k);
        if (!isnormal(square))
            return false;
        const double diagonal = -copysign(sqrt(square), *pivot), scale = 1 / (*pivot - diagonal);
        for (size_t i = k + 1; i < a->rows; i++)
            *mat_at_d(a, i, k) *= scale;
        tau[k] = (diagonal - *pivot) / diagonal;
        *pivot = diagonal;
        reflect(a, k + 1, a, k, tau[k], work);
    }
    return true;
}

/* With a = QR, xᵀ = Q [z; 0] where Rᵀ z = bᵀ. */
static bool solve_by_reflections(struct mat *x, struct mat *a, const struct mat *b) {
    struct mat tau, work, z;
    mat_init(&tau, 1, a->cols, PREC_DOUBLE);
    mat_init(&work, 1, a->cols + b->rows, PREC_DOUBLE);
    mat_init(&z, a->rows, b->rows, PREC_DOUBLE);
    const bool regular = factorise(a, tau.d, work.d);
    if (regular) {
        struct mat top = mat_view(&z, 0, 0, a->cols, z.cols);
        mat_transpose(&top, b);
        for (size_t k = 0; k < a->cols; k++) {
            struct mat row = mat_row(&z, k);
            mat_scale(&row, 1 / *mat_at_d(a, k, k));
            for (size_t j = k + 1; j < a->cols; j++)
                doubles_axpy(mat_at_d(&z, j, 0), -*mat_at_d(a, k, j), row.d, z.cols);
        }
        for (size_t k = a->cols; k-- > 0;)
            reflect(&z, 0, a, k, tau.d[k], work.d);
        mat_transpose(x, &z);
    }
    MAT_CLEAR(&tau, &work, &z);
    return regular;
}

/* xᵀ = a y, where aᵀa y = bᵀ. */
static bool solve_normal_equations(struct mat *x, const struct mat *a, const struct mat *b) {
    const mpfr_prec_t prec = 2 * a->prec;
    struct mat transposed, system, columns;
    mat_init_transpose(&transposed, a, a->prec);
    mat_init(&system, a->cols, a->cols + b->rows, prec);
    struct mat gram = mat_view(&system, 0, 0, a->cols, a->cols);
    struct mat y = mat_view(&system, 0, a->cols, a->cols, b->rows);
    mat_symmetric_mul(&gram, &transposed, a);
    mat_transpose(&y, b);
    const bool regular = mat_solve_augmented(&system, a->cols);
    if (regular) {
        mat_init_mul(&columns, a, &y, prec);
        mat_transpose(x, &columns);
        mat_clear(&columns);
    }
    MAT_CLEAR(&transposed, &system);
    return regular;
}

bool mat_least_norm(struct mat *x, struct mat *a, const struct mat *b) {
    return mat_is_double(a) ? solve_by_reflections(x, a, b) : solve_normal_equations(x, a, b);
}
