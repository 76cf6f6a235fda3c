/* The cost matrix of a given gain, optimal or not. */
#ifndef CONTROL_RESPONSE_COST_H
#define CONTROL_RESPONSE_COST_H

#include "control/response/steady.h"

/* Adds J, for the K of the stream or else for the open loop. Like P, it gives the cost from the
 * state x as xᵀEᵀJEx. */
bool cost_put(struct stream *stream, const struct steady_options *options, struct error *err);

#endif
