/* The pair (A, B) at some precision, split into systems that can be studied one by one. */
#ifndef SYSTEM_SUBSYSTEMS_H
#define SYSTEM_SUBSYSTEMS_H

#include "ball/partition.h"
#include "system/system.h"

struct subsystems {
    struct ballmat a, b;
    struct partition parts;
};

static inline bool system_plant_is_exact(const struct linear_system *p) {
    return p->a.digits == 0 && p->b.digits == 0;
}

/* Exact states are coupled by any entry of A and any shared input. Rounded ones are coupled only
 * where A and BBᵀ stand out of their rounding. Clear it even after a failure. */
bool subsystems_init(struct subsystems *pair, const struct linear_system *p, mpfr_prec_t prec,
                     struct error *err);
void subsystems_clear(struct subsystems *pair);

/* Block k of A, and its rows of B without the inputs that they do not use. */
void subsystems_init_part(struct ballmat *a, struct ballmat *b, const struct subsystems *pair,
                          size_t k);

/* Block k of A and of BBᵀ. */
void subsystems_init_dense_part(struct mat *a, struct mat *gram, const struct subsystems *pair,
                                size_t k);

#endif
