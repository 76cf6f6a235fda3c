/* The H∞ norm of a stable loop: the largest singular value of its response, over all frequencies.
 */
#ifndef CONTROL_RESPONSE_PEAK_H
#define CONTROL_RESPONSE_PEAK_H

#include "control/response/request.h"

/* Adds `peak`: a frequency at which the norm is attained to the digits claimed, and the norm. */
bool peak_put(struct stream *stream, const struct response_request *request, struct error *err);

#endif
