/* The kernels of doubles.h for vectors of LANES doubles. A file defines LANES, TARGET and KERNELS,
 * and includes this once. The product is blocked as in Goto and van de Geijn, "Anatomy of
 * high-performance matrix multiplication", ACM TOMS 34 (2008). */
#include "arith/simd/doubles.h"
#include "base/cpu.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));

/* A tile of HEIGHT × WIDTH sums stays in registers, and PANEL_ROWS rows of b in the level 1 cache.
 */
enum { HEIGHT = 6, WIDTH = 2 * LANES, PANEL_ROWS = 128 };

static size_t at_most(size_t value, size_t limit) {
    return value < limit ? value : limit;
}

TARGET static void tile(double out[HEIGHT][WIDTH], const double *const a[HEIGHT], const lanes *b,
                        size_t terms) {
    lanes sum[HEIGHT][2] = {0};
    for (size_t k = 0; k < terms; k++) {
#pragma GCC unroll 6
        for (size_t i = 0; i < HEIGHT; i++) {
            sum[i][0] += a[i][k] * b[2 * k];
            sum[i][1] += a[i][k] * b[2 * k + 1];
        }
    }
#pragma GCC unroll 6
    for (size_t i = 0; i < HEIGHT; i++) {
        const lanes left = sum[i][0], right = sum[i][1];
        memcpy(out[i], &left, sizeof left);
        memcpy(out[i] + LANES, &right, sizeof right);
    }
}

TARGET static inline void axpy(double *y, double a, const double *x, size_t count) {
    size_t j = 0;
    for (; j + LANES <= count; j += LANES) {
        lanes from, to;
        memcpy(&from, x + j, sizeof from);
        memcpy(&to, y + j, sizeof to);
        to += a * from;
        memcpy(y + j, &to, sizeof to);
    }
    for (; j < count; j++)
        y[j] += a * x[j];
}

TARGET static void panel(const struct doubles_product *p, size_t first_column) {
    const size_t width = at_most(p->cols - first_column, WIDTH);
    lanes packed[2 * PANEL_ROWS];
    for (size_t k0 = 0; k0 < p->inner; k0 += PANEL_ROWS) {
        const size_t terms = at_most(p->inner - k0, PANEL_ROWS);
        for (size_t k = 0; k < terms; k++) {
            const double *row = p->b + (k0 + k) * p->b_stride + first_column;
            packed[2 * k] = packed[2 * k + 1] = (lanes){0};
            if (width == WIDTH) /* a fixed size is copied without a call */
                memcpy(&packed[2 * k], row, WIDTH * sizeof(double));
            else
                memcpy(&packed[2 * k], row, width * sizeof(double));
        }
        for (size_t i0 = 0; i0 < p->rows; i0 += HEIGHT) {
            const double *a[HEIGHT];
            double sums[HEIGHT][WIDTH];
            for (size_t i = 0; i < HEIGHT; i++)
                a[i] = p->a + at_most(i0 + i, p->rows - 1) * p->a_stride + k0;
            tile(sums, a, packed, terms);
            for (size_t i = 0; i < at_most(p->rows - i0, HEIGHT); i++)
                axpy(p->c + (i0 + i) * p->c_stride + first_column, 1, sums[i], width);
        }
    }
}

TARGET static void mul_entries(double *y, const double *x, size_t count) {
#pragma omp simd
    for (size_t k = 0; k < count; k++)
        y[k] *= x[k];
}

/* The high bits of a double, read as an integer, are close to a multiple of its logarithm. */
TARGET static inline double rough_log2(double x) {
    union {
        double value;
        uint64_t bits;
    } word = {fabs(x)};
    const double size = (double)(int32_t)(word.bits >> 32) * 0x1p-20 - 1023;
    return x == 0 ? -INFINITY : size;
}

TARGET static struct mag weighted_max(const double *x, const struct mag *weights, size_t count) {
    double top = -INFINITY, plain = -INFINITY;
    const double *shift = weights ? &weights->log2 : x;
#pragma omp simd reduction(max : top, plain)
    for (size_t k = 0; k < count; k++) {
        const double size = rough_log2(x[k]), weighted = size + shift[k];
        plain = size > plain ? size : plain;
        top = weighted > top ? weighted : top;
    }
    return mag_2exp(plain >= 1024 ? INFINITY : weights ? top : plain);
}

const struct doubles_kernels KERNELS = {WIDTH, panel, axpy, mul_entries, weighted_max};
