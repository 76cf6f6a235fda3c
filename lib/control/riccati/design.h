/* The two steps of an optimal design, from the blocks of a stream to new ones. */
#ifndef CONTROL_RICCATI_DESIGN_H
#define CONTROL_RICCATI_DESIGN_H

#include "control/system/formulation.h"

struct design_request {
    const char *tool; /* which a later message may name as the cure */
    bool filter;
    long digits; /* 0 for the default */

    /* These two are for the solution only. The gain follows what the stream then records. */
    struct formulation formulation;
    long most_digits; /* a cap on the working precision, or 0 */
};

/* Adds P or Sigma, the solver's figures, and the record of the formulation. */
bool design_add_solution(struct stream *stream, const struct design_request *request,
                         struct error *err);

/* Adds K or L. */
bool design_add_gain(struct stream *stream, const struct design_request *request,
                     struct error *err);

#endif
