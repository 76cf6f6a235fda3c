/* What the rounding of a gain can do to the closed loop. */
#ifndef CONTROL_RICCATI_EQUATION_INFLUENCE_H
#define CONTROL_RICCATI_EQUATION_INFLUENCE_H

#include "control/system/system.h"

/* The columns of K that the rounding of the input leaves no digit of, or NULL if there are none.
 * The caller frees the array. */
bool *gain_lost_columns(const struct ballmat *k);

/* How far those columns can shift the sum of the poles, relative to what A and the other columns
 * add to it, or in discrete time to 1. No change of units alters that. `plant` has B, and may have
 * A. */
struct mag gain_lost_effect(const struct ballmat *k, const bool *lost,
                            const struct linear_system *plant);

#endif
