/* Runs a flow at ever finer resolutions, until its energies have the digits that are wanted. */
#ifndef PLANTS_LAYER_FLOW_REFINE_H
#define PLANTS_LAYER_FLOW_REFINE_H

#include "plants/layer/flow/pass.h"

enum { USUAL_FLOW_DIGITS = 4, MOST_FLOW_DIGITS = 8 };

struct refinement {
    long digits;
    struct resolution fixed; /* 0 for what is to be chosen */

    /* The start, unless it is the displaced layer. If it has an error, the second is as far from it
     * as the truth may be. Each is empty otherwise. */
    struct portable_state from, nearby;
};

struct flow_result {
    struct flow_pass *pass; /* the finest. Its run is cut off where no digit is left. */
    struct mat errors;      /* estimated, by sample: see pass.h */
    struct portable_state last, nearby;
};

/* Clear the result even after a failure. */
bool flow_refine(struct flow_result *result, const struct flow_task *task,
                 const struct refinement *goal, struct error *err);
void flow_result_clear(struct flow_result *result);

#endif
