/* Proves a small system controllable however few its digits, if it is some times further from an
 * uncontrollable one than its rounding. */
#ifndef CONTROL_ANALYSIS_COVERING_H
#define CONTROL_ANALYSIS_COVERING_H

#include "arith/ball/ballmat.h"

/* True only if [A − λE, B] has full rank for every complex λ and all data within the radii. The
 * rows of `suspects` are the Re and Im of some λ at which it is most likely not to, and are tried
 * first.
 */
bool covering_proves_controllable(const struct ballmat *a, const struct ballmat *e,
                                  const struct ballmat *b, const struct mat *suspects);

#endif
