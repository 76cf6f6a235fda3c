/* Builds, rearranges, scales and measures ball matrices. Their arithmetic is in algebra.c. */
#include "arith/ball/ballmat.h"

#include "arith/number/dot.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>

enum { COPY_NS = 15 }; /* the rough time to copy an entry, for parallel_for */

void ballmat_init(struct ballmat *s, size_t rows, size_t cols, size_t capacity, mpfr_prec_t prec) {
    *s = (struct ballmat){.rows = rows, .cols = cols};
    s->start = memory_alloc(rows + 1, sizeof *s->start);
    s->col = memory_resize(NULL, capacity, sizeof *s->col);
    s->radius = memory_resize(NULL, capacity, sizeof *s->radius);
    mat_init(&s->values, 1, capacity, prec);
}

static size_t push_index(struct ballmat *s, size_t i, size_t j, struct radius radius) {
    while (s->open_row < i)
        s->start[++s->open_row] = s->count;
    s->col[s->count] = (uint32_t)j;
    s->radius[s->count] = radius;
    return s->count++;
}

mpfr_ptr ballmat_push(struct ballmat *s, size_t i, size_t j, struct radius radius) {
    return ballmat_value(s, push_index(s, i, j, radius));
}

void ballmat_push_value(struct ballmat *s, size_t i, size_t j, mpfr_srcptr value,
                        struct radius radius) {
    mat_set_mpfr(&s->values, 0, push_index(s, i, j, radius), value);
}

void ballmat_finish(struct ballmat *s) {
    while (s->open_row < s->rows)
        s->start[++s->open_row] = s->count;
    s->values.cols = s->count;
}

void ballmat_clear(struct ballmat *s) {
    free(s->start);
    free(s->col);
    free(s->radius);
    mat_clear(&s->values);
    *s = (struct ballmat){0};
}

void ballmat_clear_all(struct ballmat *const *list) {
    for (; *list; list++)
        ballmat_clear(*list);
}

void ballmat_replace(struct ballmat *s, struct ballmat *from) {
    ballmat_clear(s);
    *s = *from;
    *from = (struct ballmat){0};
}

void ballmat_init_zero(struct ballmat *s, size_t rows, size_t cols, mpfr_prec_t prec) {
    ballmat_init(s, rows, cols, 0, prec);
    ballmat_finish(s);
}

void ballmat_init_identity(struct ballmat *s, size_t order, mpfr_prec_t prec) {
    ballmat_init(s, order, order, order, prec);
    for (size_t i = 0; i < order; i++)
        mpfr_set_ui(ballmat_push(s, i, i, ZERO_RADIUS), 1, MPFR_RNDN);
    ballmat_finish(s);
}

void ballmat_init_diagonal(struct ballmat *s, const struct mag *entries, size_t order,
                           mpfr_prec_t prec) {
    ballmat_init(s, order, order, order, prec);
    for (size_t i = 0; i < order; i++)
        if (!mag_is_zero(entries[i]))
            mag_to_mpfr(ballmat_push(s, i, i, ZERO_RADIUS), 1 + 0x1p-48, entries[i]);
    ballmat_finish(s);
}

void ballmat_init_transpose(struct ballmat *s, const struct ballmat *from) {
    ballmat_init(s, from->cols, from->rows, from->count, from->values.prec);
    size_t *next = memory_alloc(s->rows + 1, sizeof *next);
    for (size_t k = 0; k < from->count; k++)
        s->start[from->col[k] + 1]++;
    for (size_t i = 0; i < s->rows; i++)
        next[i + 1] = s->start[i + 1] += s->start[i];
    for (size_t i = 0; i < from->rows; i++)
        for (size_t k = from->start[i]; k < from->start[i + 1]; k++) {
            const size_t place = next[from->col[k]]++;
            s->col[place] = (uint32_t)i;
            s->radius[place] = from->radius[k];
            mpfr_set(ballmat_value(s, place), ballmat_value(from, k), MPFR_RNDN);
        }
    s->count = from->count;
    s->open_row = s->rows;
    free(next);
}

void ballmat_init_dense(struct ballmat *s, const struct mat *from) {
    size_t count = 0;
    for (size_t i = 0; i < from->rows; i++)
        for (size_t j = 0; j < from->cols; j++)
            count += !mpfr_zero_p(mat_at(from, i, j));
    ballmat_init(s, from->rows, from->cols, count, from->prec);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t j = 0; j < from->cols; j++)
            if (!mpfr_zero_p(mat_at(from, i, j)))
                ballmat_push_value(s, i, j, mat_at(from, i, j), ZERO_RADIUS);
    ballmat_finish(s);
}

void ballmat_init_set(struct ballmat *s, const struct ballmat *from, mpfr_prec_t prec) {
    size_t count = 0;
    for (size_t k = 0; k < from->count; k++)
        count += !mpfr_zero_p(ballmat_value(from, k));
    ballmat_init(s, from->rows, from->cols, count, prec);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t k = from->start[i]; k < from->start[i + 1]; k++)
            if (!mpfr_zero_p(ballmat_value(from, k)))
                ballmat_push_value(s, i, from->col[k], ballmat_value(from, k), from->radius[k]);
    ballmat_finish(s);
}

void ballmat_init_window(struct ballmat *s, const struct ballmat *from, size_t row, size_t col,
                         size_t rows, size_t cols) {
    const size_t most = from->start[row + rows] - from->start[row];
    ballmat_init(s, rows, cols, most < rows * cols ? most : rows * cols, from->values.prec);
    for (size_t i = 0; i < rows; i++)
        for (size_t k = from->start[row + i]; k < from->start[row + i + 1]; k++)
            if (from->col[k] >= col && from->col[k] < col + cols)
                ballmat_push_value(s, i, from->col[k] - col, ballmat_value(from, k),
                                   from->radius[k]);
    ballmat_finish(s);
}

/* Rows that are copied into a matrix whose `start` has been set, each from one or two others. */
struct joining {
    struct ballmat *s;
    size_t first_row;
    const struct ballmat *left, *right; /* the latter may be NULL */
};

static size_t copy_row(struct ballmat *s, size_t place, size_t shift, const struct ballmat *from,
                       size_t row) {
    for (size_t k = from->start[row]; k < from->start[row + 1]; k++, place++) {
        s->col[place] = (uint32_t)(shift + from->col[k]);
        s->radius[place] = from->radius[k];
        mat_set_mpfr(&s->values, 0, place, ballmat_value(from, k));
    }
    return place;
}

static void join_row(void *context, size_t i) {
    const struct joining *work = context;
    const size_t place = copy_row(work->s, work->s->start[work->first_row + i], 0, work->left, i);
    if (work->right)
        copy_row(work->s, place, work->left->cols, work->right, i);
}

/* Appends the rows of [left right]. */
static void append_rows(struct ballmat *s, const struct ballmat *left,
                        const struct ballmat *right) {
    const size_t first = s->open_row, before = s->count;
    for (size_t i = 1; i <= left->rows; i++)
        s->count = s->start[first + i] = before + left->start[i] + (right ? right->start[i] : 0);
    s->open_row += left->rows;
    parallel_for(left->rows, COPY_NS * (double)(s->count - before), join_row,
                 &(struct joining){s, first, left, right});
}

void ballmat_init_copy(struct ballmat *s, const struct ballmat *from) {
    ballmat_init(s, from->rows, from->cols, from->count, from->values.prec);
    append_rows(s, from, NULL);
}

void ballmat_init_quadrants(struct ballmat *s, const struct ballmat *a, const struct ballmat *b,
                            const struct ballmat *c, const struct ballmat *d) {
    ballmat_init(s, a->rows + c->rows, a->cols + b->cols, a->count + b->count + c->count + d->count,
                 a->values.prec);
    append_rows(s, a, b);
    append_rows(s, c, d);
}

static int compare_columns(const void *a, const void *b) {
    const uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    return (left > right) - (left < right);
}

void ballmat_init_selection(struct ballmat *s, const struct ballmat *from, struct selection rows,
                            struct selection cols) {
    size_t most = 0;
    for (size_t i = 0; i < rows.count; i++) {
        const size_t length =
            from->start[selection_at(rows, i) + 1] - from->start[selection_at(rows, i)];
        most += length < cols.count ? length : cols.count;
    }
    ballmat_init(s, rows.count, cols.count, most, from->values.prec);
    for (size_t i = 0; i < rows.count; i++)
        for (size_t k = from->start[selection_at(rows, i)];
             k < from->start[selection_at(rows, i) + 1]; k++) {
            const size_t j = selection_find(cols, from->col[k]);
            if (j < cols.count)
                ballmat_push_value(s, i, j, ballmat_value(from, k), from->radius[k]);
        }
    ballmat_finish(s);
}

size_t *ballmat_columns_used(struct selection *cols, const struct ballmat *s,
                             struct selection rows) {
    size_t entries = 0;
    for (size_t i = 0; i < rows.count; i++)
        entries += s->start[selection_at(rows, i) + 1] - s->start[selection_at(rows, i)];
    uint32_t *all = memory_alloc(entries, sizeof *all);
    size_t *used = memory_alloc(entries < s->cols ? entries : s->cols, sizeof *used), count = 0;
    for (size_t i = 0, next = 0; i < rows.count; i++)
        for (size_t k = s->start[selection_at(rows, i)]; k < s->start[selection_at(rows, i) + 1];
             k++)
            all[next++] = s->col[k];
    qsort(all, entries, sizeof *all, compare_columns);
    for (size_t k = 0; k < entries; k++)
        if (k == 0 || all[k] != all[k - 1])
            used[count++] = all[k];
    free(all);
    *cols = (struct selection){used, count};
    return used;
}

void ballmat_init_disturbed(struct ballmat *s, const struct ballmat *from, uint64_t *seed) {
    MPFR_DECL_INIT(noise, 64);
    ballmat_init_copy(s, from);
    for (size_t k = 0; k < s->count; k++) {
        struct radius *radius = &s->radius[k];
        const double share = random_probe(seed);
        if (mag_is_zero(radius->data))
            continue;
        mag_to_mpfr(noise, share, radius->data);
        mpfr_add(ballmat_value(s, k), ballmat_value(s, k), noise, MPFR_RNDN);
        radius->data = mag_scale(radius->data, 1 + fabs(share));
        radius->rounding = mag_add(
            radius->rounding, mag_mul_2exp(mag_of(ballmat_value(s, k)), -(double)s->values.prec));
    }
}

struct midpoints {
    struct mat *a;
    const struct ballmat *from;
    long exponent;
};

static void set_midpoints_of_row(void *context, size_t i) {
    const struct midpoints *work = context;
    const struct ballmat *from = work->from;
    for (size_t k = from->start[i], run; k < from->start[i + 1]; k += run) {
        for (run = 1; k + run < from->start[i + 1] && from->col[k + run] == from->col[k] + run;)
            run++;
        const struct mat values = mat_view(&from->values, 0, k, 1, run);
        struct mat place = mat_view(work->a, i, from->col[k], 1, run);
        mat_set_2exp(&place, &values, work->exponent);
    }
}

void mat_set_midpoints(struct mat *a, const struct ballmat *from, long exponent) {
    parallel_for(from->rows, COPY_NS * (double)from->count, set_midpoints_of_row,
                 &(struct midpoints){a, from, exponent});
}

void mat_init_midpoints(struct mat *a, const struct ballmat *from, mpfr_prec_t prec) {
    mat_init(a, from->rows, from->cols, prec);
    mat_set_midpoints(a, from, 0);
}

size_t ballmat_find(const struct ballmat *s, size_t i, size_t j) {
    const uint32_t key = (uint32_t)j;
    const uint32_t *found = bsearch(&key, s->col + s->start[i], s->start[i + 1] - s->start[i],
                                    sizeof key, compare_columns);
    return found ? (size_t)(found - s->col) : s->count;
}

struct mag ballmat_entry_size(const struct ballmat *s, size_t i, size_t j) {
    const size_t k = i < s->rows ? ballmat_find(s, i, j) : s->count;
    return k < s->count ? mag_of(ballmat_value(s, k)) : MAG_ZERO;
}

static void scale_entry(struct ballmat *s, size_t k, long exponent) {
    mpfr_mul_2si(ballmat_value(s, k), ballmat_value(s, k), exponent, MPFR_RNDN);
    s->radius[k] = radius_mul(s->radius[k], mag_2exp((double)exponent));
}

void ballmat_scale_2exp(struct ballmat *s, const long *row, const long *col) {
    for (size_t i = 0; i < s->rows; i++)
        for (size_t k = s->start[i]; k < s->start[i + 1]; k++)
            scale_entry(s, k, row[i] + col[s->col[k]]);
}

void ballmat_mul_2exp(struct ballmat *s, long exponent) {
    for (size_t k = 0; k < s->count; k++)
        scale_entry(s, k, exponent);
}

void ballmat_negate(struct ballmat *s) {
    for (size_t k = 0; k < s->count; k++)
        mpfr_neg(ballmat_value(s, k), ballmat_value(s, k), MPFR_RNDN);
}

void ballmat_zero_vanishing(struct ballmat *s) {
    for (size_t k = 0; k < s->count; k++)
        if (mag_le(mag_of(ballmat_value(s, k)), radius_total(s->radius[k])))
            mpfr_set_zero(ballmat_value(s, k), 1);
}

void ballmat_zero_rows(struct ballmat *s, const bool *chosen) {
    for (size_t i = 0; i < s->rows; i++)
        for (size_t k = s->start[i]; chosen[i] && k < s->start[i + 1]; k++) {
            mpfr_set_zero(ballmat_value(s, k), 1);
            s->radius[k] = ZERO_RADIUS;
        }
}

struct mag ballmat_largest(const struct ballmat *s) {
    return s->count ? mat_weighted_max(&s->values, NULL) : MAG_ZERO;
}

struct mag *ballmat_column_sizes(const struct ballmat *s) {
    struct mag *sizes = memory_alloc(s->cols, sizeof *sizes);
    for (size_t j = 0; j < s->cols; j++)
        sizes[j] = MAG_ZERO;
    for (size_t k = 0; k < s->count; k++)
        mag_raise(&sizes[s->col[k]], mat_magnitude(&s->values, 0, k));
    return sizes;
}

struct mag *ballmat_entry_bounds(const struct ballmat *s, bool with_data) {
    struct mag *bounds = memory_resize(NULL, s->rows * s->cols, sizeof *bounds);
    for (size_t k = 0; k < s->rows * s->cols; k++)
        bounds[k] = MAG_ZERO;
    for (size_t i = 0; i < s->rows; i++)
        for (size_t k = s->start[i]; k < s->start[i + 1]; k++)
            bounds[i * s->cols + s->col[k]] =
                with_data ? ballmat_upper_bound(s, k)
                          : mag_add(mag_of(ballmat_value(s, k)), s->radius[k].rounding);
    return bounds;
}

struct mag ballmat_norm(const struct ballmat *s) {
    return mat_norm(&s->values);
}

struct radius ballmat_radius_norm(const struct ballmat *s) {
    struct radius top = ZERO_RADIUS;
    for (size_t k = 0; k < s->count; k++) {
        mag_raise(&top.data, s->radius[k].data);
        mag_raise(&top.rounding, s->radius[k].rounding);
    }
    return radius_mul(top, mag_sqrt(mag_of_double((double)s->count + 1)));
}

static void apply_double(double *y, const struct ballmat *s, const double *x) {
    const double *value = s->values.d;
    for (size_t i = 0, k = 0; i < s->rows; i++) {
        double sum = 0;
        for (; k < s->start[i + 1]; k++)
            sum += value[k] * x[s->col[k]];
        y[i] += sum;
    }
}

void ballmat_apply(struct mat *y, const struct ballmat *s, const struct mat *x) {
    if (mat_is_double(y)) {
        apply_double(y->d, s, x->d);
        return;
    }
    for (size_t i = 0; i < s->rows; i++)
        if (s->start[i] < s->start[i + 1])
            dot_add(y->m + i, (struct dot_factors){ballmat_value(s, s->start[i]), 1},
                    (struct dot_factors){x->m, .index = s->col + s->start[i]},
                    s->start[i + 1] - s->start[i]);
}
