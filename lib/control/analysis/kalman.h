/* The digits that a numerical rank of the Kalman matrix [B, AB, …, Aⁿ⁻¹B] would need. */
#ifndef CONTROL_ANALYSIS_KALMAN_H
#define CONTROL_ANALYSIS_KALMAN_H

#include "control/analysis/rank.h"

/* Adds the block `kalman_digits`: log10(σ_max/σ_min × columns), or Inf if the rank is not full. */
bool kalman_digits_put(struct stream *stream, const struct rank *rank, struct error *err);

#endif
