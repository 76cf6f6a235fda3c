/* Continues the run that a stream holds. */
#ifndef PLANTS_SHEET_RESULTS_RESUME_H
#define PLANTS_SHEET_RESULTS_RESUME_H

#include "plants/sheet/loop/scenario.h"
#include "plants/sheet/results/saved_run.h"

/* Fails unless the stream holds a run, and notes if that run blew up. */
bool resume_check(const struct stream *stream, struct error *err);

/* Sets the scenario's initial condition to the last sample of `earlier`, and moves its times on to
 * that sample. Unless `own_control_from`, a control that was on keeps its clock. */
bool resume_scenario(struct scenario *s, const struct saved_run *earlier, bool own_control_from,
                     struct error *err);

#endif
