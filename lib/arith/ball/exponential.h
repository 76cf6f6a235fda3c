/* The exponential of a ball matrix, and the sampling of a system whose input is held.
 *
 * Unlike those of dense/exponential.h, the errors here are bounded entry by entry, so the units of
 * the states do not matter, and a weak coupling keeps its digits. An entry that no chain of
 * couplings reaches stays exactly zero, so decoupled blocks cost only their own work. Results have
 * the precision of the first matrix. The time is positive, and right to its last place. */
#ifndef ARITH_BALL_EXPONENTIAL_H
#define ARITH_BALL_EXPONENTIAL_H

#include "arith/ball/ballmat.h"

enum { EXPONENTIAL_MOST_SQUARINGS = 4096 }; /* bounds the work */

/* Results stay within 2^±EXPONENTIAL_RANGE_BITS, where a magnitude is still accurate. */
#define EXPONENTIAL_RANGE_BITS 0x1p36

static inline bool exponential_in_range(const struct ballmat *e) {
    return mag_lt(ballmat_norm(e), mag_2exp(EXPONENTIAL_RANGE_BITS));
}

/* A bound on the norm of `a` in balanced units, which sets the time scale of its exponential. */
struct mag ballmat_balanced_norm(const struct ballmat *a);

/* e = exp(t a), with the radii of plain ball arithmetic: see probing.h. False, leaving `e` empty,
 * if t a or the result is too large to compute with, which no precision cures. */
bool ballmat_init_exp(struct ballmat *e, const struct ballmat *a, mpfr_srcptr t);

/* A system with the cost xᵀQx + 2xᵀSu + uᵀRu, per unit of time or per step. Q and R are symmetric.
 */
struct weighted_system {
    struct ballmat a, b, q, r, s;
};

void weighted_system_clear(struct weighted_system *system);

/* The discrete system that has the states of `continuous` at multiples of the period, and the same
 * total cost, when the input is held over each period. A and B alone are cheap to get: make Q, R
 * and S zero matrices of their shapes. With no inputs, and Aᵀ and W in place of A and Q, the new Q
 * is the covariance that white noise builds up in one period. Probing tightens the radii where that
 * is worth while. It fails as ballmat_init_exp does, and then leaves `sampled` empty. */
bool weighted_system_sample(struct weighted_system *sampled,
                            const struct weighted_system *continuous, mpfr_srcptr period);

#endif
