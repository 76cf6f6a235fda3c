/* The complex transfer matrix G = C(zE − A)⁻¹B + D at any point z, with a proved error. */
#ifndef CONTROL_RESPONSE_TRANSFER_H
#define CONTROL_RESPONSE_TRANSFER_H

#include "arith/ball/pruned.h"
#include "base/error.h"
#include "control/response/pencil.h"

/* E may be singular. An interconnection of uncertain matrices is best given with its signals as
 * further unknowns, so that each matrix stands as it was read: see pencil.h. */
struct descriptor {
    struct pruned a;
    struct ballmat e, b, c, d;

    /* Empty, or a column whose radii bound the 2-norms of further errors in the rows of B. */
    struct ballmat slack;
};

void descriptor_clear(struct descriptor *system);

/* A system that has been split into its decoupled blocks. */
struct transfer {
    size_t outputs, inputs, count;
    struct transfer_block *blocks;
    struct ballmat start; /* D, with a place for each entry that a block adds to */
};

/* It fails if a block is too large for the memory. Clear it either way. */
bool transfer_init(struct transfer *t, const struct descriptor *system, struct error *err);
void transfer_clear(struct transfer *t);

struct transfer_value {
    /* The two have their entries in the same places. The errors of `real` bound the moduli of the
     * complex errors, so they hold for `imaginary` too, whose own radii are not set. */
    struct pruned real;
    struct ballmat imaginary;
    struct radius slack; /* the 2-norm of a further error, if the system has a slack */
};

/* The value has a meaning only if the result is REGULAR. Clear it either way. Threads may evaluate
 * one system at different points. */
enum regularity transfer_init_value(struct transfer_value *g, const struct transfer *t,
                                    const struct complex_point *point);
void transfer_value_clear(struct transfer_value *g);

#endif
