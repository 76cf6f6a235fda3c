/* The tuned kernels on arrays of doubles. */
#ifndef LINALG_DENSE_H
#define LINALG_DENSE_H

#include <stddef.h>

struct dense_product {
    double *c;
    const double *a, *b;
    size_t rows, inner, cols;
    size_t c_stride, a_stride, b_stride;
};

/* c += a b */
void dense_addmul(const struct dense_product *product);

/* y += a x */
void dense_axpy(double *y, double a, const double *x, size_t count);

/* y_k *= x_k */
void dense_mul_entries(double *y, const double *x, size_t count);

/* The largest log2 |x_k| + weights_k, to within 0.09; INFINITY if some x_k is not finite. `weights`
 * may be NULL. */
double dense_weighted_max(const double *x, const double *weights, size_t count);

/* One instruction set's kernels: see dense_template.h. */
struct dense_kernels {
    size_t width; /* of a panel, in columns */
    void (*panel)(const struct dense_product *product, size_t first_column);
    void (*axpy)(double *y, double a, const double *x, size_t count);
    void (*mul_entries)(double *y, const double *x, size_t count);
    double (*weighted_max)(const double *x, const double *weights, size_t count);
};

extern const struct dense_kernels dense_portable, dense_avx2, dense_avx512;

#endif
