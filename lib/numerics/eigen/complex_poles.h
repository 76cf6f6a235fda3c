/* The eigenvalues of a complex matrix, from its real form: the entry x + iy is the block [x −y; y
 * x].
 */
#ifndef NUMERICS_EIGEN_COMPLEX_POLES_H
#define NUMERICS_EIGEN_COMPLEX_POLES_H

#include "numerics/eigen/search.h"

/* As poles_init, for a source that gives a real form. There are half as many poles as it has rows.
 */
bool complex_poles_init(struct poles *poles, struct matrix_source source, struct poles_goal goal,
                        struct error *err);

/* The exponent of a power of ten σ that is well above the modulus of every eigenvalue in the ball.
 */
long complex_shift_decade(const struct ballmat *m);

/* Adds iσ to the diagonal of the complex matrix. Its eigenvalues are then those of the real form
 * that lie in the upper half plane. */
void complex_shift(struct factored *m, long decade);

/* Subtracts iσ from rows of Re and Im, and returns a bound on the error of doing so. */
struct mag complex_unshift(struct mat *values, long decade);

#endif
