/* The cost matrix and the covariance of a stable loop. Each solves a Lyapunov equation, or in
 * discrete time a Stein equation, which is the Riccati equation of a given gain. If the loop is not
 * stable they fail with status 1, and name the pole. */
#ifndef CONTROL_RESPONSE_STEADY_H
#define CONTROL_RESPONSE_STEADY_H

#include "control/system/loop.h"

struct steady_options {
    long digits;        /* that the user asked for, or 0 */
    long most_digits;   /* a cap on the working precision, or 0 */
    bool output_weight; /* let Q weigh the outputs, whatever the stream records */
};

/* Adds J. Like P, it gives the cost from the initial condition x as xᵀEᵀJEx. */
bool steady_put_cost(struct stream *stream, const struct loop_source *source,
                     const struct steady_options *options, struct error *err);

/* Adds `covariance`, under the noise W in the plant and V in its sensors. */
bool steady_put_covariance(struct stream *stream, const struct loop_source *source,
                           const struct steady_options *options, struct error *err);

#endif
