/* The matrix sign function, and Lyapunov equations solved by it. They run in double or in MPFR. */
#ifndef CONTROL_RICCATI_LYAPUNOV_SIGN_H
#define CONTROL_RICCATI_LYAPUNOV_SIGN_H

#include "arith/dense/mat.h"

/* Replaces z by its sign. False if that fails to converge, as it must when an eigenvalue lies on
 * the imaginary axis. */
bool sign_iterate(struct mat *z);

/* The steps of the iteration on a stable matrix A, stored to be applied to each right-hand side. It
 * is safe to clear one that was initialised with {0}. */
struct lyapunov {
    mpfr_prec_t prec;
    long exponent;   /* A was divided by 2^exponent */
    bool transposed; /* Solve the equations of Aᵀ instead. */
    size_t count;
    struct lyapunov_step *steps;
};

/* Works at `prec`. False if A does not seem stable there. Clear it either way. */
bool lyapunov_init(struct lyapunov *l, const struct mat *a, mpfr_prec_t prec);
void lyapunov_clear(struct lyapunov *l);

/* Adds to x the solution of AᵀX + XA + W = 0, for a symmetric W. Both are in MPFR. */
void lyapunov_add_solution(struct mat *x, const struct lyapunov *l, const struct mat *w);

#endif
