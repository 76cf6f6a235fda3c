/* Proves single modes of a system controllable, for all data within the radii. */
#ifndef CONTROL_ANALYSIS_MODES_H
#define CONTROL_ANALYSIS_MODES_H

#include "arith/ball/ballmat.h"

/* Initialises `unproved` to the approximate eigenvalues of A, as rows of Re and Im, that could not
 * be proved simple and controllable. So their number bounds the loss of rank. Returns false, and
 * leaves it empty, if no basis of eigenvectors was found. It rescales the states of `a` and `b`. */
bool modes_init_unproved(struct mat *unproved, struct ballmat *a, struct ballmat *b);

#endif
