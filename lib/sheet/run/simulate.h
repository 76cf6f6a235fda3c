/* Runs a scenario in the cheapest arithmetic that keeps it right. */
#ifndef SHEET_RUN_SIMULATE_H
#define SHEET_RUN_SIMULATE_H

#include "sheet/run/trajectory.h"

/* Clear the trajectory even after a failure. */
bool simulate(struct trajectory *run, const struct scenario *s, struct error *err);
void trajectory_clear(struct trajectory *run);

#endif
