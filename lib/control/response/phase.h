/* The complex frequency response from one input to one output. */
#ifndef CONTROL_RESPONSE_PHASE_H
#define CONTROL_RESPONSE_PHASE_H

#include "control/response/grid.h"
#include "control/response/request.h"

/* Adds `transfer`, with omega, the real and imaginary parts and the magnitude, and `phase`, with
 * omega and the angle in degrees. */
bool phase_put(struct stream *stream, const struct response_request *request,
               const struct frequency_grid *grid, struct error *err);

/* Takes an angle from radians to degrees, with an error of three roundings. */
void to_degrees(mpfr_ptr angle);

#endif
