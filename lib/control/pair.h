/* The pair (A, B) at some precision, split into systems that can be studied one by one. */
#ifndef CONTROL_PAIR_H
#define CONTROL_PAIR_H

#include "control/problem.h"
#include "linalg/partition.h"

struct pair {
    struct sparse a, b;
    struct partition parts;
};

static inline bool pair_is_exact(const struct problem *p) {
    return p->a.digits == 0 && p->b.digits == 0;
}

/* Exact states are coupled by any entry of A and any shared input. Rounded ones are coupled only
 * where A and BBᵀ stand out of their rounding. Clear it even after a failure. */
bool pair_init(struct pair *pair, const struct problem *p, mpfr_prec_t prec, struct error *err);
void pair_clear(struct pair *pair);

/* Block k of A, and its rows of B without the inputs that they do not use. */
void pair_init_part(struct sparse *a, struct sparse *b, const struct pair *pair, size_t k);

/* Block k of A and of BBᵀ. */
void pair_init_dense_part(struct mat *a, struct mat *gram, const struct pair *pair, size_t k);

#endif
