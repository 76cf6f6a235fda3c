/* The poles of a loop as a block of a stream, with all that must be said about them. */
#ifndef CONTROL_ANALYSIS_LOOP_POLES_H
#define CONTROL_ANALYSIS_LOOP_POLES_H

#include "control/analysis/loop.h"
#include "control/analysis/poles_put.h"

struct poles_request {
    long digits;                      /* those asked for, or 0 */
    enum unresolved_poles unresolved; /* in continuous time */
    bool warned_of_doubles;           /* is set by the first loop that gives this warning */
};

bool loop_poles_put(struct stream *stream, const char *name, const struct system_loop *loop,
                    struct poles_request *request, struct error *err);

#endif
