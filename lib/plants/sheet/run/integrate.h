/* One pass over the time of a scenario, in one arithmetic and at one tolerance. */
#ifndef PLANTS_SHEET_RUN_INTEGRATE_H
#define PLANTS_SHEET_RUN_INTEGRATE_H

#include "plants/sheet/run/trajectory.h"

/* Sizes beyond 2 to the first power, or its inverse, leave too little room in a double. The last
 * bit of the velocity must lie within the second. */
enum { DOUBLE_RANGE_BITS = 600, DOUBLE_DEPTH_BITS = 950 };

struct pass_plan {
    struct run_precision prec;
    double tolerance;
    bool by_source; /* see monitor.h */

    /* By shadow, the relative error at which the pass is given up. */
    struct mag limits[ERROR_SOURCES];
    struct mag sample_limit; /* the same for shadow 0 in a sample */

    /* The state at a breakdown is kept even if the errors of the steps spoil it. */
    bool keeps_ending;
};

struct pass_result {
    /* By shadow, the bits by which the error passed its limit. If any is above 0, the pass was
     * given up at the trajectory's t_end. */
    double excess[ERROR_SOURCES];
    bool out_of_range; /* of double, which ends a pass too */

    /* By shadow, the error at the last step: relative, or in the slope of a sheet that may fold. */
    struct mag final_error[ERROR_SOURCES];
    double final_shift[ERROR_SOURCES]; /* the time in which the state then moves by its error */
};

/* Fills a trajectory that has only its loop, apart from its labels. */
bool integrate(struct trajectory *run, struct pass_result *result, const struct scenario *s,
               const struct pass_plan *plan, struct error *err);

#endif
