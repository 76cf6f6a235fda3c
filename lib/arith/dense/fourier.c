/* Fourier transforms of a pair of real functions, in double or in MPFR.
 *
 * Both functions go through one complex transform, of z = x + iy, whose coefficients are
 * Zₙ = x̂ₙ + iŷₙ and Z₋ₙ = x̂ₙ* + iŷₙ*. */
#include "arith/dense/fourier.h"

#include "arith/number/complex.h"
#include "base/memory.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>

/* Of FFTW's functions, only fftw_execute may run in several threads at once. */
static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;

struct fourier_double {
    fftw_plan synthesis, analysis;
    fftw_complex *in, *out;
    void *storage;
};

static struct fourier_double *plan_double(size_t length) {
    struct fourier_double *m = memory_alloc(1, sizeof *m);
    const size_t padded = (length + 3) / 4 * 4;
    char *storage = m->storage = memory_alloc(2 * padded + 4, sizeof(fftw_complex));
    m->in = (fftw_complex *)(storage + (64 - (uintptr_t)storage % 64));
    m->out = m->in + padded;
    /* Estimated plans do not depend on timing, so neither does the rounding. */
    pthread_mutex_lock(&planner_lock);
    m->synthesis = fftw_plan_dft_1d((int)length, m->in, m->out, FFTW_BACKWARD, FFTW_ESTIMATE);
    m->analysis = fftw_plan_dft_1d((int)length, m->in, m->out, FFTW_FORWARD, FFTW_ESTIMATE);
    pthread_mutex_unlock(&planner_lock);
    return m;
}

void fourier_init(struct fourier *f, size_t length, mpfr_prec_t prec) {
    *f = (struct fourier){.length = length};
    if (prec == PREC_DOUBLE) {
        f->machine = plan_double(length);
        return;
    }
    mat_init(&f->roots, length, 2, prec);
    mat_init(&f->in, length, 2, prec);
    mat_init(&f->out, length, 2, prec);
    mat_init(&f->spare, length + 2, 2, prec);
    mpfr_t angle;
    mpfr_init2(angle, prec + 16);
    for (size_t k = 0; k < length; k++) {
        set_turn(angle, k, length);
        mpfr_sin_cos(mat_at(&f->roots, k, 1), mat_at(&f->roots, k, 0), angle, MPFR_RNDN);
    }
    mpfr_clear(angle);
}

void fourier_clear(struct fourier *f) {
    if (f->machine) {
        pthread_mutex_lock(&planner_lock);
        fftw_destroy_plan(f->machine->synthesis);
        fftw_destroy_plan(f->machine->analysis);
        pthread_mutex_unlock(&planner_lock);
        free(f->machine->storage);
        free(f->machine);
    }
    MAT_CLEAR(&f->roots, &f->in, &f->out, &f->spare);
    *f = (struct fourier){0};
}

size_t fourier_radix(size_t n) {
    for (size_t p = 2; p * p <= n; p++)
        if (n % p == 0)
            return p;
    return n;
}

/* Combines entries k, k + part, … of `out`, which belong to `radix` transforms of length `part`. */
static void butterfly(const struct fourier *f, mpfr_ptr out, size_t k, size_t part, size_t radix) {
    const size_t unit = f->length / (part * radix);
    mpfr_ptr t = mat_at(&f->spare, 0, 0), term = t + 2, turned = t + 4;
    if (radix == 2) {
        mpfr_ptr a = out + 2 * k, b = out + 2 * (k + part);
        complex_mul(term, b, mat_at(&f->roots, k * unit, 0), t);
        for (int c = 0; c < 2; c++) {
            mpfr_sub(b + c, a + c, term + c, MPFR_RNDN);
            mpfr_add(a + c, a + c, term + c, MPFR_RNDN);
        }
        return;
    }
    for (size_t r = 0; r < radix; r++)
        complex_mul(turned + 2 * r, out + 2 * (k + r * part), mat_at(&f->roots, r * k * unit, 0),
                    t);
    for (size_t q = 0; q < radix; q++) {
        mpfr_ptr sum = out + 2 * (k + q * part);
        mpfr_set(sum, turned, MPFR_RNDN);
        mpfr_set(sum + 1, turned + 1, MPFR_RNDN);
        for (size_t r = 1; r < radix; r++) {
            complex_mul(term, turned + 2 * r, mat_at(&f->roots, r * q % radix * part * unit, 0), t);
            mpfr_add(sum, sum, term, MPFR_RNDN);
            mpfr_add(sum + 1, sum + 1, term + 1, MPFR_RNDN);
        }
    }
}

/* out_j = Σ_k in_{k step} e^{2πi jk/n}, by Cooley and Tukey's decimation in time (Math. Comp. 19,
 * 1965). */
static void transform(const struct fourier *f, mpfr_ptr out, mpfr_srcptr in, size_t n) {
    if (n == 1) {
        mpfr_set(out, in, MPFR_RNDN);
        mpfr_set(out + 1, in + 1, MPFR_RNDN);
        return;
    }
    const size_t radix = fourier_radix(n), part = n / radix, step = f->length / n;
    for (size_t r = 0; r < radix; r++)
        transform(f, out + 2 * r * part, in + 2 * r * step, part);
    for (size_t k = 0; k < part; k++)
        butterfly(f, out, k, part, radix);
}

static void to_grid_double(struct mat *grid, const struct fourier *f, const double *c) {
    const struct fourier_double *m = f->machine;
    for (size_t n = 0; 2 * n <= f->length; n++, c += PER_MODE) {
        double *plus = m->in[n], *minus = m->in[n ? f->length - n : 0];
        plus[0] = c[X_RE] - c[Y_IM], plus[1] = c[Y_RE] + c[X_IM];
        minus[0] = c[X_RE] + c[Y_IM], minus[1] = c[Y_RE] - c[X_IM];
    }
    fftw_execute(m->synthesis);
    for (size_t j = 0; j < f->length; j++)
        *mat_at_d(grid, 0, j) = m->out[j][0], *mat_at_d(grid, 1, j) = m->out[j][1];
}

static void from_grid_double(double *c, const struct fourier *f, const struct mat *grid) {
    const struct fourier_double *m = f->machine;
    const double scale = 0.5 / (double)f->length;
    for (size_t j = 0; j < f->length; j++)
        m->in[j][0] = *mat_at_d(grid, 0, j), m->in[j][1] = *mat_at_d(grid, 1, j);
    fftw_execute(m->analysis);
    for (size_t n = 0; 2 * n <= f->length; n++, c += PER_MODE) {
        const double *plus = m->out[n], *minus = m->out[n ? f->length - n : 0];
        c[X_RE] = scale * (plus[0] + minus[0]), c[X_IM] = scale * (plus[1] - minus[1]);
        c[Y_RE] = scale * (plus[1] + minus[1]), c[Y_IM] = scale * (minus[0] - plus[0]);
    }
}

void fourier_to_grid(struct mat *grid, const struct fourier *f, const struct mat *coefficients) {
    if (f->machine) {
        to_grid_double(grid, f, coefficients->d);
        return;
    }
    for (size_t n = 0; 2 * n <= f->length; n++) {
        mpfr_srcptr c = coefficients->m + PER_MODE * n;
        mpfr_ptr plus = mat_at(&f->in, n, 0), minus = mat_at(&f->in, n ? f->length - n : 0, 0);
        mpfr_sub(plus, c + X_RE, c + Y_IM, MPFR_RNDN);
        mpfr_add(plus + 1, c + Y_RE, c + X_IM, MPFR_RNDN);
        mpfr_add(minus, c + X_RE, c + Y_IM, MPFR_RNDN);
        mpfr_sub(minus + 1, c + Y_RE, c + X_IM, MPFR_RNDN);
    }
    transform(f, f->out.m, f->in.m, f->length);
    mat_transpose(grid, &f->out);
}

void fourier_from_grid(struct mat *coefficients, const struct fourier *f, const struct mat *grid) {
    if (f->machine) {
        from_grid_double(coefficients->d, f, grid);
        return;
    }
    struct mat in = f->in;
    mat_transpose(&in, grid);
    transform(f, f->out.m, in.m, f->length); /* which has Zₙ at −n */
    for (size_t n = 0; 2 * n <= f->length; n++) {
        mpfr_ptr c = coefficients->m + PER_MODE * n;
        mpfr_srcptr minus = mat_at(&f->out, n, 0), plus = mat_at(&f->out, n ? f->length - n : 0, 0);
        mpfr_add(c + X_RE, plus, minus, MPFR_RNDN);
        mpfr_sub(c + X_IM, plus + 1, minus + 1, MPFR_RNDN);
        mpfr_add(c + Y_RE, plus + 1, minus + 1, MPFR_RNDN);
        mpfr_sub(c + Y_IM, minus, plus, MPFR_RNDN);
        for (int k = 0; k < PER_MODE; k++)
            mpfr_div_ui(c + k, c + k, 2 * f->length, MPFR_RNDN);
    }
}
