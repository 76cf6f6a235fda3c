/* The frequencies at which the loop of one input may cross the real axis or the unit circle.
 *
 * Let T be the response of the closed loop from what is added to that input of the plant, to the
 * command for it. With a factor k in the input, the loop has a pole where k = 1 + 1/T. */
#ifndef CONTROL_RESPONSE_CROSSINGS_H
#define CONTROL_RESPONSE_CROSSINGS_H

#include "control/response/axis.h"

enum crossing_kind {
    REAL_FACTOR, /* k is real; it also is at ν = 0 and ν = ∞, which are not listed */
    UNIT_FACTOR, /* |k| = 1 */
};

/* Every crossing at s = iν, with ν as in axis.h, has −ν² among these eigenvalues, and every one of
 * them that is real and negative is a crossing. Clear them even after a failure. */
bool crossings_init(struct poles *squares, const struct loop *loop, size_t input,
                    enum crossing_kind kind, mpfr_prec_t bits, struct error *err);

#endif
