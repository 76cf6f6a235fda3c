/* Chooses the method for a matrix product: the kernel on doubles, slices, or plain MPFR. */
#include "arith/dense/product.h"

#include "arith/dense/product_sliced.h"
#include "arith/simd/doubles.h"

/* Below this order, converting to fixed point costs more than it saves. Above this precision,
 * GMP's subquadratic multiplication beats the schoolbook one of the kernels. */
enum { SMALLEST_SLICED = 8, LARGEST_SLICED_PREC = 20000 };

void mat_mul_plain(struct mat *c, const struct mat *a, const struct mat *b) {
    product_plain(&(struct product){c, a, b, false});
}

static void multiply(struct product p) {
    const size_t rows = p.c->rows, inner = p.a->cols, cols = p.c->cols;
    if (mat_is_double(p.c)) {
        if (!p.accumulate)
            mat_zero(p.c);
        doubles_addmul(&(struct doubles_product){p.c->d, p.a->d, p.b->d, rows, inner, cols,
                                                 p.c->stride, p.a->stride, p.b->stride});
        return;
    }
    const bool large =
        rows >= SMALLEST_SLICED && inner >= SMALLEST_SLICED && cols >= SMALLEST_SLICED;
    if (!large || p.c->prec > LARGEST_SLICED_PREC || !product_sliced(&p))
        product_plain(&p);
}

void mat_mul(struct mat *c, const struct mat *a, const struct mat *b) {
    multiply((struct product){c, a, b, false});
}

void mat_symmetric_mul(struct mat *c, const struct mat *a, const struct mat *b) {
    multiply((struct product){c, a, b, .lower_only = true});
    for (size_t i = 0; i < c->rows; i++)
        for (size_t j = 0; j < i; j++)
            mpfr_set(mat_at(c, j, i), mat_at(c, i, j), MPFR_RNDN);
}

void mat_addmul(struct mat *c, const struct mat *a, const struct mat *b) {
    multiply((struct product){c, a, b, true});
}

void mat_init_mul(struct mat *c, const struct mat *a, const struct mat *b, mpfr_prec_t prec) {
    mat_init(c, a->rows, b->cols, prec);
    mat_mul(c, a, b);
}
