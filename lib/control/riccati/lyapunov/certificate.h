/* A proof that a closed loop C is stable, and accurate solutions of its Lyapunov equations.
 *
 * Suppose that X is positive definite and ‖CᵀX + XC + I‖ ≤ 1/2. Then C is stable, by Lyapunov's
 * theorem, and the inverse of the operator X ↦ CᵀX + XC has a norm of at most ℓ = 2‖X‖. */
#ifndef CONTROL_RICCATI_LYAPUNOV_CERTIFICATE_H
#define CONTROL_RICCATI_LYAPUNOV_CERTIFICATE_H

#include "control/riccati/lyapunov/sign.h"

/* A product that is to have some bits right carries this many more, for the rounding of its sums.
 */
enum { CERTIFICATE_SPARE_BITS = 20 };

/* It is safe to clear one that was initialised with {0}. */
struct certificate {
    struct lyapunov solver; /* in cheap arithmetic */
    struct mat x;
    struct mag inverse_norm; /* ℓ */
    double condition_bits;   /* log2 ℓ‖C‖: what a Lyapunov equation loses */
    double gain_bits;        /* by which one cheap solution reduces its residual */
};

/* Looks for X with a solver that works at `prec`, in place of what `c` held. False if C is not
 * stable, or that precision is too low to show it. Clear it either way. */
bool certificate_find(struct certificate *c, const struct mat *closed, mpfr_prec_t prec);
void certificate_clear(struct certificate *c);

/* In these two, `closed` may have been refined since the certificate was found. */

/* Whether X proves that `closed` is stable. */
bool certificate_holds(const struct certificate *c, const struct mat *closed);

/* Adds to y the solution of CᵀY + YC + W = 0, to `bits` bits. */
void certificate_add_solution(struct mat *y, const struct certificate *c, const struct mat *closed,
                              const struct mat *w, double bits);

/* A bound on the norm of the error of y as that solution, if y has about `bits` bits right. */
struct mag certificate_error(const struct certificate *c, const struct mat *closed,
                             const struct mat *y, const struct mat *w, double bits);

#endif
