/* Diagonal similarity scaling, after Osborne. */
#ifndef ARITH_BALL_BALANCE_H
#define ARITH_BALL_BALANCE_H

#include "arith/ball/ballmat.h"

/* Finds d such that the entries m_ij 2^(d_j − d_i) are as large in each row as in its column. */
void balance_exponents(double *d, const struct ballmat *m);

/* Balances `m` in place by whole powers of two. Returns the exponents d, followed by −d and by as
 * many zeros. The caller frees them. */
long *balance_ballmat(struct ballmat *m);

#endif
