/* The displaced layer from which a run starts. Its whole stream function is Ψ(y − η(x)(1 − s²)²),
 * where η is the amplitude times the mean of cos nx over the chosen wavenumbers. */
#ifndef PLANTS_LAYER_FLOW_START_H
#define PLANTS_LAYER_FLOW_START_H

#include "plants/layer/flow/base_flow.h"
#include "plants/layer/flow/mesh.h"

/* Beyond this share of b, the displacement would reach through a wall. */
static const double MOST_AMPLITUDE_SHARE = 27.0 / 32;

struct displacement {
    double amplitude;
    const bool *chosen; /* by wavenumber */
    size_t highest;     /* of those */
};

/* Sets the coordinates, for waves up to `highest` at least. If `linear`, only the part of first
 * order in η is taken. */
void start_displaced(double *coordinates, const struct channel *c, const struct mesh *g,
                     const struct base_flow *base, const struct displacement *eta, bool linear);

#endif
