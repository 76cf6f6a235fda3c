/* The controllability staircase of one system, with a proof of each step. */
#ifndef CONTROL_ANALYSIS_STAIRCASE_H
#define CONTROL_ANALYSIS_STAIRCASE_H

#include "arith/ball/ballmat.h"

/* Takes states out of the pair for as long as an input is proved to reach one, and returns how
 * many. Every pair within the radii has that rank, plus the rank of some pair within those that are
 * left.
 */
size_t staircase_reduce(struct ballmat *a, struct ballmat *b);

#endif
