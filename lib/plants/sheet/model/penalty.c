/* The cost of the velocity that the actuators induce. Intensities that induce none still need a
 * cost, for R to be invertible; which one makes no difference to P. */
#include "arith/ball/algebra.h"
#include "arith/dense/qr.h"
#include "arith/number/number.h"
#include "plants/sheet/model/matrices.h"

#include <stdlib.h>

/* A row that Gram-Schmidt shrinks by more than this share of the working precision depends on the
 * rows before it. The model's budget of digits keeps independent rows well above that. */
static const double DEPENDENT_SHARE = 0.6;

/* In the modal basis the null space is spanned by the modes that B leaves out. */
static void init_idle_modes(struct ballmat *z, const struct ballmat *b) {
    struct mag *sizes = ballmat_column_sizes(b);
    ballmat_init(z, b->cols, b->cols, b->cols, b->values.prec);
    for (size_t j = 0; j < b->cols; j++)
        if (mag_is_zero(sizes[j]))
            mpfr_set_ui(ballmat_push(z, j, j, ZERO_RADIUS), 1, MPFR_RNDN);
    ballmat_finish(z);
    free(sizes);
}

/* Orthogonalises row k against the first `rank` rows. If it survives, it becomes row `rank`. */
static bool extend_basis(struct mat *rows, size_t rank, size_t k) {
    const struct mat given = mat_row(rows, k), basis = mat_view(rows, 0, 0, rank, rows->cols);
    struct mat row = mat_row(rows, rank);
    mat_set(&row, &given);
    return qr_orthonormalise(&row, &basis, NULL, mag_2exp(-DEPENDENT_SHARE * (double)rows->prec));
}

/* s += sign mᵀm */
static void add_gram(struct ballmat *s, int sign, const struct ballmat *m) {
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, m);
    ballmat_addmul(s, sign, &transposed, m);
    ballmat_clear(&transposed);
}

static void init_null_projector(struct ballmat *z, const struct ballmat *b) {
    struct mat rows;
    struct ballmat basis;
    size_t rank = 0;
    mat_init_midpoints(&rows, b, b->values.prec);
    for (size_t k = 0; k < rows.rows && rank < rows.cols; k++)
        rank += extend_basis(&rows, rank, k);
    const struct mat found = mat_view(&rows, 0, 0, rank, rows.cols);
    ballmat_init_dense(&basis, &found);
    ballmat_init_identity(z, b->cols, b->values.prec);
    add_gram(z, -1, &basis);
    ballmat_clear(&basis);
    mat_clear(&rows);
}

void matrices_velocity_penalty(struct ballmat *r, const struct ballmat *b, const char *cost,
                               bool modal) {
    mpfr_t factor;
    (modal ? init_idle_modes : init_null_projector)(r, b);
    add_gram(r, 1, b);
    mpfr_init2(factor, r->values.prec);
    number_parse(factor, cost);
    for (size_t k = 0; k < r->count; k++) {
        mpfr_ptr entry = ballmat_value(r, k);
        if (mag_le(mag_of(entry), mag_mul_2exp(r->radius[k].rounding, CANCELLATION_BITS / 2.0)))
            mpfr_set_zero(entry, 1);
        mpfr_mul(entry, entry, factor, MPFR_RNDN);
    }
    mpfr_clear(factor);
}
