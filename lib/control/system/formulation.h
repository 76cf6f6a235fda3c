/* How the matrices of a stream are meant: in continuous or in discrete time, and with a weight on
 * the states or on the outputs. The matrices cannot tell, so a Riccati solver records what it took
 * them for, and the tools that follow it read that record.
 *
 * The controller's record is in the blocks design_time, design_period and design_weight, and the
 * estimator's in filter_time and filter_period. Without them a design is continuous. */
#ifndef CONTROL_SYSTEM_FORMULATION_H
#define CONTROL_SYSTEM_FORMULATION_H

#include "arith/number/decimals.h"
#include "io/stream/stream.h"

enum timing {
    TIMING_CONTINUOUS, /* E dx/dt = Ax + Bu */
    TIMING_DISCRETE,   /* E x[k+1] = Ax[k] + Bu[k] */
    TIMING_SAMPLED,    /* the blocks are continuous, and u is held over each period */
};

/* {0} is the plain continuous problem. */
struct formulation {
    enum timing timing;
    const char *period; /* of a sampled design: an exact, positive word (see number.h) */
    bool output_weight; /* Q weighs y = Cx */
    bool is_complex;    /* is not recorded: reading sets it if any block is. See complex_form.h. */
};

/* The record of the controller, or with `dual` of the estimator. Where only the other of the two
 * has been designed, and in discrete time, the plant is discrete for both. `period` points into the
 * stream. */
bool formulation_read(struct formulation *f, const struct stream *stream, bool dual,
                      struct error *err);

/* Warns if `f` takes A as discrete and the other design in the stream took it as continuous, or the
 * reverse. It only peeks at the stream. */
void formulation_check_other(const struct stream *stream, const struct formulation *f, bool dual);

/* Replaces that record. */
void formulation_put(struct stream *stream, const struct formulation *f, bool dual);

#endif
