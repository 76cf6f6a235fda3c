/* An initial condition that the user gives as points of the sheet: see vs-simulate(1). */
#ifndef PLANTS_SHEET_PLANT_POINTS_H
#define PLANTS_SHEET_PLANT_POINTS_H

#include "plants/sheet/plant/sheet.h"

/* Reads the file, and sets the sheet's `points` from it, for a run at this tolerance. */
bool points_read(struct sheet *s, const char *path, const struct controller *controller,
                 double tolerance, struct error *err);

/* Warns if the gain will magnify the rounding of those points into a large motion. */
void points_check_rounding(const struct sheet *s, const struct feedback_loop *loop);

#endif
