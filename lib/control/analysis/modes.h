/* Proves single modes of a system controllable, for all data within the errors. */
#ifndef CONTROL_ANALYSIS_MODES_H
#define CONTROL_ANALYSIS_MODES_H

#include "arith/ball/factored.h"

/* Initialises `unproved` to the approximate eigenvalues, as rows of Re and Im, that could not be
 * proved controllable. Their number bounds the loss of rank. Returns false, and leaves it empty, if
 * no basis of eigenvectors was found. *final is set if the system is large and each mode could be
 * examined, so that no slower proof is worth trying. */
bool modes_init_unproved(struct mat *unproved, bool *final, const struct factored *a,
                         const struct factored *b);

#endif
