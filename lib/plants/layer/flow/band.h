/* A family of banded matrices, one for each column of a field, which are applied to all columns at
 * once. Row j is linked only with the rows j ± 2 and j ± 4. LAPACK would take the columns one at a
 * time, along recurrences that leave its vector instructions idle. */
#ifndef PLANTS_LAYER_FLOW_BAND_H
#define PLANTS_LAYER_FLOW_BAND_H

#include <stddef.h>

enum { DIAGONALS = 3 };

/* Symmetric, or else a Cholesky factor L. */
struct band {
    size_t rows, width;
    double *below[DIAGONALS]; /* fields: the entries (j, j − 2k), with some zero rows at the end */
    double *inverse;          /* of the diagonal of a factor */
};

void band_init(struct band *m, size_t rows, size_t width); /* to zero */
void band_clear(struct band *m);

/* Factors a + scale b, where b may be NULL, without the rows that the walls fix: row 0, and row 1
 * from the column `first_fixed` on. Solutions are zero in those rows. */
void band_factor(struct band *l, const struct band *a, double scale, const struct band *b,
                 size_t first_fixed);

/* y = m x, for a symmetric m and distinct fields. */
void band_multiply(double *y, const struct band *m, const double *x);

/* y = Lx and y = Lᵀx, likewise. */
void band_multiply_lower(double *y, const struct band *l, const double *x);
void band_multiply_upper(double *y, const struct band *l, const double *x);

/* y = L⁻¹x and y = L⁻ᵀx. The fields may be the same. */
void band_solve(double *y, const struct band *l, const double *x);
void band_solve_transposed(double *y, const struct band *l, const double *x);

#endif
