/* The decoupled blocks of a problem: indices fall into parts that no nonzero entry connects. */
#ifndef ARITH_BALL_PARTITION_H
#define ARITH_BALL_PARTITION_H

#include "arith/ball/ballmat.h"

struct partition {
    size_t size, count; /* of indices, and of parts */
    size_t *part_of;    /* by index; before partition_finish, a link towards the part's root */
    size_t *local;      /* by index: its place in its part */
    size_t *start;      /* part k has member[start[k]] … member[start[k + 1] − 1], rising */
    size_t *member;
};

/* To build one: init, join, and finish. */
void partition_init(struct partition *p, size_t size);
void partition_join(struct partition *p, size_t i, size_t j);

/* The first joins by the midpoints that are not zero. The second also joins by the entries that
 * have only a radius, so its parts are apart for every matrix in the ball. */
void partition_join_entries(struct partition *p, const struct ballmat *square);
void partition_join_stored(struct partition *p, const struct ballmat *square);

/* Joins the indices that reach each other through stored entries: the strongly connected
 * components. */
void partition_join_cycles(struct partition *p, const struct ballmat *square);
void partition_finish(struct partition *p);
void partition_clear(struct partition *p);

static inline size_t partition_order(const struct partition *p, size_t part) {
    return p->start[part + 1] - p->start[part];
}

static inline const size_t *partition_members(const struct partition *p, size_t part) {
    return p->member + p->start[part];
}

static inline struct selection partition_selection(const struct partition *p, size_t part) {
    return (struct selection){partition_members(p, part), partition_order(p, part)};
}

size_t partition_largest(const struct partition *p);

/* One diagonal block of a square matrix, and the matrix made of all of them. */
void ballmat_init_part(struct ballmat *block, const struct ballmat *from, const struct partition *p,
                       size_t part);
void ballmat_init_from_parts(struct ballmat *s, const struct ballmat *blocks,
                             const struct partition *p, mpfr_prec_t prec);

#endif
