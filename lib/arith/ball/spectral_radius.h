/* A rough size of the largest eigenvalue of a sparse matrix, for choosing time scales. */
#ifndef ARITH_BALL_SPECTRAL_RADIUS_H
#define ARITH_BALL_SPECTRAL_RADIUS_H

#include "arith/ball/ballmat.h"

/* That of the square matrix made of the last columns, in either arithmetic. It is an estimate, not
 * a bound. */
double ballmat_spectral_radius(const struct ballmat *m);

#endif
