/* A bound on the radii of a matrix as the product of a factor for each row and one for each column.
 * Unlike a local scale, it follows a change of units in the rows and in the columns at once. */
#ifndef ARITH_BALL_ENVELOPE_H
#define ARITH_BALL_ENVELOPE_H

#include "arith/ball/ballmat.h"

/* Finds factors such that errors[k] ≤ row[i] · col[j] for each stored entry k = (i, j) of
 * `pattern`. Errors that are such a product already are matched. A row or column without error gets
 * zero. */
void envelope_fit(struct mag *row, struct mag *col, const struct ballmat *pattern,
                  const struct mag *errors);

#endif
