/* A list of eigenvalues, each with a disc that holds it. */
#ifndef NUMERICS_EIGEN_POLES_H
#define NUMERICS_EIGEN_POLES_H

#include "arith/ball/partition.h"
#include "arith/number/certainty.h"
#include "base/text.h"

struct pole {
    struct radius radius;
    /* How far the pole moves, at most, per relative change of the entries. It is read off the
     * effect of our own roundings, and serves only to choose what to examine. */
    struct estimate sensitivity;
    /* Proved: the real part is zero, and the imaginary part is zero. A part of the value can also
     * be 0 without such a proof, when it vanishes within the radius. */
    bool imaginary, real;
};

/* It is safe to clear a struct that was initialised with {0}. */
struct poles {
    struct mat values; /* Re and Im */
    struct pole *bounds;
};

void poles_clear(struct poles *poles);

static inline size_t poles_count(const struct poles *poles) {
    return poles->values.rows;
}

static inline struct mag pole_error(const struct poles *poles, size_t k) {
    return radius_total(poles->bounds[k].radius);
}

/* Room for `count` poles, to be filled by poles_copy. */
void poles_init_blank(struct poles *poles, size_t count, mpfr_prec_t prec);
void poles_copy(struct poles *to, size_t i, const struct poles *from, size_t j);

/* The precision becomes the higher of the two. */
void poles_append(struct poles *poles, const struct poles *more);

/* Of rows of Re and Im. */
void eigenvalues_conjugate(struct mat *values);

/* The least stable first: rightmost, or in discrete time largest. Values that agree to `bits` count
 * as equal. */
void poles_sort(struct poles *poles, bool discrete, mpfr_prec_t bits);

/* The error of pole k relative to its modulus. In discrete time zero is an ordinary pole, and one
 * that cannot be told from it is measured against the unit circle. */
struct mag pole_relative_error(const struct poles *poles, size_t k, bool discrete);
struct mag poles_worst_error(const struct poles *poles, bool discrete);

/* Whether the discs of two poles meet. */
bool poles_overlap(const struct poles *a, size_t i, const struct poles *b, size_t j);

/* Whether the mirror image of pole i in the imaginary axis meets pole j. */
bool poles_mirror_overlap(const struct poles *poles, size_t i, size_t j);

/* The sets of poles whose discs are connected. */
void poles_clusters(struct partition *clusters, const struct poles *poles);

/* Pole k as it is named in a message, such as -1+2i. The caller clears the text. */
struct text pole_text(const struct poles *poles, size_t k);

#endif
