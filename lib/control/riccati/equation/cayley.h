/* Turns the discrete Riccati equation
 *
 *     AᵀPA − P − (AᵀPB + S)(R + BᵀPB)⁻¹(BᵀPA + Sᵀ) + Q = 0
 *
 * into a continuous one with the same stabilizing solution, by the Cayley transform
 * s = (z − 1)/(2(z + 1)) of its symplectic pencil (Mehrmann, "A step toward a unified treatment of
 * continuous and discrete time control problems", Linear Algebra Appl. 241, 1996). The unit circle
 * becomes the imaginary axis, and a discrete closed loop D becomes I/2 − (D + I)⁻¹. Neither A nor R
 * need be invertible. */
#ifndef CONTROL_RICCATI_EQUATION_CAYLEY_H
#define CONTROL_RICCATI_EQUATION_CAYLEY_H

#include "arith/ball/algebra.h"
#include "arith/ball/exponential.h"

/* The cheap way: a continuous system with that equation. False if A + I cannot be inverted. Clear
 * it either way. */
bool cayley_init_system(struct weighted_system *continuous, const struct weighted_system *discrete);

/* The general way: the matrices of AᵀP + PA − PGP + Q = 0, from an inverse of order 2n + m. It
 * exists unless the pencil is singular at z = −1; then they are left empty. */
enum inversion cayley_init_from_pencil(struct ballmat *a, struct ballmat *g, struct ballmat *q,
                                       const struct weighted_system *discrete);

#endif
