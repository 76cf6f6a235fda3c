/* A rough size of the largest eigenvalue of a sparse matrix, for choosing time scales. */
#ifndef BALL_SPECTRAL_RADIUS_H
#define BALL_SPECTRAL_RADIUS_H

#include "ball/ballmat.h"

/* That of the square matrix made of the last columns, in either arithmetic. It is an estimate, not
 * a bound. */
double ballmat_spectral_radius(const struct ballmat *m);

#endif
