/* Two matrices between which the stabilizing solution lies, for every system within the rounding.
 *
 * Suppose that P₋ < P₊, and that the residual is positive definite at P₋ and negative definite at
 * P₊. The flow of the Riccati differential or difference equation keeps the order of symmetric
 * matrices (Reid, Riccati Differential Equations, 1972), so it has an equilibrium P between the
 * two. The sum of the inverses of P₊ − P and P − P₋ is then a Lyapunov function of its closed loop,
 * so P is the stabilizing solution. Neither Q nor R need be definite for this. */
#ifndef CONTROL_RICCATI_ROUNDING_BRACKET_H
#define CONTROL_RICCATI_ROUNDING_BRACKET_H

#include "arith/ball/order.h"
#include "control/riccati/rounding/solved.h"

/* Looks for such matrices near the solution for the numbers as written. False if none are found,
 * and then `bracket` is left empty. The bracket is tightest on the diagonal of P, or with
 * `for_gain` in the directions that the gain depends on. */
bool bracket_find(struct order_interval *bracket, const struct given_system *given,
                  const struct solved_equation *solved, bool for_gain);

#endif
