/* Diagonal similarity scaling, after Osborne. */
#ifndef LINALG_BALANCE_H
#define LINALG_BALANCE_H

#include "linalg/sparse.h"

/* Finds d such that the entries m_ij 2^(d_j − d_i) are as large in each row as in its column. */
void balance_exponents(double *d, const struct sparse *m);

#endif
