/* The one place that lists the physics of the sheet. */
#include "plants/sheet/physics/registry.h"

#include "arith/number/number.h"

#include <string.h>

extern const struct physics_ops PHYSICS_BLOB, PHYSICS_TENSION;

const struct physics_ops *const PHYSICS_REGISTRY[] = {&PHYSICS_BLOB, &PHYSICS_TENSION, NULL};

_Static_assert(sizeof PHYSICS_REGISTRY <= sizeof(void *[MOST_PHYSICS]), "raise MOST_PHYSICS");

const char **physics_parameter(struct physics_parameters *parameters, const char *name) {
    for (size_t k = 0; PHYSICS_REGISTRY[k]; k++)
        if (strcmp(PHYSICS_REGISTRY[k]->name, name) == 0)
            return &parameters->words[k];
    return NULL;
}

bool physics_select(struct physics *physics, const struct physics_parameters *parameters,
                    struct error *err) {
    *physics = (struct physics){.count = 1, .terms = {{&PHYSICS_SHARP, NULL}}};
    for (size_t k = 0; PHYSICS_REGISTRY[k]; k++) {
        const char *word = parameters->words[k];
        if (!word || number_parts(word).digits == 0)
            continue;
        const struct physics_ops *ops = PHYSICS_REGISTRY[k];
        if (ops->self_induction && physics->terms[0].parameter)
            return FAIL_INPUT(err,
                              "%s and %s cannot both be nonzero: each replaces the sharp sheet",
                              physics_self_induction(physics)->name, ops->name);
        physics->terms[ops->self_induction ? 0 : physics->count++] =
            (struct physics_term){ops, word};
    }
    return true;
}
