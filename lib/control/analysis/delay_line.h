/* Leaves out of a delayed loop the poles that are at zero whatever the data.
 *
 * If the m commands depend on only c < m states, it makes no difference whether the commands wait
 * or those states do. The line is then narrower, and each of its k stages has m − c poles at zero
 * fewer. They form Jordan chains of length k, which no basis of eigenvectors would resolve. */
#ifndef CONTROL_ANALYSIS_DELAY_LINE_H
#define CONTROL_ANALYSIS_DELAY_LINE_H

#include "arith/ball/factored.h"
#include "control/system/loop.h"

/* The number of poles that are left out. */
size_t delay_line_idle_poles(const struct loop *loop);

/* Replaces the step `m` of the loop by one without them. */
void delay_line_narrow(struct factored *m, const struct loop *loop);

#endif
