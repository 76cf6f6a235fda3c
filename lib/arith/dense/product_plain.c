/* Matrix products by one MPFR dot product for each entry. */
#include "arith/dense/product_plain.h"

#include "base/parallel.h"

void product_plain_entry(const struct product *p, size_t i, size_t j) {
    struct scratch scratch;
    mpfr_ptr c = mat_at(p->c, i, j), sum = p->accumulate ? scratch_init(&scratch, p->c->prec) : c;
    vector_dot(sum, mat_at(p->a, i, 0), 1, mat_at(p->b, 0, j), p->b->stride, p->a->cols);
    if (p->accumulate) {
        mpfr_add(c, c, sum, MPFR_RNDN);
        scratch_clear(&scratch);
    }
}

static void compute_row(void *context, size_t i) {
    const struct product *p = context;
    for (size_t j = 0; j < product_row_end(p, i); j++)
        product_plain_entry(p, i, j);
}

void product_plain(const struct product *p) {
    struct product shared = *p;
    const double terms = (double)p->c->rows * (double)p->c->cols * (double)p->a->cols;
    parallel_for(p->c->rows, terms * MPFR_TERM_NS, compute_row, &shared);
}
