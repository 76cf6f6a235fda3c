#include "linalg/dense.h"

#include "base/cpu.h"
#include "base/parallel.h"

static const struct dense_kernels *kernels(void) {
    static const struct dense_kernels *const by_level[] = {&dense_portable, &dense_avx2,
                                                           &dense_avx512};
    return by_level[cpu_level()];
}

static void panel_task(void *product, size_t index) {
    kernels()->panel(product, index * kernels()->width);
}

void dense_addmul(const struct dense_product *product) {
    struct dense_product shared = *product;
    const size_t width = kernels()->width;
    const double terms = (double)shared.rows * (double)shared.inner * (double)shared.cols;
    parallel_for((shared.cols + width - 1) / width, terms / 50, panel_task, &shared);
}

void dense_axpy(double *y, double a, const double *x, size_t count) {
    kernels()->axpy(y, a, x, count);
}

void dense_mul_entries(double *y, const double *x, size_t count) {
    kernels()->mul_entries(y, x, count);
}

double dense_weighted_max(const double *x, const double *weights, size_t count) {
    return kernels()->weighted_max(x, weights, count);
}
