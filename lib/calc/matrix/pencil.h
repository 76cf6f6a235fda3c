#ifndef CALC_MATRIX_PENCIL_H
#define CALC_MATRIX_PENCIL_H

#include "calc/matrix/entrywise.h"

/* The finite λ for which a − λb is singular, as a column. `b` may itself be singular. */
binary_function value_pencil_eigenvalues;

#endif
