/* Sums over pairs of points. Each task adds its rows of pairs into partial sums of its own, and
 * these are then added in a fixed order. */
#include "plants/sheet/sums/pair_sum.h"

#include "base/parallel.h"

/* A task must outweigh the clearing and adding of its partial sums, which is also why there are not
 * too many. A row costs far more in MPFR. */
enum { ROWS_PER_TASK_DOUBLE = 128, ROWS_PER_TASK_MPFR = 8, MOST_TASKS = 32 };

/* The rough cost of a pair. */
static const double NANOSECONDS_DOUBLE = 0.3, NANOSECONDS_MPFR = 500;

/* Nine cache lines: an odd number, so that successive rows start in different sets. */
enum { ROW_PADDING = 72 };

static size_t count_rows(size_t points, size_t split) {
    return split ? split : points;
}

size_t pair_sum_tasks(size_t points, size_t split, size_t rows_per_task) {
    size_t tasks = 1;
    while (tasks < MOST_TASKS && tasks * rows_per_task < count_rows(points, split))
        tasks *= 2;
    return tasks;
}

void pair_sum_init(struct pair_sum *sum, pair_kernel *kernel, const struct mat *points,
                   const struct mat *table, size_t split) {
    const bool in_double = mat_is_double(points);
    *sum = (struct pair_sum){
        .kernel = kernel,
        .points = points,
        .table = table,
        .split = split,
        .nanoseconds = in_double ? NANOSECONDS_DOUBLE : NANOSECONDS_MPFR,
        .height = 2,
        .tasks = pair_sum_tasks(points->cols, split,
                                in_double ? ROWS_PER_TASK_DOUBLE : ROWS_PER_TASK_MPFR)};
    pair_array_init(&sum->partial_sums, sum->height * sum->tasks, points->cols, points->prec);
    if (!in_double) /* twice as many as are used, so that tasks share no cache line */
        mat_init(&sum->spare, sum->tasks, 2 * (size_t)KERNEL_SPARES, points->prec);
}

void pair_sum_clear(struct pair_sum *sum) {
    MAT_CLEAR(&sum->partial_sums, &sum->spare);
}

static struct mat sums_of(const struct pair_sum *sum, size_t task) {
    return mat_view(&sum->partial_sums, sum->height * task, 0, sum->height, sum->partial_sums.cols);
}

static void sum_task(void *context, size_t task) {
    const struct pair_sum *sum = context;
    const size_t points = sum->partial_sums.cols, split = sum->split;
    struct mat sums = sums_of(sum, task);
    struct pair_row row = {.sums = &sums,
                           .points = sum->points,
                           .table = sum->table,
                           .spare = mat_is_double(&sums) ? NULL : mat_at(&sum->spare, task, 0)};
    mat_zero(&sums);
    for (row.j = task; row.j < count_rows(points, split); row.j += sum->tasks) {
        row.first = split ? split : row.j + 1;
        row.entry = row.first - row.j;
        row.count = points - row.first;
        sum->kernel(&row);
    }
}

void pair_sum_run(struct mat *out, struct pair_sum *sum, const size_t *column_of) {
    const size_t points = sum->partial_sums.cols;
    const double pairs = (double)(count_rows(points, sum->split) * points) / 2;
    struct mat total = sums_of(sum, 0);
    parallel_for(sum->tasks, pairs * sum->nanoseconds, sum_task, sum);
    for (size_t task = 1; task < sum->tasks; task++) {
        const struct mat part = sums_of(sum, task);
        mat_axpy(&total, 1, &part);
    }
    const struct mat first = mat_view(&total, 0, 0, out->rows, out->cols);
    if (column_of)
        mat_gather_columns(out, &total, column_of);
    else
        mat_set(out, &first);
}

void pair_array_init(struct mat *a, size_t rows, size_t cols, mpfr_prec_t prec) {
    mat_init(a, rows, cols + (prec == PREC_DOUBLE ? ROW_PADDING : 0), prec);
    a->cols = cols;
}
