/* Sums, products and inverses of ball matrices, carrying their radii along. A
 * result has the precision of the first operand. */
#ifndef ARITH_BALL_ALGEBRA_H
#define ARITH_BALL_ALGEBRA_H

#include "arith/ball/ballmat.h"

/* c = a + sign b */
void ballmat_init_add(struct ballmat *c, const struct ballmat *a, int sign,
                      const struct ballmat *b);

/* a += sign b */
void ballmat_add(struct ballmat *a, int sign, const struct ballmat *b);

/* The absolute values of the entries of `a`. */
void ballmat_init_abs(struct ballmat *c, const struct ballmat *a);

/* a *= factor, for a factor that is right to its last place. */
void ballmat_scale(struct ballmat *a, mpfr_srcptr factor);

/* The same for a smaller b, whose first entry goes to (row, col). */
void ballmat_add_at(struct ballmat *a, size_t row, size_t col, int sign, const struct ballmat *b);

/* c = a b. Operands that are mostly full take the dense product. */
void ballmat_init_mul(struct ballmat *c, const struct ballmat *a, const struct ballmat *b);

/* The same with less work, for a product that is known to be symmetric. */
void ballmat_init_symmetric_mul(struct ballmat *c, const struct ballmat *a,
                                const struct ballmat *b);

/* a += sign b c */
void ballmat_addmul(struct ballmat *a, int sign, const struct ballmat *b, const struct ballmat *c);

/* a += sign bᵀc */
void ballmat_addmul_transposed(struct ballmat *a, int sign, const struct ballmat *b,
                               const struct ballmat *c);

/* a = f a,  a = a f  and  a = aᵀ */
void ballmat_mul_left(struct ballmat *a, const struct ballmat *f);
void ballmat_mul_right(struct ballmat *a, const struct ballmat *f);
void ballmat_transpose(struct ballmat *a);

/* w = fᵀwf */
void ballmat_congruence(struct ballmat *w, const struct ballmat *f);

/* a = (a + aᵀ)/2 */
void ballmat_symmetrise(struct ballmat *a);

/* Takes the midpoints as exact. */
void ballmat_drop_radii(struct ballmat *a);

/* Changes the precision of `a`, and widens its radii by the rounding. */
void ballmat_round(struct ballmat *a, mpfr_prec_t prec);

enum inversion {
    INVERTED,
    SINGULAR_AT_PRECISION, /* more precision may tell otherwise */
    SINGULAR_WITHIN_DATA,  /* it cannot; the ball may or may not hold a singular matrix */
};

/* Encloses the inverse of every matrix in the ball, block by block. `inverse` is left empty unless
 * the result is INVERTED. */
enum inversion ballmat_init_inverse(struct ballmat *inverse, const struct ballmat *a);

/* True only if a singular matrix is found within the radii of the data. */
bool ballmat_holds_singular(const struct ballmat *a);

#endif
