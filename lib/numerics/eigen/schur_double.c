/* The operations of schur_template.h in machine doubles. */
#include "arith/dense/mat.h"

typedef double real;

static real *at(const struct mat *a, size_t i, size_t j) {
    return mat_at_d(a, i, j);
}
static int real_sign(const real *x) {
    return (*x > 0) - (*x < 0);
}
static void real_set(real *x, const real *a) {
    *x = *a;
}
static void real_add(real *x, const real *a, const real *b) {
    *x = *a + *b;
}
static void real_sub(real *x, const real *a, const real *b) {
    *x = *a - *b;
}
static void real_mul(real *x, const real *a, const real *b) {
    *x = *a * *b;
}
static void real_div(real *x, const real *a, const real *b) {
    *x = *a / *b;
}
static void real_addmul(real *x, const real *a, const real *b) {
    *x += *a * *b;
}
static void real_scale(real *x, const real *a, double factor) {
    *x = *a * factor;
}
static void real_sqrt(real *x, const real *a) {
    *x = sqrt(*a);
}

static void real_dot(real *x, const real *a, const real *b, size_t count) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < count; k++)
        sum += a[k] * b[k];
    *x = sum;
}

static void add_multiple(real *y, double factor, const real *x, size_t count) {
#pragma omp simd
    for (size_t k = 0; k < count; k++)
        y[k] += factor * x[k];
}

/* Nearly all reflectors have length 3. This applies one to the vectors (x[k], y[k], z[k]). */
static inline void reflect_triples(real *x, real *y, real *z, size_t step, size_t count,
                                   const real *v, const real *w) {
    const double v0 = v[0], v1 = v[1], v2 = v[2], w0 = w[0], w1 = w[1], w2 = w[2];
#pragma omp simd
    for (size_t k = 0; k < count * step; k += step) {
        const double dot = v0 * x[k] + v1 * y[k] + v2 * z[k];
        x[k] += dot * w0;
        y[k] += dot * w1;
        z[k] += dot * w2;
    }
}

/* a += w vᵀa */
static void reflect_rows(struct mat *a, const real *v, const real *w) {
    if (a->rows == 3) {
        reflect_triples(at(a, 0, 0), at(a, 1, 0), at(a, 2, 0), 1, a->cols, v, w);
        return;
    }
    struct mat dots;
    mat_init(&dots, 1, a->cols, PREC_DOUBLE);
    for (size_t i = 0; i < a->rows; i++)
        add_multiple(dots.d, v[i], at(a, i, 0), a->cols);
    for (size_t i = 0; i < a->rows; i++)
        add_multiple(at(a, i, 0), w[i], dots.d, a->cols);
    mat_clear(&dots);
}

/* a += av wᵀ */
static void reflect_columns(struct mat *a, const real *v, const real *w) {
    if (a->cols == 3) {
        reflect_triples(at(a, 0, 0), at(a, 0, 1), at(a, 0, 2), a->stride, a->rows, v, w);
        return;
    }
    for (size_t i = 0; i < a->rows; i++) {
        double dot;
        real_dot(&dot, at(a, i, 0), v, a->cols);
        add_multiple(at(a, i, 0), dot, w, a->cols);
    }
}

#define SCHUR_KERNELS SCHUR_DOUBLE
#include "numerics/eigen/schur_template.h"
