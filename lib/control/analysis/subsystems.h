/* The pair (A, B) at some precision, split into systems that can be studied one by one. */
#ifndef CONTROL_ANALYSIS_SUBSYSTEMS_H
#define CONTROL_ANALYSIS_SUBSYSTEMS_H

#include "arith/ball/partition.h"
#include "control/system/system.h"

struct subsystems {
    struct ballmat a, b;
    struct partition parts;
};

static inline bool system_plant_is_exact(const struct linear_system *p) {
    return p->a.digits == 0 && p->b.digits == 0 && p->e.digits == 0;
}

/* States are coupled by any entry of A. An exact B couples those that share an input, and a rounded
 * one only those for which BBᵀ stands out of its rounding. Clear it even after a failure. */
bool subsystems_init(struct subsystems *pair, const struct linear_system *p, mpfr_prec_t prec,
                     struct error *err);
void subsystems_clear(struct subsystems *pair);

/* Fails if the largest part is too large for the memory. */
bool subsystems_fit(const struct partition *parts, mpfr_prec_t prec, struct error *err);

/* Keeps together the real and the imaginary part of each state, if the system is complex. */
void subsystems_join_parts_of_states(struct partition *parts, const struct linear_system *p);

void subsystems_join_shared_inputs(struct partition *parts, const struct ballmat *b);

/* Block k of A and of BBᵀ. */
void subsystems_init_dense_part(struct mat *a, struct mat *gram, const struct subsystems *pair,
                                size_t k);

#endif
