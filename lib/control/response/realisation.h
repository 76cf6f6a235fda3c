/* A loop as a descriptor system from r to y, and the points at which its frequencies lie. */
#ifndef CONTROL_RESPONSE_REALISATION_H
#define CONTROL_RESPONSE_REALISATION_H

#include "control/response/transfer.h"
#include "control/system/loop.h"

/* From the matrices of loop_load. With `any_rotation` the inputs may be rotated, which keeps the
 * singular values of the transfer matrix but not its entries. False, with nothing to clear, if the
 * sampling overflows. */
bool realisation_init(struct descriptor *system, const struct loop *loop,
                      const struct ballmat *matrices, bool any_rotation, struct error *err);

/* Sets the two numbers from `z` on to iω, or to exp(iωh) for a loop that steps. `omega` is a word.
 */
struct complex_point realisation_point(mpfr_ptr z, const struct loop *loop, const char *omega);

#endif
