/* One pass over the time of a scenario, in one arithmetic. */
#ifndef SHEET_RUN_INTEGRATE_H
#define SHEET_RUN_INTEGRATE_H

#include "sheet/run/trajectory.h"

/* Sizes beyond 2 to this power, or its inverse, leave too little room in a double. */
enum { DOUBLE_RANGE_BITS = 600 };

/* The relative rounding error that a run may have. */
struct mag integrate_rounding_allowed(const struct scenario *s);

/* Fills a trajectory that has only its loop. It stops early, with *missing_bits above 0, if the
 * precision proves too low. */
bool integrate(struct trajectory *run, double *missing_bits, const struct scenario *s,
               mpfr_prec_t prec, struct error *err);

#endif
