/* The linear model of a layer, in a stream. */
#ifndef PLANTS_LAYER_MODEL_DESIGN_H
#define PLANTS_LAYER_MODEL_DESIGN_H

#include "plants/layer/model/layer.h"

/* Adds the parameters and the matrices, to `digits`, or if that is 0 to a default. If the layer has
 * no functions, they are chosen. */
bool design_put(struct stream *stream, const struct layer *layer, long digits, struct error *err);

#endif
