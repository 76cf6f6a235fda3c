/* The tuned kernels on arrays of doubles. */
#ifndef ARITH_SIMD_DOUBLES_H
#define ARITH_SIMD_DOUBLES_H

#include "arith/number/mag.h"

struct doubles_product {
    double *c;
    const double *a, *b;
    size_t rows, inner, cols;
    size_t c_stride, a_stride, b_stride;
};

/* c += a b */
void doubles_addmul(const struct doubles_product *product);

/* y += a x */
void doubles_axpy(double *y, double a, const double *x, size_t count);

/* y_k *= x_k */
void doubles_mul_entries(double *y, const double *x, size_t count);

/* The largest |x_k| weights_k, at most 6% too small, and infinite if some x_k is not finite. If
 * `weights` is NULL they are all 1. */
struct mag doubles_weighted_max(const double *x, const struct mag *weights, size_t count);

/* One instruction set's kernels: see doubles_template.h. */
struct doubles_kernels {
    size_t width; /* of a panel, in columns */
    void (*panel)(const struct doubles_product *product, size_t first_column);
    void (*axpy)(double *y, double a, const double *x, size_t count);
    void (*mul_entries)(double *y, const double *x, size_t count);
    struct mag (*weighted_max)(const double *x, const struct mag *weights, size_t count);
};

extern const struct doubles_kernels doubles_portable, doubles_avx2, doubles_avx512;

#endif
