/* Solves a Riccati equation whose P is huge in directions that no scaling of the states can reach,
 * as it is when a few inputs control many unstable modes.
 *
 * The stable subspace of the Hamiltonian may then be well conditioned all the same, and only its
 * basis [I; P] bad. Exchanging some states with their costates gives an equation for the same
 * subspace whose solution Y is of order one (Mehrmann and Poloni, "Doubling algorithms with
 * permuted Lagrangian graph bases", SIAM J. Matrix Anal. Appl. 33, 2012). Double precision can
 * start that equation and solve its Lyapunov equations, and P follows from Y by one inversion. */
#ifndef CONTROL_RICCATI_SOLVER_EXCHANGE_H
#define CONTROL_RICCATI_SOLVER_EXCHANGE_H

#include "control/riccati/solver/newton.h"

/* Continues from a result of NEWTON_LARGE, with the equation as newton_solve has scaled it. A
 * solution comes without its closed loop, so the data must be exact. The outcome stays NEWTON_LARGE
 * if P is too large for this precision, or does not exist. */
void exchange_solve(struct newton_result *result, const struct equation *e,
                    struct newton_goal goal);

#endif
