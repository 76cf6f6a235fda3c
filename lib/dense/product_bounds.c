#include "dense/product_bounds.h"

#include "base/memory.h"
#include "simd/doubles.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* 2^e for e ≤ 0, at most 7% too large, and never so small that a product of two underflows. */
static double power_above(double e) {
    if (e == -INFINITY)
        return 0;
    const int64_t bits = (int64_t)(((e < -500 ? -500 : e) + 1023) * 0x1p52);
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

static long whole_above(double magnitude) {
    return isfinite(magnitude) ? (long)ceil(magnitude) : 0;
}

/* top[j] = the largest m[i][j] + shift[i]; `shift` may be NULL. */
static void column_tops(double *top, const double *m, const long *shift, size_t rows, size_t cols) {
    for (size_t j = 0; j < cols; j++)
        top[j] = -INFINITY;
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < cols; j++)
            top[j] = larger(top[j], m[i * cols + j] + (shift ? (double)shift[i] : 0));
}

static double row_top(const double *row, const long *shift, size_t cols) {
    double top = -INFINITY;
    for (size_t j = 0; j < cols; j++)
        top = larger(top, row[j] - (shift ? (double)shift[j] : 0));
    return top;
}

void product_scales_init(struct product_scales *scales, const double *a, const double *b,
                         size_t rows, size_t inner, size_t cols) {
    long *row = memory_alloc(rows + inner + cols, sizeof *row);
    long *middle = row + rows, *col = middle + inner;
    double *top = memory_alloc(inner + cols, sizeof *top);
    column_tops(top, a, NULL, rows, inner);
    for (size_t k = 0; k < inner; k++)
        middle[k] = whole_above((top[k] - row_top(b + k * cols, NULL, cols)) / 2);
    for (size_t i = 0; i < rows; i++)
        row[i] = whole_above(row_top(a + i * inner, middle, inner));
    column_tops(top, b, middle, inner, cols);
    for (size_t j = 0; j < cols; j++)
        col[j] = whole_above(top[j]);

    double *left = memory_resize(top, (rows + cols) * inner, sizeof *left);
    double *right = left + rows * inner;
    for (size_t i = 0; i < rows; i++)
        for (size_t k = 0; k < inner; k++)
            left[i * inner + k] = power_above(a[i * inner + k] - (double)(row[i] + middle[k]));
    for (size_t k = 0; k < inner; k++)
        for (size_t j = 0; j < cols; j++)
            right[k * cols + j] = power_above(b[k * cols + j] - (double)(col[j] - middle[k]));
    *scales = (struct product_scales){row, middle, col, memory_alloc(rows * cols, sizeof(double))};
    doubles_addmul(
        &(struct doubles_product){scales->sums, left, right, rows, inner, cols, cols, inner, cols});
    free(left);
}

void product_scales_clear(struct product_scales *scales) {
    free(scales->row);
    free(scales->sums);
}

void magnitude_mul(double *c, const double *a, const double *b, size_t rows, size_t inner,
                   size_t cols) {
    struct product_scales scales;
    product_scales_init(&scales, a, b, rows, inner, cols);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < cols; j++) {
            const double sum = scales.sums[i * cols + j];
            double size = log2(sum) + (double)(scales.row[i] + scales.col[j]);
            if (sum > 0 && sum < 0x1p-450) { /* the floor on the factors may be all there is */
                size = -INFINITY;
                for (size_t k = 0; k < inner; k++)
                    size = magnitude_add(size, a[i * inner + k] + b[k * cols + j]);
            }
            c[i * cols + j] = size;
        }
    product_scales_clear(&scales);
}
