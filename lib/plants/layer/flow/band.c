/* Sweeps over the rows of a field. Where a row has no neighbour, its entry of the matrix is zero,
 * and any finite row stands in. */
#include "plants/layer/flow/band.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { REACH = 2 * (DIAGONALS - 1) };

void band_init(struct band *m, size_t rows, size_t width) {
    const size_t size = (rows + REACH) * width;
    double *storage = memory_alloc(DIAGONALS * size, sizeof *storage);
    *m = (struct band){rows, width, {storage, storage + size, storage + 2 * size}};
}

void band_clear(struct band *m) {
    free(m->below[0]);
    *m = (struct band){0};
}

void band_factor(struct band *l, const struct band *a, double scale, const struct band *b,
                 size_t first_fixed) {
    const size_t width = l->width;
    double *inverse = l->below[0], *near = l->below[1], *far = l->below[2];
    for (size_t k = width; k < l->rows * width; k++) {
        double entry[DIAGONALS];
        for (size_t d = 0; d < DIAGONALS; d++)
            entry[d] = a->below[d][k] + (b ? scale * b->below[d][k] : 0);
        if (k >= 4 * width)
            far[k] = entry[2] * inverse[k - 4 * width];
        if (k >= 2 * width)
            near[k] = (entry[1] - far[k] * near[k - 2 * width]) * inverse[k - 2 * width];
        if (k < width + first_fixed || k >= 2 * width)
            inverse[k] = 1 / sqrt(entry[0] - near[k] * near[k] - far[k] * far[k]);
    }
}

/* A row of zeros. */
static const double *no_row(const struct band *m) {
    return m->below[0] + m->rows * m->width;
}

static const double *row_before(const struct band *m, const double *x, size_t j, size_t back) {
    return j >= back ? x + (j - back) * m->width : no_row(m);
}

static const double *row_after(const struct band *m, const double *x, size_t j, size_t ahead) {
    return j + ahead < m->rows ? x + (j + ahead) * m->width : no_row(m);
}

void band_multiply(double *y, const struct band *m, const double *x) {
    const size_t width = m->width;
    for (size_t j = 0; j < m->rows; j++) {
        const size_t at = j * width;
        const double *middle = m->below[0] + at, *near = m->below[1] + at, *far = m->below[2] + at;
        const double *x4 = row_before(m, x, j, 4), *x2 = row_before(m, x, j, 2), *x0 = x + at;
        const double *after2 = row_after(m, x, j, 2), *after4 = row_after(m, x, j, 4);
#pragma omp simd
        for (size_t k = 0; k < width; k++)
            y[at + k] = far[k] * x4[k] + near[k] * x2[k] + middle[k] * x0[k] +
                        near[2 * width + k] * after2[k] + far[4 * width + k] * after4[k];
    }
}

static void substitute(double *y, const double *x, const double *inverse, const double *near,
                       const double *y_near, const double *far, const double *y_far, size_t width) {
#pragma omp simd
    for (size_t k = 0; k < width; k++)
        y[k] = (x[k] - near[k] * y_near[k] - far[k] * y_far[k]) * inverse[k];
}

void band_solve(double *y, const struct band *l, const double *x) {
    for (size_t j = 0, at = 0; j < l->rows; j++, at += l->width)
        substitute(y + at, x + at, l->below[0] + at, l->below[1] + at, row_before(l, y, j, 2),
                   l->below[2] + at, row_before(l, y, j, 4), l->width);
}

void band_solve_transposed(double *y, const struct band *l, const double *x) {
    for (size_t j = l->rows; j-- > 0;) {
        const size_t at = j * l->width;
        substitute(y + at, x + at, l->below[0] + at, l->below[1] + at + 2 * l->width,
                   row_after(l, y, j, 2), l->below[2] + at + 4 * l->width, row_after(l, y, j, 4),
                   l->width);
    }
}
