/* The part of the sheet's Hamiltonian that comes from the interaction of its vorticity. */
#ifndef PLANTS_SHEET_RESULTS_HAMILTONIAN_H
#define PLANTS_SHEET_RESULTS_HAMILTONIAN_H

#include "arith/dense/mat.h"

/* −(1/8π) ∬ ln[(cosh Δy − cos Δx + δ²)/(1 − cos Δγ + δ²)] dγ dγ′, which is zero for the flat sheet.
 * `zeta` has Re ζ above Im ζ at an even number of points, in double. The rounding error is relative
 * to the square of ζ. */
double hamiltonian_interaction(const struct mat *zeta, double delta);

#endif
