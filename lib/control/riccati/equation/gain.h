/* The optimal gain of a system, from the solution P of its Riccati equation:
 *
 *     K = R⁻¹(BᵀPE + Sᵀ)  in continuous time,    K = (R + BᵀPB)⁻¹(BᵀPA + Sᵀ)  in discrete time. */
#ifndef CONTROL_RICCATI_EQUATION_GAIN_H
#define CONTROL_RICCATI_EQUATION_GAIN_H

#include "arith/ball/algebra.h"
#include "control/system/system.h"

/* K for a system without E, at the precision of its matrices, and the inverse of R or of R + BᵀPB.
 * Both are left empty if that does not exist. */
enum inversion gain_init(struct ballmat *k, struct ballmat *inverse,
                         const struct weighted_system *m, const struct ballmat *p, bool discrete);

/* The parts of a system that its gain depends on. */
unsigned gain_parts(const struct formulation *formulation);

/* K with radii, at a precision that leaves `bits` bits of each column right for the numbers as
 * given, unless it vanishes or the rounding of the input leaves fewer. */
bool gain_compute(struct ballmat *k, const struct linear_system *system, const struct decimals *p,
                  mpfr_prec_t bits, struct error *err);

#endif
