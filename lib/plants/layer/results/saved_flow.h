/* A flow's run in a stream: the blocks of vs-flow(1). */
#ifndef PLANTS_LAYER_RESULTS_SAVED_FLOW_H
#define PLANTS_LAYER_RESULTS_SAVED_FLOW_H

#include "plants/layer/flow/refine.h"

/* Adds the run in place of any earlier one. `plant` is the stream that the layer was read from. */
bool flow_put(struct stream *stream, const struct stream *plant, struct flow_result *result,
              long digits, struct error *err);

/* Whether the run in the stream is a flow's, or if it has none, whether the model is a layer's. */
bool stream_has_flow(const struct stream *stream);

/* All in double. */
struct saved_flow {
    struct resolution resolution;
    struct layer layer; /* only its profile and its distance */
    long digits;        /* that were asked for */
    struct mat t, x, errors;
    struct mat control; /* the terms of the balance, and the intensities, as in a pass's summary */
};

/* Clear it even after a failure. */
bool saved_flow_read(struct saved_flow *run, const struct stream *stream, struct error *err);
void saved_flow_clear(struct saved_flow *run);

/* All but the samples in `x` and `control`. */
bool saved_flow_read_outline(struct saved_flow *run, const struct stream *stream,
                             struct error *err);

/* Initialises a block, which must have this shape, in double. */
bool stream_get_doubles(struct mat *m, const struct stream *stream, const char *name, size_t rows,
                        size_t cols, const char *reason, struct error *err);

/* The label that a relative error supports, up to `wanted` digits. False if it supports none; the
 * label then has one. */
bool flow_label(struct digits *label, const char *tool, long wanted, double error);

/* The largest ratio of column `kind` of the errors to the largest entry in that row of `values`. */
double flow_error_by_rows(const struct mat *errors, size_t kind, const struct mat *values);

#endif
