/* What vs-energy derives from a flow's run. */
#ifndef PLANTS_LAYER_RESULTS_TABLES_H
#define PLANTS_LAYER_RESULTS_TABLES_H

#include "plants/layer/results/saved_flow.h"

struct flow_request {
    bool spectrum, intensities, budget, vorticity, flow;
    bool perturbation; /* the fields are without the base flow */
    bool force;        /* a table is written even if it has no right digit */
    const char *times; /* of the fields, as in time_list.h; NULL for all */
    long points;       /* of the fields along x; 0 to choose them */
    long digits;       /* 0 for those of the run */
};

/* Adds `energy`, and whatever else is asked for. */
bool flow_tables_put(struct stream *stream, const struct flow_request *request, struct error *err);

#endif
