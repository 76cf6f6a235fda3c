/* Runs a scenario in the cheapest arithmetic that keeps it right. */
#ifndef SHEET_RUN_SIMULATE_H
#define SHEET_RUN_SIMULATE_H

#include "sheet/run/loop.h"

enum ending { ENDED_ON_TIME, ENDED_UNBOUNDED, ENDED_SINGULAR, ENDED_AT_ACTUATOR };

struct trajectory {
    struct loop loop;
    struct mat samples; /* states of the loop; the first `count` rows are filled */
    double *depths;     /* by sample: the bits that cancel when energies are taken from X */
    size_t count, steps, actuator_reached;
    enum ending ending;
    double t_end;
    double t_unresolved;    /* when the top wavenumbers first grew too large, or INFINITY */
    double intensity_error; /* log2, absolute */
};

static inline double sample_time(const struct scenario *s, size_t k) {
    return k == (size_t)s->samples ? s->time : s->time * (double)k / (double)s->samples;
}

/* Clear it even after a failure. */
bool simulate(struct trajectory *run, const struct scenario *s, struct error *err);
void trajectory_clear(struct trajectory *run);

/* Adds the run's blocks, and says what the user should know about it. */
void trajectory_put(struct stream *stream, const struct trajectory *run, const struct scenario *s);

#endif
