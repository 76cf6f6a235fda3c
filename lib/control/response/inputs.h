/* A rotation of the inputs that makes B sparse. The singular values of a transfer matrix do not
 * change under it. For equally spaced actuators it finds the Fourier basis, from the numbers alone.
 */
#ifndef CONTROL_RESPONSE_INPUTS_H
#define CONTROL_RESPONSE_INPUTS_H

#include "arith/ball/ballmat.h"

/* If the rows of `b` fall into small groups that are orthogonal to each other, replaces it by an
 * exact, sparse L such that B = LU + Δ, where U is orthogonal. The column `slack` gets midpoints of
 * zero, and radii that bound the 2-norms of the rows of Δ. Otherwise it is zero and `b` stays. */
void inputs_rotate(struct ballmat *b, struct ballmat *slack);

#endif
