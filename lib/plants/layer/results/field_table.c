/* Chooses the times and the grid of the fields, and sums them. */
#include "plants/layer/results/field_table.h"

#include "base/bounds.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "calc/time_list.h"

#include <stdlib.h>

enum { T, X, Y, FIRST_FIELD, COLUMNS = FIRST_FIELD + 2 };

/* Along x, by default: enough for a smooth picture, and fewer only to keep within a block. */
enum { USUAL_POINTS = 192, LEAST_POINTS = 32, POINTS_PER_WAVE = 3 };

struct job {
    struct mat *table;
    const struct saved_flow *run;
    const struct channel *channel;
    const struct field_choice *choice;
    size_t *samples, count, points;
    struct mat s, base; /* the latter has the base flow's part of each field, by line */
    struct field_grid grid;
};

/* The cells are square, or flatter in a narrow channel. The middle is one of the lines. */
static size_t lines_for(size_t points, double b) {
    return 2 * (size_t)ceil((double)points * fmax(b, 1) / (2 * M_PI)) + 1;
}

static bool choose_times(struct job *job, struct error *err) {
    const struct mat *t = &job->run->t;
    const char *list = job->choice->times;
    bool *marked = memory_alloc(t->rows, sizeof *marked);
    const bool ok = !list || time_list_mark(marked, t->d, t->rows, list, "the flow", err);
    job->samples = memory_alloc(t->rows, sizeof *job->samples);
    for (size_t i = 0; i < t->rows; i++)
        if (!list || marked[i])
            job->samples[job->count++] = i;
    free(marked);
    return ok && (job->count > 0 || FAIL_INPUT(err, "--times: no sample lies in '%.40s'", list));
}

static size_t rows_for(const struct job *job) {
    return job->count * job->points * lines_for(job->points, job->channel->b);
}

static bool choose_points(struct job *job, struct error *err) {
    const size_t resolving = POINTS_PER_WAVE * (job->run->resolution.waves + 1);
    job->points = job->choice->points        ? job->choice->points
                  : resolving > USUAL_POINTS ? resolving
                                             : USUAL_POINTS;
    while (!job->choice->points && job->points > LEAST_POINTS && rows_for(job) > MAX_DIMENSION)
        job->points = (job->points - 1) / 4 * 4;
    return rows_for(job) <= MAX_DIMENSION ||
           FAIL_INPUT(err,
                      "a field of %zu points along x at %zu times would be past the limit of %d "
                      "rows; choose fewer with --times or --points",
                      job->points, job->count, MAX_DIMENSION);
}

static bool init_lines(struct job *job, struct error *err) {
    const size_t lines = lines_for(job->points, job->channel->b);
    struct base_flow base = {0};
    const bool whole = !job->choice->perturbation;
    const bool ok = !whole || base_flow_init(&base, &job->run->layer, err);
    const struct mat *series[FIELDS] = {[FIELD_PSI] = &base.stream_function,
                                        [FIELD_U] = &base.velocity,
                                        [FIELD_VORTICITY] = &base.shear};
    mat_init(&job->s, 1, lines, PREC_DOUBLE);
    mat_init(&job->base, lines, 2, PREC_DOUBLE);
    for (size_t i = 0; i < lines; i++) {
        job->s.d[i] = (2 * (double)i - (double)(lines - 1)) / (double)(lines - 1);
        for (size_t k = 0; ok && whole && k < 2; k++) {
            const enum field field = job->choice->fields[k];
            if (series[field])
                mat_set_d(&job->base, i, k,
                          (field == FIELD_VORTICITY ? -1 : 1) *
                              chebyshev_value(series[field], job->s.d[i]));
        }
    }
    base_flow_clear(&base);
    return ok;
}

static void fill_time(void *context, size_t index) {
    const struct job *job = context;
    const struct channel *c = job->channel;
    const size_t sample = job->samples[index], size = job->s.cols * job->points;
    struct mat a, values[2];
    mat_init(&a, c->rows, c->width, PREC_DOUBLE);
    channel_coefficients(a.d, c, mat_at_d(&job->run->x, sample, 0));
    for (size_t k = 0; k < 2; k++)
        field_init_values(&values[k], &job->grid, &a, job->choice->fields[k]);
    for (size_t point = 0; point < size; point++) {
        const size_t i = point / job->points, j = point % job->points;
        double *row = mat_at_d(job->table, index * size + point, 0);
        row[T] = job->run->t.d[sample];
        row[X] = 2 * M_PI * (double)j / (double)job->points;
        row[Y] = c->b * job->s.d[i];
        for (size_t k = 0; k < 2; k++)
            row[FIRST_FIELD + k] = mat_get_d(&values[k], i, j) + mat_get_d(&job->base, i, k);
    }
    MAT_CLEAR(&a, &values[0], &values[1]);
}

static double relative_error(const struct job *job, size_t k) {
    double size = 0, error = 0;
    for (size_t i = 0; i < job->table->rows; i++)
        size = fmax(size, fabs(*mat_at_d(job->table, i, FIRST_FIELD + k)));
    for (size_t i = 0; i < job->count; i++)
        error = fmax(error, mat_get_d(&job->run->errors, job->samples[i],
                                      ERROR_OF_FIELDS + job->choice->fields[k]));
    return error > 0 ? error / size : 0;
}

bool field_table_init(struct mat *table, double *error, const struct saved_flow *run,
                      const struct channel *c, const struct field_choice *choice,
                      struct error *err) {
    struct job job = {table, run, c, choice};
    const bool ok = choose_times(&job, err) && choose_points(&job, err) && init_lines(&job, err);
    if (ok) {
        mat_init(table, rows_for(&job), COLUMNS, PREC_DOUBLE);
        field_grid_init(&job.grid, c->resolution, c->b, job.points, &job.s);
        parallel_for(job.count, (double)(table->rows * c->width), fill_time, &job);
        *error = fmax(relative_error(&job, 0), relative_error(&job, 1));
        field_grid_clear(&job.grid);
    }
    MAT_CLEAR(&job.s, &job.base);
    free(job.samples);
    return ok;
}
