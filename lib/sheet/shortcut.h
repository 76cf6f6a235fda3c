/* The exponential and the pair sum of a multiprecision run in vectorised fixed point (limbs.h),
 * which is several times as fast as MPFR where its range suffices. */
#ifndef SHEET_SHORTCUT_H
#define SHEET_SHORTCUT_H

#include "sheet/pairs.h"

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

/* Sets rest = e^{iζ} − 1 − iζ, and replaces ζ in `grid` by the pair sum. No |ζ| exceeds `size`.
 * False, with nothing changed, if fixed point cannot hold the numbers. */
bool shortcut_take(struct mat *grid, struct mat *rest, struct shortcut *s, double size);

#endif
