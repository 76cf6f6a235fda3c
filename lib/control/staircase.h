/* The controllability staircase of one system. */
#ifndef CONTROL_STAIRCASE_H
#define CONTROL_STAIRCASE_H

#include "linalg/sparse.h"

/* Returns the rank at the precision of `a`. Unless `rest` is NULL, it receives A on the
 * uncontrollable complement, with its doubts. */
size_t staircase_reduce(struct sparse *rest, const struct sparse *a, const struct sparse *b);

#endif
