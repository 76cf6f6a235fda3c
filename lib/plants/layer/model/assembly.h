/* Joins the complex waves of a design to its slots and sensors, in real matrices. The states go by
 * wave, and each real part is followed by its imaginary part. */
#ifndef PLANTS_LAYER_MODEL_ASSEMBLY_H
#define PLANTS_LAYER_MODEL_ASSEMBLY_H

#include "arith/ball/claim.h"
#include "plants/layer/model/wave.h"

/* Adds actuators, A, B, Q and R, and with sensors also sensors, H, W and V. */
void assembly_put(struct stream *stream, const struct layer *layer, const struct wave *waves,
                  struct digits digits);

#endif
