/* The sums of a multiprecision run in vectorised fixed point (limbs.h), which is several times as
 * fast as MPFR. Each returns false, with nothing changed, if its range does not suffice. */
#ifndef SHEET_SUMS_SHORTCUT_H
#define SHEET_SUMS_SHORTCUT_H

#include "sheet/sums/pairs.h"

/* All zeros is valid to clear, and is never taken. */
struct shortcut {
    struct pair_sum sum;
    const size_t *order, *place;
    struct mat table, zeta, h, rest, sorted, sums;
};

/* For the remainder sum `plain` in MPFR, whose points are those of the grid in this order. */
void shortcut_init(struct shortcut *s, struct pair_sum plain, const size_t *order,
                   const size_t *place);
void shortcut_clear(struct shortcut *s);

/* Sets rest = e^{iζ} − 1 − iζ, and replaces ζ in `grid` by the pair sum. |ζ| ≤ size. */
bool shortcut_take(struct mat *grid, struct mat *rest, struct shortcut *s, double size);

/* The sums of the kernels `blob` and `cotangents`. They are false in double. */
bool shortcut_blobs(struct mat *out, const struct mat *omega);
bool shortcut_cotangents(struct mat *out, const struct mat *a, const struct mat *b,
                         const struct mat *weights);

#endif
