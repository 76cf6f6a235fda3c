/* The terms of the equations that advection contributes, by the base flow and by the perturbation.
 */
#ifndef PLANTS_LAYER_FLOW_ADVECTION_H
#define PLANTS_LAYER_FLOW_ADVECTION_H

#include "plants/layer/flow/base_flow.h"
#include "plants/layer/flow/mesh.h"

struct advection {
    const struct channel *channel;
    const struct mesh *mesh;
    bool linear;
    struct node *nodes;
    struct mat stresses[PARITIES]; /* by node: the waves of uv, and then those of v² − u² */
    double *moments;               /* the same by Legendre polynomial */
    struct row_sum *sums;          /* by function, the moments that make up its load */
    double *blocks;                /* workspace */
    double complex *lines;
    double *a;   /* of the present evaluation */
    size_t step; /* all its waves are multiples of this, which is 0 if it has none */
};

void advection_init(struct advection *v, const struct channel *c, const struct mesh *g,
                    const struct base_flow *base, bool linear);
void advection_clear(struct advection *v);

/* Sets `load` to the terms tested with each function, f₀ and f₁ included, for the coefficients a.
 * Returns the rate at which the base flow feeds the perturbation, −∬U′uv. */
double advection_load(double *load, struct advection *v, double *a);

/* The kinetic energy that leaves through the walls in unit time, ½∫(w₊³ − w₋³) dx. */
double advection_outflow(struct advection *v, const double *a);

#endif
