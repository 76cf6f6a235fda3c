/* The controllability staircase of one system. */
#ifndef CONTROL_ANALYSIS_STAIRCASE_H
#define CONTROL_ANALYSIS_STAIRCASE_H

#include "arith/ball/ballmat.h"

/* Returns the rank at the precision of `a`, and initialises `rest` to an approximation of A on the
 * uncontrollable complement. It rescales the states of `a` and `b`. */
size_t staircase_reduce(struct mat *rest, struct ballmat *a, struct ballmat *b);

#endif
