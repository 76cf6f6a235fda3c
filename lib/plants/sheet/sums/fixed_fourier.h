/* The transforms of dense/fourier.h for a run in MPFR, in vectorised fixed point. Their errors are
 * relative to the largest operand, as those of any fast transform are. They return false, with the
 * result untouched, where fixed point does not serve: see fixed_point.h. */
#ifndef PLANTS_SHEET_SUMS_FIXED_FOURIER_H
#define PLANTS_SHEET_SUMS_FIXED_FOURIER_H

#include "arith/dense/fourier.h"

/* A zeroed struct may be cleared, and its transforms always return false. */
struct fixed_fourier {
    size_t stages;
    struct fixed_stage *stage;
    struct mat roots, data, mixed, coefficients; /* arrays of limbs */
};

void fixed_fourier_init(struct fixed_fourier *f, const struct fourier *in_mpfr);
void fixed_fourier_clear(struct fixed_fourier *f);

bool fixed_fourier_to_grid(struct mat *grid, struct fixed_fourier *f,
                           const struct mat *coefficients);
bool fixed_fourier_from_grid(struct mat *coefficients, struct fixed_fourier *f,
                             const struct mat *grid);

#endif
