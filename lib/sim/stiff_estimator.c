/* Splits the estimator's matrix into blocks, and solves with each by LAPACK. */
#include "sim/stiff_estimator.h"

#include "arith/dense/lapack.h"
#include "base/memory.h"

#include <stdlib.h>

void stiff_estimator_init(struct stiff_estimator *e, const struct ballmat *matrix) {
    struct ballmat settled;
    *e = (struct stiff_estimator){0};
    if (matrix->rows == 0)
        return;
    ballmat_init_copy(&settled, matrix);
    ballmat_zero_vanishing(&settled);
    partition_init(&e->parts, settled.rows);
    partition_join_entries(&e->parts, &settled);
    partition_finish(&e->parts);
    e->blocks = memory_alloc(e->parts.count, sizeof *e->blocks);
    e->factors = memory_alloc(e->parts.count, sizeof *e->factors);
    e->pivots = memory_alloc(settled.rows, sizeof *e->pivots);
    e->gathered = memory_alloc(settled.rows, sizeof *e->gathered);
    for (size_t k = 0; k < e->parts.count; k++) {
        const struct selection members = partition_selection(&e->parts, k);
        struct ballmat block;
        ballmat_init_selection(&block, &settled, members, members);
        mat_init_midpoints(&e->blocks[k], &block, PREC_DOUBLE);
        mat_init(&e->factors[k], block.rows, block.rows, PREC_DOUBLE);
        ballmat_clear(&block);
    }
    ballmat_clear(&settled);
}

void stiff_estimator_clear(struct stiff_estimator *e) {
    for (size_t k = 0; k < e->parts.count; k++)
        MAT_CLEAR(&e->blocks[k], &e->factors[k]);
    partition_clear(&e->parts);
    free(e->blocks);
    free(e->factors);
    free(e->pivots);
    free(e->gathered);
}

static void gather(const struct stiff_estimator *e, const double *x) {
    for (size_t k = 0; k < e->parts.size; k++)
        e->gathered[k] = x[e->parts.member[k]];
}

void stiff_estimator_apply(double *image, const struct stiff_estimator *e, const double *x) {
    gather(e, x);
    for (size_t k = 0; k < e->parts.count; k++)
        for (size_t i = 0; i < e->blocks[k].rows; i++)
            image[partition_members(&e->parts, k)[i]] = blas_dot(
                mat_at_d(&e->blocks[k], i, 0), e->gathered + e->parts.start[k], e->blocks[k].cols);
}

bool stiff_estimator_factor(struct stiff_estimator *e, double h) {
    bool ok = true;
    for (size_t k = 0; ok && k < e->parts.count; k++) {
        mat_zero(&e->factors[k]);
        mat_axpy(&e->factors[k], -h, &e->blocks[k]);
        mat_add_diagonal(&e->factors[k], 1);
        ok = lapack_factor(&e->factors[k], e->pivots + e->parts.start[k]);
    }
    return ok;
}

void stiff_estimator_solve(double *x, const struct stiff_estimator *e) {
    gather(e, x);
    for (size_t k = 0; k < e->parts.count; k++)
        lapack_solve(e->gathered + e->parts.start[k], &e->factors[k],
                     e->pivots + e->parts.start[k]);
    for (size_t k = 0; k < e->parts.size; k++)
        x[e->parts.member[k]] = e->gathered[k];
}
