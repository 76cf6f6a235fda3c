#include "linalg/decimals.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "linalg/number.h"

#include <stdlib.h>

void decimals_clear(struct decimals *d) {
    free(d->entries);
    free(d->storage);
    *d = (struct decimals){0};
}

void decimals_push(struct decimals *d, size_t row, size_t col, const char *word) {
    if (d->count == d->capacity) {
        d->capacity = 2 * d->capacity + 16;
        d->entries = memory_resize(d->entries, d->capacity, sizeof *d->entries);
    }
    d->entries[d->count++] = (struct decimal){(uint32_t)row, (uint32_t)col, word};
}

static int compare_places(const void *left, const void *right) {
    const struct decimal *a = left, *b = right;
    if (a->row != b->row)
        return a->row > b->row ? 1 : -1;
    return (a->col > b->col) - (a->col < b->col);
}

static const struct decimal *first_out_of_order(const struct decimals *d) {
    for (size_t k = 1; k < d->count; k++)
        if (compare_places(&d->entries[k - 1], &d->entries[k]) >= 0)
            return &d->entries[k];
    return NULL;
}

const struct decimal *decimals_sort(struct decimals *d) {
    if (!first_out_of_order(d))
        return NULL;
    qsort(d->entries, d->count, sizeof *d->entries, compare_places);
    return first_out_of_order(d);
}

void decimals_transpose(struct decimals *d) {
    const size_t rows = d->rows;
    d->rows = d->cols;
    d->cols = rows;
    for (size_t k = 0; k < d->count; k++)
        d->entries[k] = (struct decimal){d->entries[k].col, d->entries[k].row, d->entries[k].word};
    if (d->scale == SCALE_ROW || d->scale == SCALE_COLUMN)
        d->scale = d->scale == SCALE_ROW ? SCALE_COLUMN : SCALE_ROW;
    decimals_sort(d);
}

const char *decimals_word(const struct decimals *d, size_t i, size_t j) {
    const struct decimal key = {(uint32_t)i, (uint32_t)j, NULL};
    const struct decimal *found =
        d->count ? bsearch(&key, d->entries, d->count, sizeof key, compare_places) : NULL;
    return found ? found->word : "0";
}

double decimals_depth(const struct decimals *d) {
    long lowest = 0, highest = 0;
    for (size_t k = 0; d->digits == 0 && k < d->count; k++) {
        const struct word_parts parts = number_parts(d->entries[k].word);
        const long top = parts.exponent + (long)parts.digits;
        lowest = parts.exponent < lowest ? parts.exponent : lowest;
        highest = top > highest ? top : highest;
    }
    return (double)(highest - lowest) * BITS_PER_DIGIT;
}

double *sparse_local_scales(const struct sparse *s, enum local_scale scale) {
    double *scales = memory_alloc(s->count, sizeof *scales);
    double *columns =
        scale == SCALE_COLUMN ? sparse_column_sizes(s) : memory_alloc(s->cols, sizeof *columns);
    for (size_t j = 0; scale == SCALE_DIAGONAL && j < s->cols; j++)
        columns[j] = sparse_entry_size(s, j, j);
    for (size_t i = 0; i < s->rows; i++) {
        double row = -INFINITY;
        for (size_t k = s->start[i]; k < s->start[i + 1]; k++) {
            scales[k] = magnitude_of(sparse_value(s, k));
            row = scales[k] > row ? scales[k] : row;
        }
        const double diagonal = scale == SCALE_DIAGONAL ? sparse_entry_size(s, i, i) : -INFINITY;
        for (size_t k = s->start[i]; scale != SCALE_ENTRY && k < s->start[i + 1]; k++)
            scales[k] = scale == SCALE_ROW ? row
                        : scale == SCALE_COLUMN
                            ? columns[s->col[k]]
                            : fmax(scales[k], (diagonal + columns[s->col[k]]) / 2);
    }
    free(columns);
    return scales;
}

struct parsing {
    const struct decimals *from;
    struct sparse *sparse;
    struct mat *dense;
};

static void parse_entry(void *context, size_t k) {
    const struct parsing *work = context;
    const struct decimal *entry = &work->from->entries[k];
    if (work->dense) {
        number_parse(mat_at(work->dense, entry->row, entry->col), entry->word);
        return;
    }
    mpfr_ptr value = sparse_value(work->sparse, k);
    number_parse(value, entry->word);
    work->sparse->doubt[k].rounding = (double)(mpfr_get_exp(value) - mpfr_get_prec(value));
}

void sparse_init_decimals(struct sparse *s, const struct decimals *from, mpfr_prec_t prec) {
    sparse_init(s, from->rows, from->cols, from->count, prec);
    for (size_t k = 0; k < from->count; k++)
        sparse_push(s, from->entries[k].row, from->entries[k].col, NO_DOUBT);
    sparse_finish(s);
    parallel_for(from->count, 100 * (double)from->count, parse_entry,
                 &(struct parsing){from, s, NULL});
    if (from->digits == 0)
        return;
    /* Half a unit in the last right digit, when the first is a 1. */
    const double relative = log2(5) - (double)from->digits * BITS_PER_DIGIT;
    double *scales = sparse_local_scales(s, from->scale);
    for (size_t k = 0; k < s->count; k++)
        s->doubt[k].data = scales[k] + relative;
    free(scales);
}

void mat_init_decimals(struct mat *a, const struct decimals *from, mpfr_prec_t prec) {
    mat_init(a, from->rows, from->cols, prec);
    parallel_for(from->count, 100 * (double)from->count, parse_entry,
                 &(struct parsing){from, NULL, a});
}
