/* The base flow in double precision, from the series of profile.h. */
#ifndef PLANTS_LAYER_FLOW_BASE_FLOW_H
#define PLANTS_LAYER_FLOW_BASE_FLOW_H

#include "arith/dense/mat.h"
#include "plants/layer/model/layer.h"

/* Chebyshev series in s = y/b, as rows of doubles. */
struct base_flow {
    double b;
    struct mat stream_function, velocity, shear; /* Ψ with Ψ(0) = 0, U = Ψ′ and U′ */
};

/* Clear it even after a failure. */
bool base_flow_init(struct base_flow *base, const struct layer *layer, struct error *err);
void base_flow_clear(struct base_flow *base);

double chebyshev_value(const struct mat *series, double s);

/* For each k < count, replaces d[k] by f(s + d) − f(s) − d f′(s), without cancellation. */
void chebyshev_remainders(double *d, size_t count, const struct mat *series, double s);

#endif
