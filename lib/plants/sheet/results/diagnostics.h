/* What is reported of a trajectory: see vs-energy(1). Each table has t in its first column. */
#ifndef PLANTS_SHEET_RESULTS_DIAGNOSTICS_H
#define PLANTS_SHEET_RESULTS_DIAGNOSTICS_H

#include "plants/sheet/results/saved_run.h"

/* Returns their relative error. */
struct estimate diagnostics_energy(struct mat *table, const struct saved_run *run);

void diagnostics_spectrum(struct mat *table, const struct saved_run *run);
void diagnostics_shape(struct mat *table, const struct saved_run *run);

/* Returns their error, relative to the largest. */
struct estimate diagnostics_intensities(struct mat *table, const struct saved_run *run);

#endif
