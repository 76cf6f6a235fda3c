#include "dense/product.h"

#include "base/parallel.h"
#include "dense/product_sliced.h"
#include "simd/doubles.h"

/* Below this order, converting to fixed point costs more than it saves. Above this precision,
 * GMP's subquadratic multiplication beats the schoolbook one of the kernels. */
enum { SMALLEST_TILED = 8, LARGEST_TILED_PREC = 20000 };

static void plain_row(void *context, size_t i) {
    const struct product *p = context;
    for (size_t j = 0; j < product_row_end(p, i); j++)
        product_entry_plain(p, i, j);
}

void product_entry_plain(const struct product *p, size_t i, size_t j) {
    struct scratch scratch;
    mpfr_ptr c = mat_at(p->c, i, j), sum = p->accumulate ? scratch_init(&scratch, p->c->prec) : c;
    vector_dot(sum, mat_at(p->a, i, 0), 1, mat_at(p->b, 0, j), p->b->stride, p->a->cols);
    if (p->accumulate) {
        mpfr_add(c, c, sum, MPFR_RNDN);
        scratch_clear(&scratch);
    }
}

static void multiply_plain(struct product p) {
    const double terms = (double)p.c->rows * (double)p.c->cols * (double)p.a->cols;
    parallel_for(p.c->rows, terms * 30, plain_row, &p);
}

void mat_mul_plain(struct mat *c, const struct mat *a, const struct mat *b) {
    multiply_plain((struct product){c, a, b, false});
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
    const bool large = rows >= SMALLEST_TILED && inner >= SMALLEST_TILED && cols >= SMALLEST_TILED;
    if (!large || p.c->prec > LARGEST_TILED_PREC || !product_sliced(&p))
        multiply_plain(p);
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
