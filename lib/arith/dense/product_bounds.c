/* Multiplies matrices of magnitudes at the speed of a product of doubles, by first scaling the rows
 * and columns of both factors into the range of a double. */
#include "arith/dense/product_bounds.h"

#include "arith/simd/doubles.h"
#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* A scaled factor counts as at least 2^FLOOR_EXPONENT, so that no product of two underflows. A sum
 * below SMALLEST_TRUE_SUM may therefore consist mostly of that floor. */
enum { FLOOR_EXPONENT = -500 };
static const double SMALLEST_TRUE_SUM = 0x1p-450;

/* a / 2^scale, which is at most 1, as a double that is at most 7% too large. Writing the logarithm
 * into the bits of a double interpolates linearly between powers of two. */
static double scaled_above(struct mag a, long scale) {
    if (!mag_is_regular(a))
        return mag_is_zero(a) ? 0 : INFINITY;
    const double e = a.log2 - (double)scale;
    const int64_t bits = (int64_t)(((e < FLOOR_EXPONENT ? FLOOR_EXPONENT : e) + 1023) * 0x1p52);
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

/* The exponent of the next power of two, or 0 if `a` is zero or infinite. */
static long exponent_above(struct mag a) {
    return mag_is_regular(a) ? (long)ceil(a.log2) : 0;
}

/* top[j] = the largest m[i][j] 2^shift[i]; `shift` may be NULL. */
static void column_tops(struct mag *top, const struct mag *m, const long *shift, size_t rows,
                        size_t cols) {
    for (size_t j = 0; j < cols; j++)
        top[j] = MAG_ZERO;
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < cols; j++)
            mag_raise(&top[j], mag_mul_2exp(m[i * cols + j], shift ? (double)shift[i] : 0));
}

/* The largest row[j] / 2^shift[j]; `shift` may be NULL. */
static struct mag row_top(const struct mag *row, const long *shift, size_t cols) {
    struct mag top = MAG_ZERO;
    for (size_t j = 0; j < cols; j++)
        mag_raise(&top, mag_mul_2exp(row[j], shift ? -(double)shift[j] : 0));
    return top;
}

void product_scales_init(struct product_scales *scales, const struct mag *a, const struct mag *b,
                         size_t rows, size_t inner, size_t cols) {
    long *row = memory_alloc(rows + inner + cols, sizeof *row);
    long *middle = row + rows, *col = middle + inner;
    struct mag *top = memory_alloc(inner + cols, sizeof *top);
    column_tops(top, a, NULL, rows, inner);
    for (size_t k = 0; k < inner; k++)
        middle[k] = exponent_above(mag_sqrt(mag_div(top[k], row_top(b + k * cols, NULL, cols))));
    for (size_t i = 0; i < rows; i++)
        row[i] = exponent_above(row_top(a + i * inner, middle, inner));
    column_tops(top, b, middle, inner, cols);
    for (size_t j = 0; j < cols; j++)
        col[j] = exponent_above(top[j]);
    free(top);

    double *left = memory_resize(NULL, (rows + cols) * inner, sizeof *left);
    double *right = left + rows * inner;
    for (size_t i = 0; i < rows; i++)
        for (size_t k = 0; k < inner; k++)
            left[i * inner + k] = scaled_above(a[i * inner + k], row[i] + middle[k]);
    for (size_t k = 0; k < inner; k++)
        for (size_t j = 0; j < cols; j++)
            right[k * cols + j] = scaled_above(b[k * cols + j], col[j] - middle[k]);
    *scales = (struct product_scales){row, middle, col, memory_alloc(rows * cols, sizeof(double))};
    doubles_addmul(
        &(struct doubles_product){scales->sums, left, right, rows, inner, cols, cols, inner, cols});
    free(left);
}

void product_scales_clear(struct product_scales *scales) {
    free(scales->row);
    free(scales->sums);
}

void product_bound(struct mag *c, const struct mag *a, const struct mag *b, size_t rows,
                   size_t inner, size_t cols) {
    struct product_scales scales;
    product_scales_init(&scales, a, b, rows, inner, cols);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < cols; j++) {
            const double sum = scales.sums[i * cols + j];
            struct mag size =
                mag_mul_2exp(mag_of_double(sum), (double)(scales.row[i] + scales.col[j]));
            if (sum > 0 && sum < SMALLEST_TRUE_SUM) {
                size = MAG_ZERO;
                for (size_t k = 0; k < inner; k++)
                    size = mag_add(size, mag_mul(a[i * inner + k], b[k * cols + j]));
            }
            c[i * cols + j] = size;
        }
    product_scales_clear(&scales);
}
