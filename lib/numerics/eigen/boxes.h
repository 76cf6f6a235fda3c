/* Single eigenvalues of a nearly diagonal matrix Λ + F, with their left eigenvectors. A box can be
 * found where Gershgorin's discs overlap, since the coupling to the others is of second order. */
#ifndef NUMERICS_EIGEN_BOXES_H
#define NUMERICS_EIGEN_BOXES_H

#include "arith/number/mag.h"

/* If found[j], then for every F within the bounds there is an eigenvalue within reach[j] of λ_j,
 * with a left eigenvector y that has y_j = 1 and |y_k| ≤ t[j n + k]. These eigenvalues are
 * distinct. */
struct boxes {
    size_t n;
    bool *found;
    struct mag *reach, *t;
};

/* `gaps` has the |λ_j − λ_k| and `f` the bounds on |F|, both of order n and row by row. */
void boxes_init(struct boxes *b, const struct mag *gaps, const struct mag *f, size_t n);
void boxes_clear(struct boxes *b);

#endif
