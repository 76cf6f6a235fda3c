/* The change that errors in the data make in the residual of a Riccati equation, as ZᵀΔZ.
 *
 * Δ holds the errors. The rows of Z, its channels, are what they multiply: the state x, the costate
 * Px and the input Kx. Only Δ is replaced by a bound, so whatever cancels in a channel still does.
 */
#ifndef CONTROL_RICCATI_SOLVER_PERTURBATION_H
#define CONTROL_RICCATI_SOLVER_PERTURBATION_H

#include "control/riccati/equation/equation.h"

/* A nonnegative matrix, as a list of entries in which each row comes in one piece. */
struct bounds {
    size_t count;
    struct bounded_entry {
        uint32_t row, col;
        struct mag size;
    } * entries;
};

enum { MOST_ERROR_TERMS = 9 };

/* It is safe to clear one that was initialised with {0}. */
struct perturbation {
    struct ballmat channels;       /* Zᵀ: two columns for each state, and then the inputs */
    const struct partition *parts; /* the decoupled blocks of P */
    bool discrete;                 /* The residual is that of the discrete equation. */

    struct bounds errors[MOST_ERROR_TERMS]; /* whose sum bounds |Δ| */
    size_t terms;
    struct bounds feedback[2]; /* whose sum N bounds the part of second order by |Δ|N|Δ| */
};

/* For the entries of `e` that the solver took as zero: those between the blocks, and those that are
 * only known to vanish within their radii. With `all_data`, for the data radii of the others too.
 */
void perturbation_init_equation(struct perturbation *w, const struct equation *e, bool all_data,
                                const struct ballmat *p, const struct partition *parts);

/* For the data radii of a system. This is sharper than the radii of its equation, which ignore that
 * G has the rank of B. False if the gain cannot be formed at the precision of `m`. */
bool perturbation_init_system(struct perturbation *w, const struct weighted_system *m,
                              bool discrete, const struct ballmat *p,
                              const struct partition *parts);

void perturbation_clear(struct perturbation *w);

/* Finds a diagonal D with |yᵀΔz|² ≤ (yᵀDy)(zᵀDz) for any errors within their radii, whenever y and
 * z are each the channels of a state in one block. The bound is tightest where the channels have
 * the given `sizes`, of which only those of a channel that is always zero may be zero. */
void perturbation_bound(struct mag *d, const struct perturbation *w, const struct mag *sizes);

#endif
