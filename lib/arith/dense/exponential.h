/* The matrix exponential and the functions φ_k(z) = Σ_j z^j/(j + k)!, in either arithmetic. Thus
 * φ_0 = exp, and the solution of y′ = Ay + b t^(k−1)/(k − 1)! from y(0) = 0 is t^k φ_k(tA) b.
 *
 * The argument is first balanced by a diagonal similarity, and errors are small in norm in those
 * coordinates, so the units of the states do not matter. Guard bits make up for stiffness and
 * non-normality. The error is not bounded rigorously: a caller that claims digits confirms them. */
#ifndef ARITH_DENSE_EXPONENTIAL_H
#define ARITH_DENSE_EXPONENTIAL_H

#include "arith/dense/mat.h"

/* Sets phi[k] = φ_k(t a) for k < count. The caller initialises these to the size of `a` and to one
 * precision, which may differ from that of `a`. False if an entry of t a or of a result is beyond
 * the range of the arithmetic, or if the balanced norm of t a exceeds 2^4096. */
bool mat_phi(struct mat *phi, size_t count, const struct mat *a, double t);

/* The same without guard bits, for a caller that watches its own rounding errors. They grow in
 * proportion to the balanced norm of t a, or faster if that is far from normal. */
bool mat_phi_unguarded(struct mat *phi, size_t count, const struct mat *a, double t);

/* e = exp(t a), as by mat_phi. */
bool mat_exp(struct mat *e, const struct mat *a, double t);

/* Replaces phi[k] = φ_k(Z) by φ_k(2Z) for k < count, at the cost of `count` products. This has no
 * guard bits, and may double the rounding errors. */
void mat_phi_double_argument(struct mat *phi, size_t count);

/* A row of the numbers 1/k! for k < count. */
void mat_init_inverse_factorials(struct mat *row, size_t count, mpfr_prec_t prec);

#endif
