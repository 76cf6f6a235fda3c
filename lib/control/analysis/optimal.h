/* The poles of an optimal loop, from the blocks of its Riccati equation.
 *
 * The errors of an optimal gain come from those of the plant and the weights, and in the poles they
 * largely cancel. A label on the gain cannot tell that. */
#ifndef CONTROL_ANALYSIS_OPTIMAL_H
#define CONTROL_ANALYSIS_OPTIMAL_H

#include "control/analysis/loop.h"

/* `poles` are those of the loop, whose system has been read with its weights. They are replaced if
 * this gives smaller discs. The new discs hold the optimal
 * poles of every system within the rounding. They also agree with the gain to its last written
 * digit, so a gain that is not the optimal one is not taken for it. */
void optimal_poles_tighten(struct poles *poles, const struct loop *loop, mpfr_prec_t bits);

#endif
