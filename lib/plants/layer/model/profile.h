/* The base flow U, as the Chebyshev series in s = y/b that interpolates its expression. Everything
 * else is computed from the series. Terms below the working precision are exact zeros, so that a
 * polynomial stays one, and so does an even or an odd function. */
#ifndef PLANTS_LAYER_MODEL_PROFILE_H
#define PLANTS_LAYER_MODEL_PROFILE_H

#include "arith/dense/mat.h"
#include "plants/layer/model/layer.h"

/* Initialises a row of coefficients, each right to about `bits` of the largest, in MPFR. Fails if
 * the expression is wrong, or is not finite and smooth across the channel. */
bool profile_init_series(struct mat *series, const struct layer *layer, mpfr_prec_t bits,
                         struct error *err);

/* The number of terms up to the last that exceeds this share of the largest. */
size_t profile_terms(const struct mat *series, struct mag share);

/* Initialises the matrix of ∫ U Pⱼ Pₖ ds for j, k < order, in the precision of the series. */
void profile_init_products(struct mat *products, const struct mat *series, size_t order);

#endif
