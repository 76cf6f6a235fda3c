/* The exact solution of dy/dt = L y + p(t), where p is a polynomial. L is taken block by block, and
 * the φ-functions of its blocks are kept for the time spans that were used most recently. */
#ifndef NUMERICS_ODE_EXPONENTIAL_FLOW_H
#define NUMERICS_ODE_EXPONENTIAL_FLOW_H

#include "arith/ball/partition.h"

enum {
    FLOW_MOST_TERMS = 9, /* of p */
    FLOW_SPANS = 10,     /* four for each of two step sizes, and two for samples */
};

/* φ_0 … φ_{phi_count − 1} of `span` times each distinct block. */
struct flow_span {
    double span; /* 0 while the slot is empty */
    size_t last_use;
    struct mat phi;
};

struct flow {
    struct partition blocks;
    size_t *first_entry; /* by block: where it begins in `entries`; equal blocks share one place */
    size_t *distinct, distinct_count; /* the first of each set of equal blocks */
    struct mat entries;               /* the distinct blocks of L, one after another */
    size_t active, distinct_active; /* later blocks have held only zeros so far, and are skipped */
    size_t phi_count, uses;
    struct flow_span spans[FLOW_SPANS];
    struct mat operands;
};

/* For rows of up to `length` numbers, which consist of one or more vectors that L acts on. If
 * `linear` is NULL then L = 0. */
void flow_init(struct flow *f, const struct ballmat *linear, size_t length, mpfr_prec_t prec);
void flow_clear(struct flow *f);

/* Over the decoupled blocks of L that begin in its leading `rows`, their number, and the sums of
 * the squares and cubes of their orders. The cost of a flow follows from these. */
struct flow_size {
    double blocks, squares, cubes;
};

struct flow_size flow_size_of(const struct ballmat *linear, size_t rows);

/* Takes note of a change to L. If there was none, the φ-functions are kept. */
void flow_update(struct flow *f, const struct ballmat *linear);

/* Computes the φ-functions for a span ahead of their use. It pays to prepare spans in rising order,
 * since twice a known span costs a fraction of a new one. A known span serves for any within the
 * relative `slack` of it. */
void flow_prepare(struct flow *f, double span, double slack, size_t terms);

/* Advances y by `span`. Row j of `p` is the coefficient of t^j, with t = 0 at the present y. If the
 * exponential overflows, y is left with entries that are not finite. */
void flow_advance(struct mat *y, struct flow *f, const struct mat *p, double span, double slack);

#endif
