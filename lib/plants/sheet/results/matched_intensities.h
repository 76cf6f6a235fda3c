/* The intensities of a run under matched actuation, which its trajectory determines. */
#ifndef PLANTS_SHEET_RESULTS_MATCHED_INTENSITIES_H
#define PLANTS_SHEET_RESULTS_MATCHED_INTENSITIES_H

#include "plants/sheet/results/saved_run.h"

/* Fills g, which is zeroed and has a row for each sample. Returns an estimate of its absolute
 * error, which is infinite if some shape cannot be matched. */
struct estimate matched_intensities(struct mat *g, const struct saved_run *run);

#endif
