/* The functions of s = y/b in which the stream function of a wave is expanded. The first two carry
 * its values on the walls, and have no slope there:
 *
 *     f₀ = 1,     f₁ = (3s − s³)/2.
 *
 * The others vanish on the walls with their slopes, and fⱼ″ is the Legendre polynomial Pⱼ (Shen,
 * SIAM J. Sci. Comput. 15, 1994). So fⱼ has the parity of j, and Gram matrices are banded. */
#ifndef PLANTS_LAYER_MODEL_BASIS_H
#define PLANTS_LAYER_MODEL_BASIS_H

#include <stddef.h>

enum {
    LIFTS = 2,        /* f₀ and f₁ */
    DERIVATIVES = 3,  /* the function itself is the first */
    EXTRA_DEGREE = 2, /* that of fⱼ is j and this much */
};

/* The sum of P_degree times numerator/denominator, over the terms. */
struct legendre_sum {
    size_t count;
    struct legendre_term {
        size_t degree;
        long numerator, denominator;
    } terms[3];
};

static inline double legendre_weight(const struct legendre_term *term) {
    return (double)term->numerator / (double)term->denominator;
}

/* A derivative of fⱼ with respect to s. */
struct legendre_sum basis_function(size_t j, size_t derivative);

/* Sets p[k] = Pₖ(s) for k < count. */
void legendre_values(double *p, size_t count, double s);

/* Sets values[j] to a derivative of fⱼ for j < count, from the Legendre polynomials at that place,
 * which must go EXTRA_DEGREE further. */
void basis_values(double *values, size_t count, size_t derivative, const double *p);

#endif
