/* The loop whose responses are computed: a plant with the feedback u = r − Kx and the outputs
 * y = Cx + Du. Without a K the loop is open. */
#ifndef CONTROL_RESPONSE_LOOP_H
#define CONTROL_RESPONSE_LOOP_H

#include "control/system/system.h"

enum loop_parts {
    LOOP_INPUTS = 1,   /* B, which is otherwise read only if there is a K */
    LOOP_OUTPUTS = 2,  /* C or else H, and D; without them the outputs are the states */
    LOOP_INITIAL = 4,  /* x0 */
    LOOP_DISCRETE = 8, /* A and B are discrete, whatever the stream records */
};

struct loop {
    struct formulation formulation; /* of the design */
    struct linear_system plant;     /* as it is given, even if the design is sampled */
    struct decimals k, c, d, x0;    /* empty if they are absent or were not asked for */
};

/* Clear it even after a failure. */
bool loop_read(struct loop *loop, const struct stream *stream, unsigned parts, struct error *err);
void loop_clear(struct loop *loop);

struct input_digits loop_input_digits(const struct loop *loop);

/* The places of the matrices in the array that loop_load initialises. They are as they were read,
 * but x0 is a column. An absent E or C is the identity, and any other absent matrix is zero. */
enum { LOOP_E, LOOP_A, LOOP_B, LOOP_K, LOOP_C, LOOP_D, LOOP_X0, LOOP_MATRICES };

void loop_load(struct ballmat *matrices, const struct loop *loop, mpfr_prec_t prec);

/* E⁻¹A and E⁻¹B, from such an array. */
void loop_init_standard(struct ballmat *a, struct ballmat *b, const struct loop *loop,
                        const struct ballmat *matrices);

/* The plant of a sampled loop from one instant to the next. False, leaving both empty, on overflow.
 */
bool loop_init_sampled(struct ballmat *a, struct ballmat *b, const struct loop *loop,
                       const struct ballmat *matrices);

#endif
