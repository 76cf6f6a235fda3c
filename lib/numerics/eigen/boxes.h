/* Eigenvalues of a nearly diagonal matrix Λ + F, with their left eigenvectors. A box can be
 * found where Gershgorin's discs overlap, since the coupling to the others is of second order. */
#ifndef NUMERICS_EIGEN_BOXES_H
#define NUMERICS_EIGEN_BOXES_H

#include "arith/ball/partition.h"

/* Eigenvalues that their own errors may bring together form a group, which is found as a whole. For
 * every F within the bounds, a group that is found has a left invariant subspace with a row y for
 * each member j: y_j = 1, and |y_k| ≤ t[j n + k], which is 0 for the other members. On it the
 * matrix is Λ + F', where row j of |F'| sums to at most reach[j]. The discs of different groups do
 * not meet. */
struct boxes {
    size_t n;
    struct partition groups;
    bool *found;
    struct mag *reach, *t;
};

/* Whether j is found as a single eigenvalue, with its eigenvector. */
static inline bool boxes_isolate(const struct boxes *b, size_t j) {
    return b->found[j] && partition_order(&b->groups, b->groups.part_of[j]) == 1;
}

/* `gaps` has the |λ_j − λ_k| and `f` the bounds on |F|, both of order n and row by row. */
void boxes_init(struct boxes *b, const struct mag *gaps, const struct mag *f, size_t n);
void boxes_clear(struct boxes *b);

#endif
