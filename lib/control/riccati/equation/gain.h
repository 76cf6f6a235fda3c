/* The optimal gain of a system, from the solution P of its Riccati equation:
 *
 *     K = R⁻¹(BᵀPE + Sᵀ)  in continuous time,    K = (R + BᵀPB)⁻¹(BᵀPA + Sᵀ)  in discrete time. */
#ifndef CONTROL_RICCATI_EQUATION_GAIN_H
#define CONTROL_RICCATI_EQUATION_GAIN_H

#include "arith/ball/order.h"
#include "control/riccati/equation/given.h"

/* The parts of a system that its gain depends on. */
unsigned gain_parts(const struct formulation *formulation);

/* K with radii, at a precision that leaves `bits` bits of each column right for the numbers as
 * given, unless it vanishes or the rounding of the input leaves fewer. */
bool gain_compute(struct ballmat *k, const struct linear_system *system, const struct decimals *p,
                  mpfr_prec_t bits, struct error *err);

/* Σ z zᵀ over the states z whose costs decide the errors of K. Together they cost about 2. */
void gain_init_starts(struct ballmat *starts, const struct given_system *given,
                      const struct ballmat *p);

/* K for every P of an interval, at the precision of that. False, leaving K empty, if R + BᵀPB
 * cannot be inverted. */
bool gain_enclose(struct ballmat *k, const struct linear_system *system,
                  const struct order_interval *p);

#endif
