/* The maps between the state X and the Fourier coefficients of x = Re ζ and y = Im ζ, which include
 * the mean and the Nyquist mode (see dense/fourier.h). A run works in the coefficients, because
 * there y keeps its own relative accuracy when it decays faster than x. */
#ifndef PLANTS_SHEET_MODEL_COORDINATES_H
#define PLANTS_SHEET_MODEL_COORDINATES_H

#include "arith/ball/ballmat.h"

void coordinates_from_states(struct ballmat *t, size_t modes, mpfr_prec_t prec);
void coordinates_to_states(struct ballmat *f, size_t modes, mpfr_prec_t prec);

/* Both maps, at the precision at which a loop is formed. */
struct coordinates {
    struct ballmat from_states, to_states;
    size_t size; /* the number of coefficients */
    mpfr_prec_t prec;
};

void coordinates_init(struct coordinates *c, size_t modes, mpfr_prec_t prec);
void coordinates_clear(struct coordinates *c);

/* Initialises the matrix that acts on coefficients as the product left × right acts on X. `right`
 * may be NULL. */
void coordinates_init_operator(struct ballmat *out, const struct coordinates *c,
                               const struct ballmat *left, const struct ballmat *right);

#endif
