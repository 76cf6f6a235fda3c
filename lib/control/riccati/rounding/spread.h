/* How far the entries of a solution can lie from those that were computed, because of the errors of
 * its equation. */
#ifndef CONTROL_RICCATI_ROUNDING_SPREAD_H
#define CONTROL_RICCATI_ROUNDING_SPREAD_H

#include "arith/ball/order.h"
#include "control/riccati/rounding/solved.h"

/* |δP_ij| ≤ |shift_ij| + factors[i] factors[j] */
struct spread {
    struct mag *factors;
    struct ballmat shift; /* empty for zero */
    struct mag error;     /* the largest |δP_ij| / √|P_ii P_jj| that this allows */
};

/* The bound of sensitivity.h. Without an equation it is infinite. */
void spread_init(struct spread *spread, const struct equation *e,
                 const struct solved_equation *solved);
void spread_clear(struct spread *spread);

/* Takes the bound that a bracket gives, if that is the smaller. */
void spread_lower_to_bracket(struct spread *spread, const struct order_interval *bracket,
                             const struct solved_equation *solved);

/* Adds the bound to the radius of every entry of P that the equation can couple: to the part from
 * the data, or if that is `exact` to the part from our rounding. */
void spread_widen(struct ballmat *p, const struct spread *spread, const struct partition *coupled,
                  bool exact);

#endif
