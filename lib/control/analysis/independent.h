/* Splits the pair (A, B) into systems whose ranks add up, for all data within the errors. */
#ifndef CONTROL_ANALYSIS_INDEPENDENT_H
#define CONTROL_ANALYSIS_INDEPENDENT_H

#include "arith/ball/factored.h"
#include "arith/ball/partition.h"

/* No entry of A couples two parts, and they share no input. With `by_spectrum`, parts may share
 * inputs if they are proved to share no eigenvalue. */
void independent_parts_init(struct partition *parts, const struct factored *a,
                            const struct ballmat *b, bool by_spectrum);

#endif
