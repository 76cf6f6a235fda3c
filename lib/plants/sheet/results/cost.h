/* The cost of a run, ∫ XᵀQX + 2XᵀSg + gᵀRg dt, with the intensities that really acted. */
#ifndef PLANTS_SHEET_RESULTS_COST_H
#define PLANTS_SHEET_RESULTS_COST_H

#include "plants/sheet/results/saved_run.h"

/* Adds the block run_cost. */
bool run_cost_put(struct stream *stream, const struct saved_run *run, struct error *err);

#endif
