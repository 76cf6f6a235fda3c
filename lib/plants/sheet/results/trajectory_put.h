/* Writes a trajectory as blocks of the stream. */
#ifndef PLANTS_SHEET_RESULTS_TRAJECTORY_PUT_H
#define PLANTS_SHEET_RESULTS_TRAJECTORY_PUT_H

#include "plants/sheet/plant/sheet.h"
#include "sim/trajectory.h"

/* Adds the run's blocks, and says what the user should know about it. */
void trajectory_put(struct stream *stream, const struct trajectory *run, const struct sheet *s);

#endif
