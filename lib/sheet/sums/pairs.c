#include "sheet/sums/pairs.h"

#include "base/parallel.h"

size_t pair_tasks(size_t rows, size_t rows_per_task) {
    enum { MOST_TASKS = 32 };
    size_t tasks = 1;
    while (tasks < MOST_TASKS && tasks * rows_per_task < rows)
        tasks *= 2;
    return tasks;
}

static struct mat sums_of(const struct pair_sum *sum, size_t task) {
    return mat_view(sum->sums, sum->height * task, 0, sum->height, sum->sums->cols);
}

static void sum_task(void *context, size_t task) {
    const struct pair_sum *sum = context;
    const size_t points = sum->sums->cols, split = sum->split;
    struct mat sums = sums_of(sum, task);
    struct pair_row row = {.sums = &sums,
                           .points = sum->points,
                           .table = sum->table,
                           .spare = mat_is_double(&sums) ? NULL : mat_at(sum->spare, task, 0)};
    mat_zero(&sums);
    for (row.j = task; row.j < pair_rows(points, split); row.j += sum->tasks) {
        row.first = split ? split : row.j + 1;
        row.entry = row.first - row.j;
        row.count = points - row.first;
        sum->kernel(&row);
    }
}

void pair_sum_run(struct mat *out, struct pair_sum sum, const size_t *place) {
    const double pairs = (double)(pair_rows(sum.sums->cols, sum.split) * sum.sums->cols) / 2;
    struct mat total = sums_of(&sum, 0);
    parallel_for(sum.tasks, pairs * sum.nanoseconds, sum_task, &sum);
    for (size_t task = 1; task < sum.tasks; task++) {
        const struct mat part = sums_of(&sum, task);
        mat_axpy(&total, 1, &part);
    }
    const struct mat first = mat_view(&total, 0, 0, out->rows, out->cols);
    if (place)
        mat_gather_columns(out, &total, place);
    else
        mat_set(out, &first);
}

void pair_array_init(struct mat *a, size_t rows, size_t cols, mpfr_prec_t prec) {
    mat_init(a, rows, cols + (prec == PREC_DOUBLE ? 72 : 0), prec);
    a->cols = cols;
}
