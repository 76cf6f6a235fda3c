/* The exponential of a ball matrix, and the integrals that sampling needs.
 *
 * Unlike those of dense/exponential.h, the errors here are bounded entry by entry, so the units of
 * the states do not matter, and a weak coupling keeps its digits. An entry that no chain of
 * couplings reaches stays exactly zero, so decoupled blocks cost only their own work. Results have
 * the precision of the first matrix. The time is positive, and right to its last place. */
#ifndef ARITH_BALL_EXPONENTIAL_H
#define ARITH_BALL_EXPONENTIAL_H

#include "arith/ball/ballmat.h"
#include "base/error.h"

enum { EXPONENTIAL_MOST_SQUARINGS = 4096 }; /* bounds the work */

/* Results stay within 2^±EXPONENTIAL_RANGE_BITS, where a magnitude is still accurate. */
#define EXPONENTIAL_RANGE_BITS 0x1p36

static inline bool exponential_in_range(const struct ballmat *e) {
    return mag_lt(mag_max(ballmat_norm(e), ballmat_radius_norm(e).data),
                  mag_2exp(EXPONENTIAL_RANGE_BITS));
}

/* A bound on the norm of `a` in balanced units, which sets the time scale of its exponential. */
struct mag ballmat_balanced_norm(const struct ballmat *a);

/* e = exp(t a), with the radii of plain ball arithmetic: see deviation.h. False, leaving `e` empty,
 * if t a or the result is too large to compute with, which no precision cures. */
bool ballmat_init_exp(struct ballmat *e, const struct ballmat *a, mpfr_srcptr t);

/* The same for z, with g = ∫ exp(sz)ᵀ w exp(sz) ds over [0, t] for a symmetric w. Clear both even
 * after a failure. */
bool ballmat_init_exp_integral(struct ballmat *e, struct ballmat *g, const struct ballmat *z,
                               const struct ballmat *w, mpfr_srcptr t);

/* Fails if the powers of `m` up to the `highest` fill so much of their leading block of this order
 * that `what` would not fit in memory. For an exponential, the highest is the order of `m`. */
bool powers_check_memory(const struct ballmat *m, size_t order, size_t highest, const char *what,
                         struct error *err);

/* A system with the cost xᵀQx + 2xᵀSu + uᵀRu, per unit of time or per step. Q and R are symmetric.
 */
struct weighted_system {
    struct ballmat a, b, q, r, s;
};

void weighted_system_clear(struct weighted_system *system);

#endif
