#ifndef CALC_MATRIX_DETERMINANT_H
#define CALC_MATRIX_DETERMINANT_H

#include "calc/matrix/entrywise.h"

/* Of a square matrix. */
unary_function value_determinant;

#endif
