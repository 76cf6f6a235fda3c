/* The sums of a multiprecision run in vectorised fixed point (dense/limbs.h), which is several
 * times as fast as MPFR. Operands and results are in MPFR. Each sum returns false, with its result
 * untouched, in a run in double or if the range of fixed point does not suffice. The caller then
 * uses the kernel of kernels.h that has the same name. */
#ifndef PLANTS_SHEET_SUMS_FIXED_POINT_H
#define PLANTS_SHEET_SUMS_FIXED_POINT_H

#include "plants/sheet/sums/pair_sum.h"

/* The tables and workspace for the kernels `exponential` and `remainder`. A zeroed struct may be
 * cleared, and its sum always returns false. */
struct fixed_remainder {
    struct pair_sum sum;
    const size_t *point_in, *column_of;
    struct mat table, zeta, h, second_order, sorted_h;
};

/* Prepares the counterpart of the sum `in_mpfr`, whose column k has point point_in[k] of the grid.
 * `column_of` is the inverse permutation. The struct must not be moved afterwards. */
void fixed_remainder_init(struct fixed_remainder *f, const struct pair_sum *in_mpfr,
                          const size_t *point_in, const size_t *column_of);
void fixed_remainder_clear(struct fixed_remainder *f);

/* Sets second_order = e^{iζ} − 1 − iζ, and replaces ζ in `values` by the sum. |ζ| ≤ bound. */
bool fixed_remainder_sum(struct mat *values, struct mat *second_order, struct fixed_remainder *f,
                         double bound);

/* The sum of the kernel `regularised` over all pairs of points (ω; ρ). */
bool fixed_regularised_sum(struct mat *out, const struct mat *omega);

/* The kernel `cotangents`. */
bool fixed_cotangent_sum(struct mat *out, const struct mat *a, const struct mat *b,
                         const struct mat *weights);

#endif
