/* The Fourier series of two real functions x and y on L equally spaced points: by FFTW in double,
 * and by a mixed-radix transform in MPFR. Any L works.
 *
 * A grid is a 2 × L matrix, x above y. Coefficients are a row with Re x̂ₙ, Im x̂ₙ, Re ŷₙ, Im ŷₙ for
 * each n = 0 … L/2, where x = Σ x̂ₙ e^{inγ} over positive and negative n. */
#ifndef ARITH_DENSE_FOURIER_H
#define ARITH_DENSE_FOURIER_H

#include "arith/dense/mat.h"

enum { X_RE, X_IM, Y_RE, Y_IM, PER_MODE };

/* One thread at a time may use it. It is safe to clear one that was initialised with {0}. */
struct fourier {
    size_t length;
    struct fourier_double *machine;
    struct mat roots, in, out, spare; /* in MPFR: a complex number to a row */
};

static inline size_t fourier_size(size_t length) {
    return PER_MODE * (length / 2 + 1);
}

/* The radix that a transform of length n splits off: its smallest prime factor. */
size_t fourier_radix(size_t n);

void fourier_init(struct fourier *f, size_t length, mpfr_prec_t prec);
void fourier_clear(struct fourier *f);

void fourier_to_grid(struct mat *grid, const struct fourier *f, const struct mat *coefficients);
void fourier_from_grid(struct mat *coefficients, const struct fourier *f, const struct mat *grid);

#endif
