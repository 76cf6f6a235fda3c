/* The frequencies at which a singular value of a stable loop's response may equal a given level. */
#ifndef CONTROL_RESPONSE_LEVEL_H
#define CONTROL_RESPONSE_LEVEL_H

#include "control/response/axis.h"

/* Each of them is an imaginary eigenvalue iν among these, with ν as in axis.h. That holds for every
 * system within the rounding. The real parts are resolved down to about 2^−bits of the moduli. If
 * the level cannot be told from a singular value at ν = ∞, the list is empty. Clear it even after a
 * failure. */
bool level_init_eigenvalues(struct poles *eigenvalues, const struct loop *loop, mpfr_srcptr level,
                            mpfr_prec_t bits, struct error *err);

#endif
