/* The singular values of an optimal loop's frequency response, from the blocks of its equation.
 *
 * The errors of an optimal gain come from those of the plant and the weights, and in the response
 * they largely cancel. A label on the gain cannot tell that. */
#ifndef CONTROL_RESPONSE_OPTIMAL_H
#define CONTROL_RESPONSE_OPTIMAL_H

#include "control/response/singular.h"
#include "control/response/transfer.h"
#include "control/system/loop.h"

/* Reads the plant with its weights, and returns whether the method applies. It needs a continuous
 * design on rounded data whose gain is current, an R that is a multiple of the identity, and few
 * outputs: no more than the inputs, unless there is only one input. Clear it either way. */
bool optimal_response_read(struct linear_system *design, const struct loop *loop,
                           const struct stream *stream);

/* The system whose transfer matrix is GR⁻¹G*, up to its sign, where G is that of the loop. */
struct optimal_response {
    struct descriptor system;
    struct ballmat weight; /* one entry, whose ball holds all the eigenvalues of R */
};

/* From the matrices of loop_load. */
void optimal_response_init(struct optimal_response *o, const struct linear_system *design,
                           const struct ballmat *matrices);
void optimal_response_clear(struct optimal_response *o);

/* `s` is a singular value of G for the gain as it is written, and `square` is the same one of
 * GR⁻¹G*. This gives `s` the radius that reaches all the optimal loops, if that is smaller. */
void optimal_response_tighten(const struct singular_value *s, const struct singular_value *square,
                              const struct optimal_response *o);

#endif
