/* One pass over the time of a run, in one arithmetic and at one tolerance. */
#ifndef SIM_INTEGRATE_H
#define SIM_INTEGRATE_H

#include "sim/trajectory.h"

struct pass_plan {
    struct run_precision prec;
    double tolerance;
    bool by_source; /* see monitor.h */

    /* By source, rounding is expected to be negligible, and shares the shadow of the steps. Its own
     * then stays zero, which saves a third of the evaluations. */
    bool rounding_with_steps;

    /* There is no shadow, and the limits must be infinite. This is for a caller that estimates the
     * errors by comparing passes. */
    bool unwatched;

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

    /* By shadow, the error at the last step: relative, or in the slope of a plant that can fold. */
    struct mag final_error[ERROR_SOURCES];
    double final_shift[ERROR_SOURCES]; /* the time in which the state then moves by its error */
};

/* Fills a trajectory that has only its loop, apart from its labels. */
bool integrate(struct trajectory *run, struct pass_result *result, const struct pass_plan *plan,
               struct error *err);

#endif
