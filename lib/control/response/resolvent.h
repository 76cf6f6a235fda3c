/* An approximate inverse R of a complex matrix M, and the solutions that a transfer matrix C M⁻¹ B
 * needs, with bounds on what is left over. Complex matrices are stored as in lu.h. */
#ifndef CONTROL_RESPONSE_RESOLVENT_H
#define CONTROL_RESPONSE_RESOLVENT_H

#include "arith/dense/lu.h"

/* From the cheapest to the surest. */
enum resolvent_method {
    RESOLVENT_FACTORS, /* for a small or sparse M, but its bound on |R| may be loose */
    RESOLVENT_DOUBLES, /* the inverse in double, with refinement, if M is not too ill-conditioned */
    RESOLVENT_FULL,    /* the inverse at the precision of M */
};

struct resolvent {
    struct mat x;           /* about M⁻¹B */
    struct magmat residual; /* |B − Mx| */
    struct magmat y;        /* |CR| */
    struct magmat defect;   /* |I − RM|, or empty if that is zero */
    struct magmat inverse;  /* |R|, or empty if R is held as factors */
    struct lu lu;
};

/* The bounds hold for matrices near M, and `error` gains a bound on how
 * near. False if M is singular as far as the method can tell. Clear it either way. */
bool resolvent_init(struct resolvent *r, struct magmat *error, enum resolvent_method method,
                    const struct mat *m, const struct mat *b, const struct mat *c);
void resolvent_clear(struct resolvent *r);

/* Replaces v by a bound on |R| v. */
void resolvent_bound(struct magmat *v, const struct resolvent *r);

/* c = a b, for complex matrices, in the arithmetic of a. */
void complex_init_mul(struct mat *c, const struct mat *a, const struct mat *b);

#endif
