/* A sum over pairs of points, shared among the threads. */
#ifndef SHEET_SUMS_PAIRS_H
#define SHEET_SUMS_PAIRS_H

#include "sheet/sums/kernels.h"

/* Each of the first `split` points meets every one of the others, or if `split` is 0, each point
 * meets those after it. */
struct pair_sum {
    pair_kernel *kernel;
    double nanoseconds; /* for a pair, roughly */
    size_t split;
    const struct mat *points, *table;
    size_t height; /* the rows of a sum */
    size_t tasks;  /* chosen by the grid alone, so that threads do not change the rounding */
    const struct mat *sums;  /* workspace of height × tasks rows */
    const struct mat *spare; /* for kernels in MPFR, a row for each task */
};

static inline size_t pair_rows(size_t points, size_t split) {
    return split ? split : points;
}

/* A power of two that gives each task about this many rows. */
size_t pair_tasks(size_t rows, size_t rows_per_task);

/* Column j of `out` receives the sum for the point in column place[j], or j if that is NULL. */
void pair_sum_run(struct mat *out, struct pair_sum sum, const size_t *place);

/* A matrix for the kernels to run along. Rows of doubles whose length is a power of two would
 * compete for the same places in the cache, so these lie further apart. */
void pair_array_init(struct mat *a, size_t rows, size_t cols, mpfr_prec_t prec);

#endif
