/* How much of a system the control can reach. Only A and B of the problem are used. */
#ifndef SYSTEM_RANK_H
#define SYSTEM_RANK_H

#include "system/poles.h"
#include "system/system.h"

struct rank {
    size_t rank;
    mpfr_prec_t prec; /* at which the staircase finds it */
};

bool rank_find(struct rank *rank, const struct linear_system *p, struct error *err);

/* The eigenvalues out of reach. Clear them even after a failure. */
bool rank_uncontrollable(struct poles *poles, const struct rank *rank,
                         const struct linear_system *p, long digits, struct error *err);

/* Re λ, Im λ and σ_min[A − λI, B] for each eigenvalue of A. */
bool rank_authority(struct mat *table, const struct linear_system *p,
                    const struct poles *uncontrollable, long digits, struct error *err);

/* log10(σ_max/σ_min × columns) of the Kalman matrix [B, AB, …, Aⁿ⁻¹B], which must have full rank.
 */
bool rank_kalman_digits(double *digits, const struct linear_system *p, struct error *err);

#endif
