/* A sum of an antisymmetric kernel over pairs of points, shared among the threads. */
#ifndef PLANTS_SHEET_SUMS_PAIR_SUM_H
#define PLANTS_SHEET_SUMS_PAIR_SUM_H

#include "plants/sheet/sums/kernels.h"

struct pair_sum {
    pair_kernel *kernel;
    const struct mat *points, *table; /* the kernel's operands, borrowed; the table may be NULL */

    /* Each of the first `split` points is paired with every one of the others. If `split` is 0,
     * each point is paired with all those after it. */
    size_t split;
    double nanoseconds; /* the rough cost of a pair, which decides whether threads are worth it */
    size_t height;      /* the rows of a result: 2, or in fixed point twice the number of limbs */
    size_t tasks;       /* set by the points alone, so that threads do not change the rounding */
    struct mat partial_sums; /* `height` rows for each task */
    struct mat spare;        /* for kernels in MPFR, a row for each task */
};

/* Prepares a sum in double or in MPFR, whichever `points` is in. */
void pair_sum_init(struct pair_sum *sum, pair_kernel *kernel, const struct mat *points,
                   const struct mat *table, size_t split);
void pair_sum_clear(struct pair_sum *sum);

/* The number of tasks, a power of two, that gives each about `rows_per_task` calls of the kernel.
 */
size_t pair_sum_tasks(size_t points, size_t split, size_t rows_per_task);

/* Column j of `out` receives the sum for the point in column column_of[j], or j if that is NULL. */
void pair_sum_run(struct mat *out, struct pair_sum *sum, const size_t *column_of);

/* Initialises a matrix for the kernels to run along. Rows of doubles whose length is a power of two
 * would compete for the same sets of the cache, so these rows are padded. */
void pair_array_init(struct mat *a, size_t rows, size_t cols, mpfr_prec_t prec);

#endif
