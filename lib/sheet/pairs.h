/* A sum over pairs of points, shared among the threads. */
#ifndef SHEET_PAIRS_H
#define SHEET_PAIRS_H

#include "sheet/kernels.h"

/* When alternating, the even points come first, and each meets every odd one. Otherwise each point
 * meets those after it. */
struct pair_sum {
    pair_kernel *kernel;
    double nanoseconds; /* for a pair, roughly */
    bool alternate;
    const struct mat *points, *table;
    size_t height; /* the rows of a sum */
    size_t tasks;  /* chosen by the grid alone, so that threads do not change the rounding */
    const struct mat *sums;  /* workspace of height × tasks rows */
    const struct mat *spare; /* for kernels in MPFR, a row for each task */
};

static inline size_t pair_rows(size_t points, bool alternate) {
    return alternate ? points / 2 : points;
}

/* Column j of `out` receives the sum for the point in column place[j]. */
void pair_sum_run(struct mat *out, struct pair_sum sum, const size_t *place);

/* A matrix for the kernels to run along. Rows of doubles whose length is a power of two would
 * compete for the same places in the cache, so these lie further apart. */
void pair_array_init(struct mat *a, size_t rows, size_t cols, mpfr_prec_t prec);

#endif
