/* The steady covariance of a loop that is driven by white noise. */
#ifndef CONTROL_RESPONSE_COVARIANCE_H
#define CONTROL_RESPONSE_COVARIANCE_H

#include "control/response/steady.h"

/* Adds `covariance`: that of the state x, or if the stream has an estimator's gain L, that of x
 * followed by its estimate. For a sampled design it holds at the sampling instants. */
bool covariance_put(struct stream *stream, const struct steady_options *options, struct error *err);

#endif
