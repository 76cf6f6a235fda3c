/* An initial condition that the user gives as points of the sheet: see vs-simulate(1). */
#ifndef PLANTS_SHEET_LOOP_POINTS_H
#define PLANTS_SHEET_LOOP_POINTS_H

#include "plants/sheet/loop/feedback_loop.h"

/* Reads the file, and sets the scenario's `given` state from it. */
bool points_read(struct scenario *s, const char *path, struct error *err);

/* Warns if the gain will magnify the rounding of those points into a large motion. */
void points_check_rounding(const struct scenario *s, const struct feedback_loop *loop);

#endif
