/* A quick look, in double, at whether the rounding of a pair can matter to its rank. */
#ifndef CONTROL_ANALYSIS_TWINS_H
#define CONTROL_ANALYSIS_TWINS_H

#include "arith/ball/ballmat.h"

/* Whether the pair and a random neighbour have nearly the same Krylov basis, of full rank. This is
 * no proof. It serves only to spare a rank that is already known the search for a warning. */
bool twins_agree_on_full_rank(const struct ballmat *a, const struct ballmat *b);

#endif
