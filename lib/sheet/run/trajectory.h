/* The result of a simulation. */
#ifndef SHEET_RUN_TRAJECTORY_H
#define SHEET_RUN_TRAJECTORY_H

#include "sheet/run/feedback_loop.h"

enum ending { ENDED_ON_TIME, ENDED_UNBOUNDED, ENDED_SINGULAR, ENDED_AT_ACTUATOR };

struct trajectory {
    struct feedback_loop loop;
    struct mat samples; /* states of the loop; the first `count` rows are filled */

    /* By sample: the factor by which terms cancel when the energies are taken from X. */
    struct mag *cancellation;
    size_t count, steps, actuator_reached;
    enum ending ending;
    double t_end;
    double t_unresolved;        /* when the top wavenumbers first grew too large, or INFINITY */
    struct mag intensity_error; /* absolute */
};

#endif
