/* What the user asks of vs-response. {0} stands for the defaults. */
#ifndef CONTROL_RESPONSE_REQUEST_H
#define CONTROL_RESPONSE_REQUEST_H

#include "control/system/loop.h"

enum growth_norm { NORM_OF_STATES, NORM_OF_Q };

struct response_request {
    const struct loop_source *source;
    long digits;
    long samples;       /* the rows after the first */
    long input, output; /* counted from 1 */
    const char *time;   /* a word */
    bool step, impulse; /* start from rest with this r, instead of from x0 with r = 0 */
    enum growth_norm norm;
    bool worst_start;
    bool negative_frequencies;
};

/* Reads the loop, and checks that it has the input and the output that were chosen. Clear it even
 * after a failure. */
bool request_read_loop(struct loop *loop, const struct response_request *request, unsigned parts,
                       struct error *err);

/* The real numbers that each signal of the loop takes. */
static inline size_t loop_width(const struct loop *loop) {
    return system_is_complex(&loop->system) ? 2 : 1;
}

/* These two count a complex signal once. */
static inline size_t loop_inputs(const struct loop *loop) {
    return loop->layout.commands / loop_width(loop);
}

static inline size_t loop_outputs(const struct loop *loop) {
    return (loop->c.rows ? loop->c.rows : loop->layout.plant_states) / loop_width(loop);
}

#endif
