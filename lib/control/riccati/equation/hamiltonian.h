/* The Hamiltonian of a system's Riccati equation, as a source of eigenvalues. For a discrete system
 * it is the Cayley transform of cayley.h. */
#ifndef CONTROL_RICCATI_EQUATION_HAMILTONIAN_H
#define CONTROL_RICCATI_EQUATION_HAMILTONIAN_H

#include "control/system/system.h"
#include "numerics/eigen/source.h"

/* The equation must have been formed once, and the system must outlive the source. */
struct matrix_source hamiltonian_source(const struct linear_system *p);

/* Whether the pencil of a system that is not sampled is proved to be singular: at −1 if the system
 * is discrete, and at 0 if it is continuous. */
bool hamiltonian_pencil_is_singular(const struct linear_system *p);

#endif
