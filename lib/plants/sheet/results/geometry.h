/* The geometry of the sheet at each sample: see vs-energy(1). */
#ifndef PLANTS_SHEET_RESULTS_GEOMETRY_H
#define PLANTS_SHEET_RESULTS_GEOMETRY_H

#include "plants/sheet/results/saved_run.h"

/* Adds the blocks geometry and geometry_error, and for a singular run t_singular. */
bool geometry_put(struct stream *stream, const struct saved_run *run, struct error *err);

#endif
