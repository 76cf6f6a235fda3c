/* How far the poles of the viscous design are from those of the Orr-Sommerfeld equation. The poles
 * that are watched are those that grow, and the rightmost of all. An error is relative to the real
 * part, or to a hundredth of the modulus if that is more. */
#ifndef PLANTS_LAYER_MODEL_CONVERGENCE_H
#define PLANTS_LAYER_MODEL_CONVERGENCE_H

#include "arith/dense/mat.h"
#include "arith/number/certainty.h"
#include "plants/layer/model/layer.h"

/* The digits of the poles for which the functions are chosen. */
enum { CONVERGED_DIGITS = 6 };

struct convergence {
    size_t functions;
    struct estimate error; /* infinite if more functions do not converge either */
    size_t next_growing;   /* N + 1 if that wave grows too, or else 0 */
};

/* Chooses the functions, unless the layer has them. `series` is the profile's. It fails if no
 * number within the limit is enough. */
bool convergence_find(struct convergence *c, const struct layer *layer, const struct mat *series,
                      struct error *err);

#endif
