/* The frequency response of a loop: the extreme singular values of its transfer matrix. */
#ifndef CONTROL_RESPONSE_FREQUENCY_H
#define CONTROL_RESPONSE_FREQUENCY_H

#include "control/response/grid.h"
#include "control/response/request.h"

/* Adds `frequency`: omega, the largest and the smallest singular value. */
bool frequency_put(struct stream *stream, const struct response_request *request,
                   const struct frequency_grid *grid, struct error *err);

#endif
