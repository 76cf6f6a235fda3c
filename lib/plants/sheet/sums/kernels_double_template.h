/* The kernels in double, as loops for the compiler to vectorise. A file defines TARGET, and
 * includes this once. */
#include "base/cpu.h"
#include "plants/sheet/sums/kernels.h"

/* Taylor's series ends at a term this far below the quadratic one: an eighth of the last place. */
static const double NEGLIGIBLE_TERM = 0x1p-56;

TARGET static void exponential(struct mat *h, struct mat *second_order, const struct mat *zeta,
                               double bound) {
    const size_t count = zeta->cols;
    const double *x = zeta->d, *y = x + zeta->stride;
    double *re = second_order->d, *im = re + second_order->stride, *h_re = h->d,
           *h_im = h_re + h->stride;
    int terms = 2;
    for (double term = 1; term > NEGLIGIBLE_TERM;)
        term *= bound / ++terms;
    mat_zero(second_order);
    for (int k = terms; k >= 2; k--) { /* Horner: r ← (1 + r) iζ/k */
        const double share = 1.0 / k;
#pragma omp simd
        for (size_t j = 0; j < count; j++) {
            const double a = (1 + re[j]) * share, b = im[j] * share;
            re[j] = -a * y[j] - b * x[j];
            im[j] = a * x[j] - b * y[j];
        }
    }
#pragma omp simd
    for (size_t j = 0; j < count; j++) {
        const double a = re[j], b = im[j];
        re[j] = -a * y[j] - b * x[j];
        im[j] = a * x[j] - b * y[j];
        h_re[j] = (re[j] - y[j]) / 2;
        h_im[j] = (im[j] + x[j]) / 2;
    }
}

static void omega(struct mat *out, const struct mat *z) {
    for (size_t j = 0; j < z->cols; j++) {
        const double x = *mat_at_d(z, 0, j), modulus = exp(-*mat_at_d(z, 1, j));
        *mat_at_d(out, 0, j) = modulus * cos(x);
        *mat_at_d(out, 1, j) = modulus * sin(x);
        if (out->rows > 2)
            *mat_at_d(out, 2, j) = modulus;
    }
}

TARGET static void remainder_row(const struct pair_row *row) {
    const double *re = mat_at_d(row->points, 0, row->first), *im = re + row->points->stride;
    const double *c = mat_at_d(row->table, 0, row->entry), *s = c + row->table->stride;
    const double own_re = *mat_at_d(row->points, 0, row->j);
    const double own_im = *mat_at_d(row->points, 1, row->j);
    double *out_re = mat_at_d(row->sums, 0, row->first), *out_im = out_re + row->sums->stride;
    double sum_re = 0, sum_im = 0;
    const size_t count = row->count;
#pragma omp simd reduction(+ : sum_re, sum_im)
    for (size_t k = 0; k < count; k++) {
        const double d_re = own_re - re[k], d_im = own_im - im[k];
        const double q_re = own_re + re[k] + c[k] * d_im, q_im = own_im + im[k] - c[k] * d_re;
        const double one_plus = 1 + q_re, square = q_im * q_im;
        const double f_re = q_re * one_plus + square; /* q conj(1 + q) = f_re + i q_im */
        const double scale = s[k] / (one_plus * one_plus + square);
        const double t_re = d_re * f_re - d_im * q_im, t_im = d_re * q_im + d_im * f_re;
        sum_re += scale * t_re, sum_im += scale * t_im;
        out_re[k] -= scale * t_re, out_im[k] -= scale * t_im;
    }
    *mat_at_d(row->sums, 0, row->j) += sum_re;
    *mat_at_d(row->sums, 1, row->j) += sum_im;
}

TARGET static void regularised_row(const struct pair_row *row) {
    const size_t stride = row->points->stride, count = row->count;
    const double *re = mat_at_d(row->points, 0, row->first), *im = re + stride, *rho = im + stride;
    const double *own = mat_at_d(row->points, 0, row->j);
    const double own_re = own[0], own_im = own[stride], own_rho = own[2 * stride];
    double *out_re = mat_at_d(row->sums, 0, row->first), *out_im = out_re + row->sums->stride;
    double sum_re = 0, sum_im = 0;
#pragma omp simd reduction(+ : sum_re, sum_im)
    for (size_t k = 0; k < count; k++) {
        const double d_re = own_re - re[k], d_im = own_im - im[k];
        const double s_re = own_re + re[k], s_im = own_im + im[k];
        const double scale = 1 / (d_re * d_re + d_im * d_im + own_rho * rho[k]);
        const double t_re = s_re * d_re + s_im * d_im, t_im = s_im * d_re - s_re * d_im;
        sum_re += scale * t_re, sum_im += scale * t_im;
        out_re[k] -= scale * t_re, out_im[k] -= scale * t_im;
    }
    *mat_at_d(row->sums, 0, row->j) += sum_re;
    *mat_at_d(row->sums, 1, row->j) += sum_im;
}

TARGET static void cotangents(struct mat *out, const struct mat *a, const struct mat *b,
                              const struct mat *weights) {
    const double *a_re = a->d, *a_im = a_re + a->stride;
    double *out_re = out->d, *out_im = out_re + out->stride;
    const size_t count = a->cols;
    mat_zero(out);
    for (size_t k = 0; k < b->cols; k++) {
        const double re = *mat_at_d(b, 0, k), im = *mat_at_d(b, 1, k), weight = weights->d[k];
#pragma omp simd
        for (size_t j = 0; j < count; j++) {
            const double d_re = a_re[j] - re, d_im = a_im[j] - im;
            const double s_re = a_re[j] + re, s_im = a_im[j] + im;
            const double scale = weight / (d_re * d_re + d_im * d_im);
            out_re[j] += scale * (s_re * d_re + s_im * d_im);
            out_im[j] += scale * (s_im * d_re - s_re * d_im);
        }
    }
}

static const struct sheet_kernels IN_DOUBLE = {exponential, omega, remainder_row, regularised_row,
                                               cotangents};
