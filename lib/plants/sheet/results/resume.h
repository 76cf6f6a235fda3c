/* Continues the run that a stream holds. */
#ifndef PLANTS_SHEET_RESULTS_RESUME_H
#define PLANTS_SHEET_RESULTS_RESUME_H

#include "plants/sheet/plant/sheet.h"
#include "plants/sheet/results/saved_run.h"

/* Lets the run begin with the last sample of `earlier`. See resume_clock for its times. */
bool resume_sheet(struct run_options *o, struct controller *c, struct sheet *s,
                  const struct saved_run *earlier, bool own_control_from, struct error *err);

#endif
