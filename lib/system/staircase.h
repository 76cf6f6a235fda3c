/* The controllability staircase of one system. */
#ifndef SYSTEM_STAIRCASE_H
#define SYSTEM_STAIRCASE_H

#include "ball/ballmat.h"

/* Returns the rank at the precision of `a`. Unless `rest` is NULL, it receives A on the
 * uncontrollable complement, with its radii. */
size_t staircase_reduce(struct ballmat *rest, const struct ballmat *a, const struct ballmat *b);

#endif
