/* The controllability staircase of one system. */
#ifndef ANALYSIS_STAIRCASE_H
#define ANALYSIS_STAIRCASE_H

#include "ball/ballmat.h"

/* Returns the rank at the precision of `a`, and initialises `rest` to an approximation of A on the
 * uncontrollable complement. The twin is another for each system and each precision. */
size_t staircase_reduce(struct mat *rest, const struct ballmat *a, const struct ballmat *b);

#endif
