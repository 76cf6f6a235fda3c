/* The responses of a loop in time. They come from its propagator, so there is no error of a time
 * step. Each function adds one block to the stream. */
#ifndef CONTROL_RESPONSE_TRANSIENT_H
#define CONTROL_RESPONSE_TRANSIENT_H

#include "io/stream/stream.h"

struct transient_options {
    const char *time; /* a word, or NULL for the default */
    long samples;     /* after t = 0, or 0 for the default */
    long digits;      /* that the user asked for, or 0 */
    bool discrete;    /* take A and B as discrete, whatever the stream records */
    bool step;        /* start from rest with r = 1, instead of from x0 with r = 0 */
    long input;       /* the one that gets the step, counted from 1, or 0 for all */
};

/* `response`: t, the states and the inputs. */
bool transient_put_response(struct stream *stream, const struct transient_options *options,
                            struct error *err);

/* `growth`: t and the squared 2-norm of the propagator. */
bool transient_put_growth(struct stream *stream, const struct transient_options *options,
                          struct error *err);

#endif
