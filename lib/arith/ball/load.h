/* From decimal text to numbers, at the precision that a computation has come to. */
#ifndef ARITH_BALL_LOAD_H
#define ARITH_BALL_LOAD_H

#include "arith/ball/ballmat.h"
#include "arith/number/decimals.h"

void ballmat_init_decimals(struct ballmat *s, const struct decimals *from, mpfr_prec_t prec);
void ballmat_init_rational(struct ballmat *s, const struct ratmat *from, mpfr_prec_t prec);
void mat_init_decimals(struct mat *a, const struct decimals *from, mpfr_prec_t prec); /* MPFR */

/* If the matrix looks like doubles, labels it as right to the last bits of each entry, and returns
 * true. */
bool decimals_take_as_doubles(struct decimals *d);

/* The most indices that the entries of these square matrices connect. Some may be empty. */
size_t decimals_largest_block(const struct decimals *const *matrices, size_t count, size_t order);

/* The local scale of each stored entry. The caller frees the array. */
struct mag *ballmat_local_scales(const struct ballmat *s, enum local_scale scale);

/* The same, with the largest entry of the matrix wherever the local scale is zero. Digits are
 * relative to these. */
struct mag *ballmat_reference_scales(const struct ballmat *s, enum local_scale scale);

#endif
