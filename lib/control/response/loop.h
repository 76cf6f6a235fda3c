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

/* The places of the matrices in the array that loop_load initialises. The plant has no E there, and
 * x0 is a column. An absent C is the identity, and any other absent matrix is zero. */
enum { LOOP_A, LOOP_B, LOOP_K, LOOP_C, LOOP_D, LOOP_X0, LOOP_MATRICES };

void loop_load(struct ballmat *matrices, const struct loop *loop, mpfr_prec_t prec);

/* closed = A − BK, from such an array. */
void loop_init_closed(struct ballmat *closed, const struct ballmat *matrices);

#endif
