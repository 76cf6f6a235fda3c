/* Ball matrices that are sparse but for their errors. In a product such as BK most entries may
 * cancel to within their radii. To store those would make every later product dense, and to forget
 * them would be to claim that they are zero. So they are pruned, and bounded all together by the
 * product of a factor for each row and one for each column. */
#ifndef ARITH_BALL_PRUNED_H
#define ARITH_BALL_PRUNED_H

#include "arith/ball/ballmat.h"

/* Entry (i, j) lies within row[i] · col[j] of the ball in `kept`. Both factors are NULL if nothing
 * was pruned, so any ball matrix m is the pruned matrix {m}. */
struct pruned {
    struct ballmat kept;
    struct radius *row;
    struct mag *col;
};

/* Takes over `from`, and prunes it if that saves much. */
void pruned_init(struct pruned *p, struct ballmat *from);
void pruned_clear(struct pruned *p);

/* c = a b */
void pruned_init_mul(struct pruned *c, const struct pruned *a, const struct pruned *b);

/* a = f a */
void pruned_mul_left(struct pruned *a, const struct pruned *f);

/* e = exp(t a). It fails as ballmat_init_exp does. Clear it either way. */
bool pruned_init_exp(struct pruned *e, const struct pruned *a, mpfr_srcptr t);

/* Puts the bound back into the radii of `kept`, which fills it. */
void pruned_restore(struct pruned *p);

/* A bound on the 2-norm of the distance from the midpoints, for every matrix in the ball. */
struct radius pruned_error_norm(const struct pruned *p);

#endif
