/* Runs a scenario in the cheapest arithmetic that keeps it right. */
#ifndef PLANTS_SHEET_RUN_SIMULATE_H
#define PLANTS_SHEET_RUN_SIMULATE_H

#include "plants/sheet/run/trajectory.h"

/* Clear the trajectory even after a failure. */
bool simulate(struct trajectory *run, const struct scenario *s, struct error *err);
void trajectory_clear(struct trajectory *run);

#endif
