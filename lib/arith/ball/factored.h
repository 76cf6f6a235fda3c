/* A matrix that is computed from rounded blocks, with its uncertainty kept in factors.
 *
 * The radii of a product or an inverse forget that many entries move together. So beside the ball
 * there is a list of terms, and the true matrix is
 *
 *     (its value for the blocks as they are written) + Σ Left Δ Right,
 *
 * where each Δ is the error of one block, and Left and Right lie in balls of their own. That is an
 * identity and no linearisation: the radii of Left and Right are the remainder. In other bases W
 * and V the error is then at most Σ |W Left| |Δ| |Right V|, which keeps the cancellation. */
#ifndef ARITH_BALL_FACTORED_H
#define ARITH_BALL_FACTORED_H

#include "arith/ball/ballmat.h"

/* A factor that is {0} stands for the identity. `error` has only radii of the data. */
struct factored_term {
    struct ballmat left, error, right;
};

/* It is safe to clear a struct that was initialised with {0}. */
struct factored {
    struct ballmat ball; /* an enclosure by itself, with wider radii of the data than the terms */
    struct factored_term *terms;
    size_t count; /* 0 if the matrix is exact */

    /* The ball overstates the errors so much that an entry which vanishes within it may still be
     * significant. */
    bool overstated;
};

/* Takes over a block, whose entries have independent errors. */
void factored_init(struct factored *m, struct ballmat *block);
void factored_clear(struct factored *m);
void factored_clear_all(struct factored *const *list); /* ended by NULL */
#define FACTORED_CLEAR(...) factored_clear_all((struct factored *[]){__VA_ARGS__, NULL})

void factored_init_selection(struct factored *part, const struct factored *m, struct selection rows,
                             struct selection cols);

/* m += sign x y */
void factored_addmul(struct factored *m, int sign, const struct factored *x,
                     const struct factored *y);

/* Adds x to the block of m whose first entry is (row, col). */
void factored_add_at(struct factored *m, size_t row, size_t col, const struct factored *x);

/* The closed loop A − BK. It takes over the three blocks. */
void factored_init_loop(struct factored *m, struct ballmat *a, struct ballmat *b,
                        struct ballmat *k);

/* m = e⁻¹m, where `inverse` encloses e⁻¹. */
void factored_solve(struct factored *m, const struct factored *e, const struct ballmat *inverse);

/* The ball of the matrix for the blocks as they are written. */
void ballmat_init_nominal(struct ballmat *nominal, const struct ballmat *from);

/* Adds to `bounds`, a full array, how far the data's errors can move each entry of W m V. Either
 * basis may be NULL, for the identity. */
void factored_add_bounds(struct mag *bounds, const struct ballmat *w, const struct factored *m,
                         const struct ballmat *v);

/* Midpoints like those that a random rounding of the blocks would give. They prove nothing. */
void ballmat_init_drawn(struct ballmat *drawn, const struct factored *m, uint64_t *seed);

#endif
