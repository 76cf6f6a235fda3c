/* The margins of a stable loop, at each input of the plant in turn while the others stay closed. */
#ifndef CONTROL_RESPONSE_MARGINS_H
#define CONTROL_RESPONSE_MARGINS_H

#include "control/response/request.h"

/* Adds `margins`: the input, the lower and the upper factor of gain, the phase margin in degrees,
 * and the margin of delay. If an input is chosen, that is the only row. */
bool margins_put(struct stream *stream, const struct response_request *request, struct error *err);

#endif
