#include "linalg/sparse.h"

#include "base/memory.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>

void sparse_init(struct sparse *s, size_t rows, size_t cols, size_t capacity, mpfr_prec_t prec) {
    *s = (struct sparse){.rows = rows, .cols = cols};
    s->start = memory_alloc(rows + 1, sizeof *s->start);
    s->col = memory_resize(NULL, capacity, sizeof *s->col);
    s->doubt = memory_resize(NULL, capacity, sizeof *s->doubt);
    mat_init(&s->values, 1, capacity, prec);
}

static size_t push_index(struct sparse *s, size_t i, size_t j, struct doubt doubt) {
    while (s->open_row < i)
        s->start[++s->open_row] = s->count;
    s->col[s->count] = (uint32_t)j;
    s->doubt[s->count] = doubt;
    return s->count++;
}

mpfr_ptr sparse_push(struct sparse *s, size_t i, size_t j, struct doubt doubt) {
    return sparse_value(s, push_index(s, i, j, doubt));
}

void sparse_push_value(struct sparse *s, size_t i, size_t j, mpfr_srcptr value,
                       struct doubt doubt) {
    mat_set_mpfr(&s->values, 0, push_index(s, i, j, doubt), value);
}

void sparse_finish(struct sparse *s) {
    while (s->open_row < s->rows)
        s->start[++s->open_row] = s->count;
    s->values.cols = s->count;
}

void sparse_clear(struct sparse *s) {
    free(s->start);
    free(s->col);
    free(s->doubt);
    mat_clear(&s->values);
    *s = (struct sparse){0};
}

void sparse_clear_all(struct sparse *const *list) {
    for (; *list; list++)
        sparse_clear(*list);
}

void sparse_replace(struct sparse *s, struct sparse *from) {
    sparse_clear(s);
    *s = *from;
    *from = (struct sparse){0};
}

void sparse_init_zero(struct sparse *s, size_t rows, size_t cols, mpfr_prec_t prec) {
    sparse_init(s, rows, cols, 0, prec);
    sparse_finish(s);
}

void sparse_init_identity(struct sparse *s, size_t order, mpfr_prec_t prec) {
    sparse_init(s, order, order, order, prec);
    for (size_t i = 0; i < order; i++)
        mpfr_set_ui(sparse_push(s, i, i, NO_DOUBT), 1, MPFR_RNDN);
    sparse_finish(s);
}

void sparse_init_transpose(struct sparse *s, const struct sparse *from) {
    sparse_init(s, from->cols, from->rows, from->count, from->values.prec);
    size_t *next = memory_alloc(s->rows + 1, sizeof *next);
    for (size_t k = 0; k < from->count; k++)
        s->start[from->col[k] + 1]++;
    for (size_t i = 0; i < s->rows; i++)
        next[i + 1] = s->start[i + 1] += s->start[i];
    for (size_t i = 0; i < from->rows; i++)
        for (size_t k = from->start[i]; k < from->start[i + 1]; k++) {
            const size_t place = next[from->col[k]]++;
            s->col[place] = (uint32_t)i;
            s->doubt[place] = from->doubt[k];
            mpfr_set(sparse_value(s, place), sparse_value(from, k), MPFR_RNDN);
        }
    s->count = from->count;
    s->open_row = s->rows;
    free(next);
}

void sparse_init_dense(struct sparse *s, const struct mat *from) {
    size_t count = 0;
    for (size_t i = 0; i < from->rows; i++)
        for (size_t j = 0; j < from->cols; j++)
            count += !mpfr_zero_p(mat_at(from, i, j));
    sparse_init(s, from->rows, from->cols, count, from->prec);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t j = 0; j < from->cols; j++)
            if (!mpfr_zero_p(mat_at(from, i, j)))
                sparse_push_value(s, i, j, mat_at(from, i, j), NO_DOUBT);
    sparse_finish(s);
}

void sparse_init_set(struct sparse *s, const struct sparse *from, mpfr_prec_t prec) {
    size_t count = 0;
    for (size_t k = 0; k < from->count; k++)
        count += !mpfr_zero_p(sparse_value(from, k));
    sparse_init(s, from->rows, from->cols, count, prec);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t k = from->start[i]; k < from->start[i + 1]; k++)
            if (!mpfr_zero_p(sparse_value(from, k)))
                sparse_push_value(s, i, from->col[k], sparse_value(from, k), from->doubt[k]);
    sparse_finish(s);
}

static void push_row(struct sparse *s, size_t i, size_t shift, const struct sparse *from,
                     size_t row) {
    for (size_t k = from->start[row]; k < from->start[row + 1]; k++)
        sparse_push_value(s, i, shift + from->col[k], sparse_value(from, k), from->doubt[k]);
}

void sparse_init_quadrants(struct sparse *s, const struct sparse *a, const struct sparse *b,
                           const struct sparse *c, const struct sparse *d) {
    sparse_init(s, a->rows + c->rows, a->cols + b->cols, a->count + b->count + c->count + d->count,
                a->values.prec);
    for (size_t i = 0; i < s->rows; i++) {
        const bool upper = i < a->rows;
        push_row(s, i, 0, upper ? a : c, upper ? i : i - a->rows);
        push_row(s, i, a->cols, upper ? b : d, upper ? i : i - a->rows);
    }
    sparse_finish(s);
}

static int compare_columns(const void *a, const void *b) {
    const uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    return (left > right) - (left < right);
}

void sparse_init_rows(struct sparse *s, const struct sparse *from, const size_t *rows,
                      size_t count) {
    size_t entries = 0;
    for (size_t i = 0; i < count; i++)
        entries += from->start[rows[i] + 1] - from->start[rows[i]];
    sparse_init(s, count, 0, entries, from->values.prec);
    for (size_t i = 0; i < count; i++)
        push_row(s, i, 0, from, rows[i]);
    sparse_finish(s);

    uint32_t *used = memory_alloc(entries, sizeof *used);
    memcpy(used, s->col, entries * sizeof *used);
    qsort(used, entries, sizeof *used, compare_columns);
    for (size_t k = 0; k < entries; k++)
        if (k == 0 || used[k] != used[s->cols - 1])
            used[s->cols++] = used[k];
    for (size_t k = 0; k < entries; k++) {
        const uint32_t *found = bsearch(&s->col[k], used, s->cols, sizeof *used, compare_columns);
        s->col[k] = (uint32_t)(found - used);
    }
    free(used);
}

void mat_init_sparse(struct mat *a, const struct sparse *from, mpfr_prec_t prec) {
    mat_init(a, from->rows, from->cols, prec);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t k = from->start[i]; k < from->start[i + 1]; k++)
            mat_set_mpfr(a, i, from->col[k], sparse_value(from, k));
}

void mat_add_doubt(struct mat *a, const struct sparse *from, double data_shift,
                   double rounding_shift, uint64_t *seed) {
    MPFR_DECL_INIT(noise, 64);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t k = from->start[i]; k < from->start[i + 1]; k++) {
            const struct doubt doubt = from->doubt[k];
            magnitude_to_mpfr(noise, random_probe(seed),
                              fmax(doubt.data + data_shift, doubt.rounding + rounding_shift));
            mpfr_add(mat_at(a, i, from->col[k]), mat_at(a, i, from->col[k]), noise, MPFR_RNDN);
        }
}

size_t sparse_find(const struct sparse *s, size_t i, size_t j) {
    const uint32_t key = (uint32_t)j;
    const uint32_t *found = bsearch(&key, s->col + s->start[i], s->start[i + 1] - s->start[i],
                                    sizeof key, compare_columns);
    return found ? (size_t)(found - s->col) : s->count;
}

double sparse_entry_size(const struct sparse *s, size_t i, size_t j) {
    const size_t k = i < s->rows ? sparse_find(s, i, j) : s->count;
    return k < s->count ? magnitude_of(sparse_value(s, k)) : -INFINITY;
}

static void scale_entry(struct sparse *s, size_t k, long exponent) {
    mpfr_mul_2si(sparse_value(s, k), sparse_value(s, k), exponent, MPFR_RNDN);
    s->doubt[k].data += (double)exponent;
    s->doubt[k].rounding += (double)exponent;
}

void sparse_scale_2exp(struct sparse *s, const long *row, const long *col) {
    for (size_t i = 0; i < s->rows; i++)
        for (size_t k = s->start[i]; k < s->start[i + 1]; k++)
            scale_entry(s, k, row[i] + col[s->col[k]]);
}

void sparse_mul_2exp(struct sparse *s, long exponent) {
    for (size_t k = 0; k < s->count; k++)
        scale_entry(s, k, exponent);
}

void sparse_negate(struct sparse *s) {
    for (size_t k = 0; k < s->count; k++)
        mpfr_neg(sparse_value(s, k), sparse_value(s, k), MPFR_RNDN);
}

void sparse_zero_vanishing(struct sparse *s) {
    for (size_t k = 0; k < s->count; k++)
        if (magnitude_of(sparse_value(s, k)) <= doubt_total(s->doubt[k]))
            mpfr_set_zero(sparse_value(s, k), 1);
}

double *sparse_column_sizes(const struct sparse *s) {
    double *sizes = memory_alloc(s->cols, sizeof *sizes);
    for (size_t j = 0; j < s->cols; j++)
        sizes[j] = -INFINITY;
    for (size_t k = 0; k < s->count; k++)
        sizes[s->col[k]] = fmax(sizes[s->col[k]], mat_magnitude(&s->values, 0, k));
    return sizes;
}

double sparse_norm(const struct sparse *s) {
    return mat_norm(&s->values);
}

struct doubt sparse_doubt_norm(const struct sparse *s) {
    struct doubt top = NO_DOUBT;
    for (size_t k = 0; k < s->count; k++) {
        top.data = s->doubt[k].data > top.data ? s->doubt[k].data : top.data;
        top.rounding = s->doubt[k].rounding > top.rounding ? s->doubt[k].rounding : top.rounding;
    }
    const double spread = log2((double)s->count + 1) / 2;
    return (struct doubt){top.data + spread, top.rounding + spread};
}

static void apply_double(double *y, const struct sparse *s, const double *x) {
    const double *value = s->values.d;
    for (size_t i = 0, k = 0; i < s->rows; i++) {
        double sum = 0;
        for (; k < s->start[i + 1]; k++)
            sum += value[k] * x[s->col[k]];
        y[i] += sum;
    }
}

void sparse_apply(struct mat *y, const struct sparse *s, const struct mat *x) {
    if (mat_is_double(y)) {
        apply_double(y->d, s, x->d);
        return;
    }
    struct scratch scratch;
    mpfr_ptr term = scratch_init(&scratch, y->prec);
    for (size_t i = 0; i < s->rows; i++)
        for (size_t k = s->start[i]; k < s->start[i + 1]; k++)
            if (!mpfr_zero_p(x->m + s->col[k])) {
                mpfr_mul(term, sparse_value(s, k), x->m + s->col[k], MPFR_RNDN);
                mpfr_add(y->m + i, y->m + i, term, MPFR_RNDN);
            }
    scratch_clear(&scratch);
}
