/* Calls the kernels on doubles that suit this processor, and shares a product among the threads. */
#include "arith/simd/doubles.h"

#include "base/cpu.h"
#include "base/parallel.h"

static const struct doubles_kernels *kernels(void) {
    static const struct doubles_kernels *const by_level[] = {&doubles_portable, &doubles_avx2,
                                                             &doubles_avx512};
    return by_level[cpu_level()];
}

/* The speed of a product, from which parallel_for judges whether threads are worth starting. */
static const double TERMS_PER_NS = 50;

static void panel_task(void *product, size_t index) {
    kernels()->panel(product, index * kernels()->width);
}

void doubles_addmul(const struct doubles_product *product) {
    struct doubles_product shared = *product;
    const size_t width = kernels()->width;
    const double terms = (double)shared.rows * (double)shared.inner * (double)shared.cols;
    parallel_for((shared.cols + width - 1) / width, terms / TERMS_PER_NS, panel_task, &shared);
}

void doubles_axpy(double *y, double a, const double *x, size_t count) {
    kernels()->axpy(y, a, x, count);
}

void doubles_mul_entries(double *y, const double *x, size_t count) {
    kernels()->mul_entries(y, x, count);
}

struct mag doubles_weighted_max(const double *x, const struct mag *weights, size_t count) {
    return kernels()->weighted_max(x, weights, count);
}
