/* The result of a simulation. */
#ifndef SIM_TRAJECTORY_H
#define SIM_TRAJECTORY_H

#include "sim/error_samples.h"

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
    const struct run_options *options;
    struct feedback_loop loop;
    struct mat samples; /* states of the loop; the first `count` rows are filled */
    struct sample_quality *quality;
    size_t count, steps;
    size_t reached; /* the columns of the samples beyond this are zero */
    struct ending ending;
    char warning[REASON_SIZE];
    mpfr_prec_t bits;     /* with which the rate was evaluated */
    double t_end, t_last; /* of the run, and of its last sample if that is earlier than was due */
    struct estimate own_error;       /* see struct motion */
    struct estimate intensity_error; /* absolute */

    /* The labels of X and its like, and the relative error of the energies. */
    struct digits digits;
    struct estimate energy_error;
};

/* The time of sample k. After a blow-up the last sample is that of the blow-up. */
static inline double trajectory_time(const struct trajectory *run, size_t k) {
    return fmin(run_sample_time(run->options, k), run->t_last);
}

#endif
