/* The integral of a smooth function that is known only at samples. */
#ifndef NUMERICS_ODE_QUADRATURE_H
#define NUMERICS_ODE_QUADRATURE_H

#include "arith/number/certainty.h"

/* Sets parts[i] to the integral from t[i] to t[i + 1], for `count` rising times, which are at least
 * two. Returns the sum of their absolute errors, with no margin. A kink or a jump between samples
 * shows in that estimate, but an oscillation that the samples alias does not. */
struct estimate quadrature_of_samples(double *parts, const double *t, const double *f,
                                      size_t count);

#endif
