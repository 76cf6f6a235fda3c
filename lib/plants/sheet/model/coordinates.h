/* The maps between the state X and the Fourier coefficients of x = Re ζ and y = Im ζ, which include
 * the mean and the Nyquist mode (see dense/fourier.h). A run works in the coefficients, because
 * there y keeps its own relative accuracy when it decays faster than x. */
#ifndef PLANTS_SHEET_MODEL_COORDINATES_H
#define PLANTS_SHEET_MODEL_COORDINATES_H

#include "arith/ball/ballmat.h"
#include "arith/dense/fourier.h"

void coordinates_from_states(struct ballmat *t, size_t modes, mpfr_prec_t prec);
void coordinates_to_states(struct ballmat *f, size_t modes, mpfr_prec_t prec);

/* The wavenumbers of a row with this many coefficients, apart from the mean and the Nyquist mode.
 */
static inline size_t coordinates_modes(size_t size) {
    return size / PER_MODE - 2;
}

/* Both maps, for so many leading states. */
struct coordinates {
    struct ballmat from_states, to_states;
    mpfr_prec_t prec;
};

void coordinates_init(struct coordinates *c, size_t modes, size_t states, mpfr_prec_t prec);
void coordinates_clear(struct coordinates *c);

#endif
