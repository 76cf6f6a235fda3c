/* Approximate solutions of the linear systems in a transfer matrix C M⁻¹ B. */
#ifndef CONTROL_RESPONSE_RESOLVENT_H
#define CONTROL_RESPONSE_RESOLVENT_H

#include "arith/ball/ballmat.h"

/* x ≈ m⁻¹b and y ≈ cm⁻¹, from the midpoints and block by block. They have no radii: the caller
 * measures their errors. False, leaving both empty, if m is singular at its precision. */
bool resolvent_init_solutions(struct ballmat *x, struct ballmat *y, const struct ballmat *m,
                              const struct ballmat *b, const struct ballmat *c);

#endif
