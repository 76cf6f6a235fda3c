/* A first approximation to the solution of a Riccati equation, from the sign of its Hamiltonian. */
#ifndef CONTROL_RICCATI_SOLVER_START_H
#define CONTROL_RICCATI_SOLVER_START_H

#include "control/riccati/equation/equation.h"

/* Z = sign(H) + I at `prec`, whose null space is the stable invariant subspace of the Hamiltonian
 * H. False if the iteration fails to converge. Clear it either way. */
bool start_init_annihilator(struct mat *z, const struct equation *e, mpfr_prec_t prec);

/* The P for which [I; P] spans the null space of Z. False if there seems to be none. */
bool start_solve(struct mat *p, const struct mat *z);

/* The states to exchange with their costates so that the solution is of order one, for a Z in
 * double: see exchange.h. The caller frees the array. */
bool *start_choose_exchanges(const struct mat *z);

#endif
