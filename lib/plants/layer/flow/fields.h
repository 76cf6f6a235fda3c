/* The stream function, the velocity and the vorticity of a perturbation on a rectangular grid. */
#ifndef PLANTS_LAYER_FLOW_FIELDS_H
#define PLANTS_LAYER_FLOW_FIELDS_H

#include "arith/dense/mat.h"
#include "plants/layer/flow/channel.h"

/* The vorticity is ∂v/∂x − ∂u/∂y. The mean of the stream function is 0 at y = 0. */
enum field { FIELD_PSI, FIELD_U, FIELD_V, FIELD_VORTICITY, FIELDS };

struct field_grid {
    struct resolution resolution;
    struct mat across[DERIVATIVES]; /* of the basis, with a row for each y */
    struct mat along;               /* with a row for each column of a field */
    struct mat middle;              /* the basis at y = 0 */
};

/* At x = 2πj/columns for j < columns, and at y = b s for the s in a row. */
void field_grid_init(struct field_grid *g, struct resolution r, double b, size_t columns,
                     const struct mat *s);
void field_grid_clear(struct field_grid *g);

/* Initialises a matrix with a row for each y, from coefficients. Any thread may call it. */
void field_init_values(struct mat *values, const struct field_grid *g, const struct mat *a,
                       enum field field);

#endif
