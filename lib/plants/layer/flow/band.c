/* Sweeps over the rows of a field. */
#include "plants/layer/flow/band.h"

#include "base/memory.h"
#include "plants/layer/flow/sweeps.h"

#include <math.h>
#include <stdlib.h>

enum { REACH = 2 * (DIAGONALS - 1) };

void band_init(struct band *m, size_t rows, size_t width) {
    const size_t size = (rows + REACH) * width;
    double *storage = memory_alloc_aligned((DIAGONALS + 1) * size, sizeof *storage);
    *m = (struct band){
        rows, width, {storage, storage + size, storage + 2 * size}, storage + 3 * size};
}

void band_clear(struct band *m) {
    free(m->below[0]);
    *m = (struct band){0};
}

void band_factor(struct band *l, const struct band *a, double scale, const struct band *b,
                 size_t first_fixed) {
    const size_t width = l->width;
    double *inverse = l->inverse, *diagonal = l->below[0], *near = l->below[1], *far = l->below[2];
    for (size_t k = width; k < l->rows * width; k++) {
        double entry[DIAGONALS];
        for (size_t d = 0; d < DIAGONALS; d++)
            entry[d] = a->below[d][k] + (b ? scale * b->below[d][k] : 0);
        if (k >= 4 * width)
            far[k] = entry[2] * inverse[k - 4 * width];
        if (k >= 2 * width)
            near[k] = (entry[1] - far[k] * near[k - 2 * width]) * inverse[k - 2 * width];
        if (k < width + first_fixed || k >= 2 * width) {
            diagonal[k] = sqrt(entry[0] - near[k] * near[k] - far[k] * far[k]);
            inverse[k] = 1 / diagonal[k];
        }
    }
}

/* The entry (j, j − 2k) with that row of x, and the entry (j + 2k, j) with its row. Where there is
 * no such row the factors are zero, and they stand in for it. */
static struct weighted_row before(const struct band *m, const double *x, size_t j, size_t k) {
    const double *factors = m->below[k] + j * m->width;
    return (struct weighted_row){factors, j >= 2 * k ? x + (j - 2 * k) * m->width : factors};
}

static struct weighted_row after(const struct band *m, const double *x, size_t j, size_t k) {
    const size_t at = (j + 2 * k) * m->width;
    return (struct weighted_row){m->below[k] + at, (j + 2 * k < m->rows ? x : m->below[k]) + at};
}

void band_multiply(double *y, const struct band *m, const double *x) {
    const struct sweeps *kernels = sweeps();
    for (size_t j = 0; j < m->rows; j++) {
        const struct weighted_row terms[] = {before(m, x, j, 2), before(m, x, j, 1),
                                             before(m, x, j, 0), after(m, x, j, 1),
                                             after(m, x, j, 2)};
        kernels->five_terms(y + j * m->width, terms, m->width);
    }
}

void band_multiply_lower(double *y, const struct band *l, const double *x) {
    const struct sweeps *kernels = sweeps();
    for (size_t j = 0; j < l->rows; j++) {
        const struct weighted_row terms[] = {before(l, x, j, 2), before(l, x, j, 1),
                                             before(l, x, j, 0)};
        kernels->three_terms(y + j * l->width, terms, l->width);
    }
}

void band_multiply_upper(double *y, const struct band *l, const double *x) {
    const struct sweeps *kernels = sweeps();
    for (size_t j = 0; j < l->rows; j++) {
        const struct weighted_row terms[] = {after(l, x, j, 2), after(l, x, j, 1),
                                             after(l, x, j, 0)};
        kernels->three_terms(y + j * l->width, terms, l->width);
    }
}

void band_solve(double *y, const struct band *l, const double *x) {
    const struct sweeps *kernels = sweeps();
    for (size_t j = 0, at = 0; j < l->rows; j++, at += l->width) {
        const struct weighted_row terms[] = {before(l, y, j, 2), before(l, y, j, 1)};
        kernels->substitute(y + at, x + at, l->inverse + at, terms, l->width);
    }
}

void band_solve_transposed(double *y, const struct band *l, const double *x) {
    const struct sweeps *kernels = sweeps();
    for (size_t j = l->rows; j-- > 0;) {
        const size_t at = j * l->width;
        const struct weighted_row terms[] = {after(l, y, j, 2), after(l, y, j, 1)};
        kernels->substitute(y + at, x + at, l->inverse + at, terms, l->width);
    }
}
