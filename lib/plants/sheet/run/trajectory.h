/* The result of a simulation. */
#ifndef PLANTS_SHEET_RUN_TRAJECTORY_H
#define PLANTS_SHEET_RUN_TRAJECTORY_H

#include "plants/sheet/run/disturbance.h"

enum ending {
    ENDED_ON_TIME,
    ENDED_UNBOUNDED,
    ENDED_SINGULAR,
    ENDED_AT_ACTUATOR,
    ENDED_FROM_ROUGHNESS,   /* a blow-up that grew from the top wavenumbers of a given start */
    ENDED_STALLED,          /* the steps collapsed, with no sign of why */
    ENDED_WITHOUT_STRENGTH, /* under surface tension, the strength is about to change sign */
    ENDED_UNRESOLVED,       /* the grid has lost the sheet: at once, or under surface tension */
};

/* Errors are relative, and are kept by shadow: see monitor.h. */
struct sample_quality {
    struct mag cancellation; /* the factor by which terms cancel when energies are taken from X */
    struct mag state_error[ERROR_SOURCES];
    struct mag measure_error[ERROR_SOURCES]; /* the worst of all that is reported */
};

static inline struct mag error_total(const struct mag errors[ERROR_SOURCES]) {
    return mag_add(errors[FROM_ROUNDING], mag_add(errors[FROM_STEPS], errors[FROM_INPUT]));
}

struct trajectory {
    struct feedback_loop loop;
    struct mat samples; /* states of the loop; the first `count` rows are filled */
    struct sample_quality *quality;
    size_t count, steps, actuator_reached;
    enum ending ending;
    mpfr_prec_t bits;     /* with which the velocity was summed */
    double t_end, t_last; /* of the run, and of its last sample if that is earlier than was due */
    double t_unresolved;  /* when the top wavenumbers first grew too large, or INFINITY */
    struct estimate intensity_error; /* absolute */

    /* The labels of X and its like, and the relative error of the energies. */
    struct digits digits;
    struct estimate energy_error;
};

/* The time of sample k. After a blow-up the last sample is that of the blow-up. */
static inline double trajectory_time(const struct trajectory *run, const struct scenario *s,
                                     size_t k) {
    return fmin(scenario_sample_time(s, k), run->t_last);
}

#endif
