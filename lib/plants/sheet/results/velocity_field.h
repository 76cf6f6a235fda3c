/* The velocity field around the sheet: see vs-energy(1). */
#ifndef PLANTS_SHEET_RESULTS_VELOCITY_FIELD_H
#define PLANTS_SHEET_RESULTS_VELOCITY_FIELD_H

#include "plants/sheet/results/saved_run.h"

/* Adds the block flow, at the times of a list as in time_list.h, or if that is NULL for the last
 * sample. With `force` it does so even if the intensities are too inaccurate to leave a digit. */
bool velocity_field_put(struct stream *stream, const struct saved_run *run, const char *times,
                        bool force, struct error *err);

#endif
