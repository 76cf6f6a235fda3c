/* The kernels of sweeps.h, which the compiler vectorises. A file defines TARGET and KERNELS, and
 * includes this once. Arguments are copied first, so that no store can be thought to change them.
 */
#include "base/cpu.h"
#include "plants/layer/flow/sweeps.h"

TARGET static inline double term_at(struct weighted_row t, size_t k) {
    return t.factors[k] * t.row[k];
}

TARGET static void three_terms(double *y, const struct weighted_row terms[3], size_t width) {
    const struct weighted_row a = terms[0], b = terms[1], c = terms[2];
#pragma omp simd
    for (size_t k = 0; k < width; k++)
        y[k] = term_at(a, k) + term_at(b, k) + term_at(c, k);
}

TARGET static void five_terms(double *y, const struct weighted_row terms[5], size_t width) {
    const struct weighted_row a = terms[0], b = terms[1], c = terms[2], d = terms[3], e = terms[4];
#pragma omp simd
    for (size_t k = 0; k < width; k++)
        y[k] = term_at(a, k) + term_at(b, k) + term_at(c, k) + term_at(d, k) + term_at(e, k);
}

TARGET static void substitute(double *y, const double *x, const double *inverse,
                              const struct weighted_row terms[2], size_t width) {
    const struct weighted_row a = terms[0], b = terms[1];
#pragma omp simd
    for (size_t k = 0; k < width; k++)
        y[k] = (x[k] - term_at(a, k) - term_at(b, k)) * inverse[k];
}

TARGET static void add_term(double *y, const double *x, double sign, struct weighted_row term,
                            size_t width) {
#pragma omp simd
    for (size_t k = 0; k < width; k++)
        y[k] = x[k] + sign * term.factors[k] * term.row[k];
}

TARGET static void by_wave(double *y, const struct row_sum sums[3], size_t width) {
    const double *a = sums[0].rows[0], *b0 = sums[1].rows[0], *b1 = sums[1].rows[1],
                 *b2 = sums[1].rows[2], *c0 = sums[2].rows[0], *c1 = sums[2].rows[1];
    const double fa = sums[0].factors[0], fb0 = sums[1].factors[0], fb1 = sums[1].factors[1],
                 fb2 = sums[1].factors[2], fc0 = sums[2].factors[0], fc1 = sums[2].factors[1];
    const int waves = (int)(width / 2);
#pragma omp simd
    for (int wave = 0; wave < waves; wave++) {
        const double n = wave;
        const long re = 2L * wave, im = re + 1;
        y[re] = fa * a[re] + n * (n * (fb0 * b0[re] + fb1 * b1[re] + fb2 * b2[re]) -
                                  (fc0 * c0[im] + fc1 * c1[im]));
        y[im] = fa * a[im] + n * (n * (fb0 * b0[im] + fb1 * b1[im] + fb2 * b2[im]) +
                                  (fc0 * c0[re] + fc1 * c1[re]));
    }
}

TARGET static void linear_stresses(double *shear, double *normal, const struct row_sum *psi,
                                   const struct row_sum *u, size_t width) {
    const double *p0 = psi->rows[0], *p1 = psi->rows[1], *u0 = u->rows[0], *u1 = u->rows[1];
    const double fp0 = psi->factors[0], fp1 = psi->factors[1];
    const double fu0 = -2 * u->factors[0], fu1 = -2 * u->factors[1];
    const int waves = (int)(width / 2);
#pragma omp simd
    for (int wave = 0; wave < waves; wave++) {
        const double n = wave;
        const long re = 2L * wave, im = re + 1;
        shear[re] = n * (fp0 * p0[im] + fp1 * p1[im]);
        shear[im] = -n * (fp0 * p0[re] + fp1 * p1[re]);
    }
#pragma omp simd
    for (size_t k = 0; k < width; k++)
        normal[k] = fu0 * u0[k] + fu1 * u1[k];
}

TARGET static void square(double *z, size_t width) {
#pragma omp simd
    for (size_t k = 0; k < width / 2; k++) {
        const double re = z[2 * k], im = z[2 * k + 1];
        z[2 * k] = (re - im) * (re + im);
        z[2 * k + 1] = 2 * re * im;
    }
}

const struct sweeps KERNELS = {three_terms, five_terms,      substitute, add_term,
                               by_wave,     linear_stresses, square};
