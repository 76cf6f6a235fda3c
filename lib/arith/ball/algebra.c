/* Sums and scalings of ball matrices, each of which adds its own rounding error to the radii, and
 * what is built from them. Products are in multiply.c, and inverses in inverse.c. */
#include "arith/ball/algebra.h"

#include "base/memory.h"

#include <stdlib.h>

/* Widens the entry that was pushed last by the rounding of its value. */
static void count_rounding(struct ballmat *c) {
    const size_t k = c->count - 1;
    c->radius[k].rounding = mag_add(
        c->radius[k].rounding, mag_mul_2exp(mag_of(ballmat_value(c, k)), -(double)c->values.prec));
}

static void add_row(struct ballmat *c, size_t i, const struct ballmat *a, int sign,
                    const struct ballmat *b) {
    size_t p = a->start[i], q = b->start[i];
    while (p < a->start[i + 1] || q < b->start[i + 1]) {
        const size_t in_a = p < a->start[i + 1] ? a->col[p] : SIZE_MAX;
        const size_t in_b = q < b->start[i + 1] ? b->col[q] : SIZE_MAX;
        if (in_a < in_b) {
            ballmat_push_value(c, i, in_a, ballmat_value(a, p), a->radius[p]);
        } else if (in_b < in_a) {
            mpfr_ptr term = ballmat_push(c, i, in_b, b->radius[q]);
            if (mpfr_mul_si(term, ballmat_value(b, q), sign, MPFR_RNDN) != 0)
                count_rounding(c);
        } else {
            mpfr_ptr sum = ballmat_push(c, i, in_a, radius_add(a->radius[p], b->radius[q]));
            (sign > 0 ? mpfr_add : mpfr_sub)(sum, ballmat_value(a, p), ballmat_value(b, q),
                                             MPFR_RNDN);
            count_rounding(c);
        }
        p += in_a <= in_b;
        q += in_b <= in_a;
    }
}

void ballmat_init_add(struct ballmat *c, const struct ballmat *a, int sign,
                      const struct ballmat *b) {
    const size_t most = a->count + b->count, full = a->rows * a->cols;
    ballmat_init(c, a->rows, a->cols, most < full ? most : full, a->values.prec);
    for (size_t i = 0; i < a->rows; i++)
        add_row(c, i, a, sign, b);
    ballmat_finish(c);
}

void ballmat_add(struct ballmat *a, int sign, const struct ballmat *b) {
    struct ballmat sum;
    if (b->count == 0)
        return;
    ballmat_init_add(&sum, a, sign, b);
    ballmat_replace(a, &sum);
}

void ballmat_add_at(struct ballmat *a, size_t row, size_t col, int sign, const struct ballmat *b) {
    struct ballmat moved = *b; /* it shares the values and the radii */
    moved.rows = a->rows, moved.cols = a->cols;
    moved.start = memory_alloc(a->rows + 1, sizeof *moved.start);
    moved.col = memory_alloc(b->count, sizeof *moved.col);
    for (size_t i = row; i <= a->rows; i++)
        moved.start[i] = b->start[i - row < b->rows ? i - row : b->rows];
    for (size_t k = 0; k < b->count; k++)
        moved.col[k] = b->col[k] + (uint32_t)col;
    ballmat_add(a, sign, &moved);
    free(moved.start);
    free(moved.col);
}

void ballmat_init_abs(struct ballmat *c, const struct ballmat *a) {
    ballmat_init_copy(c, a);
    for (size_t k = 0; k < c->count; k++)
        mpfr_abs(ballmat_value(c, k), ballmat_value(c, k), MPFR_RNDN);
}

void ballmat_scale(struct ballmat *a, mpfr_srcptr factor) {
    const struct mag size = mag_of(factor);
    const struct mag error =
        mag_add(mag_2exp(1 - (double)mpfr_get_prec(factor)), mag_2exp(-(double)a->values.prec));
    for (size_t k = 0; k < a->count; k++) {
        mpfr_ptr value = ballmat_value(a, k);
        mpfr_mul(value, value, factor, MPFR_RNDN);
        a->radius[k] = radius_add(radius_mul(a->radius[k], size),
                                  (struct radius){MAG_ZERO, mag_mul(mag_of(value), error)});
    }
}

void ballmat_addmul(struct ballmat *a, int sign, const struct ballmat *b, const struct ballmat *c) {
    struct ballmat product;
    ballmat_init_mul(&product, b, c);
    ballmat_add(a, sign, &product);
    ballmat_clear(&product);
}

void ballmat_mul_left(struct ballmat *a, const struct ballmat *f) {
    struct ballmat product;
    ballmat_init_mul(&product, f, a);
    ballmat_replace(a, &product);
}

void ballmat_mul_right(struct ballmat *a, const struct ballmat *f) {
    struct ballmat product;
    ballmat_init_mul(&product, a, f);
    ballmat_replace(a, &product);
}

void ballmat_transpose(struct ballmat *a) {
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, a);
    ballmat_replace(a, &transposed);
}

void ballmat_addmul_transposed(struct ballmat *a, int sign, const struct ballmat *b,
                               const struct ballmat *c) {
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, b);
    ballmat_addmul(a, sign, &transposed, c);
    ballmat_clear(&transposed);
}

void ballmat_congruence(struct ballmat *w, const struct ballmat *f) {
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, f);
    ballmat_mul_right(w, f);
    ballmat_mul_left(w, &transposed);
    ballmat_clear(&transposed);
}

void ballmat_symmetrise(struct ballmat *a) {
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, a);
    ballmat_add(a, 1, &transposed);
    ballmat_mul_2exp(a, -1);
    ballmat_clear(&transposed);
}

void ballmat_drop_radii(struct ballmat *a) {
    for (size_t k = 0; k < a->count; k++)
        a->radius[k] = ZERO_RADIUS;
}

void ballmat_round(struct ballmat *a, mpfr_prec_t prec) {
    if (a->values.prec == prec)
        return;
    struct ballmat rounded;
    ballmat_init(&rounded, a->rows, a->cols, a->count, prec);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t k = a->start[i]; k < a->start[i + 1]; k++) {
            const struct mag error = mag_mul_2exp(mag_of(ballmat_value(a, k)), -(double)prec);
            ballmat_push_value(&rounded, i, a->col[k], ballmat_value(a, k),
                               radius_add(a->radius[k], (struct radius){MAG_ZERO, error}));
        }
    ballmat_finish(&rounded);
    ballmat_replace(a, &rounded);
}
