/* Splits the pair (A, B) into systems whose ranks add up, for all data within the errors. */
#ifndef CONTROL_ANALYSIS_INDEPENDENT_H
#define CONTROL_ANALYSIS_INDEPENDENT_H

#include "arith/ball/factored.h"
#include "arith/ball/partition.h"
#include "control/system/system.h"

/* `a` and `b` are the standard form of `p`. No entry of A couples two parts. They share no input,
 * or for rounded data are proved to share no eigenvalue. */
void independent_parts_init(struct partition *parts, const struct linear_system *p,
                            const struct factored *a, const struct ballmat *b);

#endif
