/* The remainder of a perturbation series, summed entry by entry. */
#ifndef ARITH_BALL_NEUMANN_H
#define ARITH_BALL_NEUMANN_H

#include "arith/number/mag.h"

/* Replaces z by a bound on z + Mz + M²z + … = (I − M)⁻¹z, for a nonnegative M of order n and a z of
 * n × cols, both stored by rows. False if the series is not proved to converge. Success proves that
 * the spectral radius of M is below 1, provided that z has a zero row only where M has one.
 *
 * An entry that no chain of entries of M reaches stays zero, and no scaling of the states matters.
 */
bool neumann_sum(struct mag *z, const struct mag *m, size_t n, size_t cols);

/* Whether the spectral radius of M is proved to be below 1. */
bool neumann_converges(const struct mag *m, size_t n);

#endif
