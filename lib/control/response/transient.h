/* The response of a loop in time. It comes from the propagator, so there is no error of a time
 * step.
 */
#ifndef CONTROL_RESPONSE_TRANSIENT_H
#define CONTROL_RESPONSE_TRANSIENT_H

#include "control/response/request.h"

/* Adds `response`, with t, the states and the inputs, and `output` if the plant has outputs. */
bool transient_put(struct stream *stream, const struct response_request *request,
                   struct error *err);

#endif
