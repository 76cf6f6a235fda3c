/* How firmly the inputs hold each eigenvalue. */
#ifndef CONTROL_ANALYSIS_AUTHORITY_H
#define CONTROL_ANALYSIS_AUTHORITY_H

#include "control/analysis/rank.h"

/* Adds the block `authority`, with Re λ, Im λ and σ_min[A − λI, B] for each eigenvalue of A. */
bool authority_put(struct stream *stream, const struct rank *rank, const struct digits_goal *goal,
                   struct error *err);

#endif
