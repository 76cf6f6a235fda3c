/* Whether the controller of a stream works continuously or in samples. */
#ifndef PLANTS_SHEET_LOOP_TIMING_H
#define PLANTS_SHEET_LOOP_TIMING_H

#include "plants/sheet/loop/scenario.h"

/* Sets the scenario's period if its gain is sampled. Fails if the gain or the estimator that it
 * uses was designed for a time in which the sheet cannot be simulated. */
bool scenario_read_timing(struct scenario *s, const struct stream *stream, struct error *err);

#endif
