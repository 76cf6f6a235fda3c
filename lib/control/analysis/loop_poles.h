/* The poles of a loop as blocks of a stream, with all that must be said about them. */
#ifndef CONTROL_ANALYSIS_LOOP_POLES_H
#define CONTROL_ANALYSIS_LOOP_POLES_H

#include "control/system/loop.h"

struct poles_request {
    long digits; /* those asked for, or 0 */
    bool filter; /* the estimator's poles are wanted too */
};

/* Adds poles_open, for the plant; poles_closed, for the whole loop, if there is a gain; and
 * poles_filter. `stream` is the design of the source. */
bool loop_poles_put(struct stream *stream, const struct loop_source *source,
                    struct poles_request request, struct error *err);

#endif
