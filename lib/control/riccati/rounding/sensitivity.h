/* A quick bound on what the radii of a Riccati equation, and the neglect of couplings that vanish
 * within them, can do to its solution. It suits data with many digits: see bracket.h otherwise. */
#ifndef CONTROL_RICCATI_ROUNDING_SENSITIVITY_H
#define CONTROL_RICCATI_ROUNDING_SENSITIVITY_H

#include "control/riccati/rounding/solved.h"

/* Finds factors with |δP_ij| ≤ factors[i] factors[j], for every equation within the radii of `e`.
 * If they are finite, each of those equations is proved to have a stabilizing solution. */
void sensitivity_bound(struct mag *factors, const struct equation *e,
                       const struct solved_equation *solved);

#endif
