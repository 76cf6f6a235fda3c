/* The list of the physics that have a parameter, and the choice among them. */
#ifndef PLANTS_SHEET_PHYSICS_REGISTRY_H
#define PLANTS_SHEET_PHYSICS_REGISTRY_H

#include "base/error.h"
#include "plants/sheet/physics/physics.h"

/* It ends with NULL. */
extern const struct physics_ops *const PHYSICS_REGISTRY[];

/* The parameter of each physics of the registry, as a decimal word. NULL stands for 0. */
struct physics_parameters {
    const char *words[MOST_PHYSICS];
};

/* Where the parameter of the physics with this name is kept, or NULL if there is no such physics.
 */
const char **physics_parameter(struct physics_parameters *parameters, const char *name);

/* Selects the terms whose parameters are not zero. Fails if two are laws of self-induction. */
bool physics_select(struct physics *physics, const struct physics_parameters *parameters,
                    struct error *err);

#endif
