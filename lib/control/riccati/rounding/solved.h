/* A Riccati equation that has been solved for the numbers as they are written, and the Lyapunov
 * equations of its closed loop. The other files of this folder bound what the rounding of those
 * numbers can do to the solution. */
#ifndef CONTROL_RICCATI_ROUNDING_SOLVED_H
#define CONTROL_RICCATI_ROUNDING_SOLVED_H

#include "control/riccati/solver/newton.h"

struct solved_equation {
    const struct partition *parts;   /* the blocks that were solved one by one */
    const struct partition *coupled; /* the sets between which P is zero, whatever the errors */
    const struct newton_result *blocks;
    const struct ballmat *p; /* their solutions, put together */
    struct mag *diagonal;    /* by state: the scale on which the errors of P_ii are measured */
};

/* Sets `diagonal`, which the caller frees. */
void solved_find_diagonal(struct solved_equation *s);

/* Calls `task` for each block, on several threads unless one block dominates. */
void solved_each_block(const struct solved_equation *s, void (*task)(void *context, size_t k),
                       void *context);

/* The closed loop C of one block, in the scaled states. */
struct block_loop {
    const struct scaled_loop *loop;
    const size_t *members;
    size_t n;
    double bits; /* to which a Lyapunov equation is solved, so that every state gets its digits */
    mpfr_prec_t prec;
};

struct block_loop block_loop_of(const struct solved_equation *s, size_t k);

/* The scale of P_ii for the i-th scaled state. */
struct mag block_loop_scale(const struct block_loop *b, const struct solved_equation *s, size_t i);

/* Takes a quadratic form on the block's states to the scaled ones, or with the sign −1 back. */
void block_loop_rescale(struct ballmat *form, const struct block_loop *b, long sign);

#endif
