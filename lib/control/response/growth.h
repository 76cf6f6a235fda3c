/* The transient growth of a loop: the largest factor by which the squared norm of the plant's state
 * can grow, when the controller starts from rest. */
#ifndef CONTROL_RESPONSE_GROWTH_H
#define CONTROL_RESPONSE_GROWTH_H

#include "control/response/request.h"

/* Adds `growth`, and if that is asked for `growth_start`, the state that attains its largest row.
 */
bool growth_put(struct stream *stream, const struct response_request *request, struct error *err);

#endif
