/* If −H ≤ X ≤ H, then |aᵀXb| ≤ √(aᵀHa · bᵀHb), by the Cauchy-Schwarz inequality. */
#include "arith/ball/order.h"

#include "arith/ball/algebra.h"
#include "base/memory.h"

#include <stdlib.h>

void order_interval_init(struct order_interval *x, const struct ballmat *lower,
                         const struct ballmat *upper) {
    ballmat_init_add(&x->centre, upper, 1, lower);
    ballmat_init_add(&x->half_width, upper, -1, lower);
    ballmat_mul_2exp(&x->centre, -1);
    ballmat_mul_2exp(&x->half_width, -1);
}

void order_interval_clear(struct order_interval *x) {
    BALLMAT_CLEAR(&x->centre, &x->half_width);
}

void ballmat_form_diagonal(struct mag *diagonal, const struct ballmat *z, const struct ballmat *m) {
    struct ballmat zm;
    struct scratch scratch;
    ballmat_init_mul(&zm, z, m);
    mpfr_ptr sum = scratch_init(&scratch, zm.values.prec);
    const struct mag rounding = mag_scale(mag_2exp(-(double)zm.values.prec), (double)z->cols + 1);
    for (size_t i = 0; i < z->rows; i++) {
        struct mag error = MAG_ZERO;
        mpfr_set_zero(sum, 1);
        for (size_t k = z->start[i], l = zm.start[i]; k < z->start[i + 1]; k++) {
            while (l < zm.start[i + 1] && zm.col[l] < z->col[k])
                l++;
            if (l == zm.start[i + 1] || zm.col[l] != z->col[k])
                continue;
            const struct mag size = mag_of(ballmat_value(z, k));
            const struct mag own = mag_add(radius_total(z->radius[k]), mag_mul(size, rounding));
            mpfr_fma(sum, ballmat_value(z, k), ballmat_value(&zm, l), sum, MPFR_RNDN);
            error = mag_add(error, mag_add(mag_mul(own, ballmat_upper_bound(&zm, l)),
                                           mag_mul(size, radius_total(zm.radius[l]))));
        }
        diagonal[i] = mag_add(mag_of(sum), error);
    }
    scratch_clear(&scratch);
    ballmat_clear(&zm);
}

/* A column or a row of zeros, with the roots of these as its radii. */
static void init_roots(struct ballmat *s, const struct ballmat *z, const struct ballmat *h) {
    struct mag *squares = memory_alloc(z->rows, sizeof *squares);
    ballmat_form_diagonal(squares, z, h);
    ballmat_init(s, z->rows, 1, z->rows, z->values.prec);
    for (size_t i = 0; i < z->rows; i++)
        if (!mag_is_zero(squares[i]))
            ballmat_push(s, i, 0, (struct radius){mag_sqrt(squares[i]), MAG_ZERO});
    ballmat_finish(s);
    free(squares);
}

/* The errors of each factor meet the product of the other two, in which much may have cancelled. */
static void init_triple(struct ballmat *c, const struct ballmat *left, const struct ballmat *middle,
                        const struct ballmat *right) {
    struct ballmat errors, rest;
    ballmat_init_copy(c, left);
    ballmat_drop_radii(c);
    ballmat_mul_right(c, middle);
    ballmat_mul_right(c, right);
    ballmat_init_copy(&errors, left);
    mat_zero(&errors.values);
    ballmat_init_mul(&rest, middle, right);
    ballmat_addmul(c, 1, &errors, &rest);
    BALLMAT_CLEAR(&errors, &rest);
}

void order_interval_init_product(struct ballmat *c, const struct ballmat *left,
                                 const struct order_interval *x, const struct ballmat *right) {
    init_triple(c, left, &x->centre, right);
    if (x->half_width.count == 0)
        return;
    struct ballmat transposed, column, row;
    ballmat_init_transpose(&transposed, right);
    init_roots(&column, left, &x->half_width);
    init_roots(&row, &transposed, &x->half_width);
    ballmat_transpose(&row);
    ballmat_addmul(c, 1, &column, &row);
    BALLMAT_CLEAR(&transposed, &column, &row);
}
