#include "linalg/algebra.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "linalg/partition.h"
#include "linalg/probe.h"
#include "linalg/product.h"
#include "linalg/solve.h"

#include <stdlib.h>

static struct doubt doubt_add(struct doubt a, struct doubt b) {
    return (struct doubt){magnitude_add(a.data, b.data), magnitude_add(a.rounding, b.rounding)};
}

static struct doubt doubt_times(struct doubt a, double magnitude) {
    return (struct doubt){a.data + magnitude, a.rounding + magnitude};
}

static void add_row(struct sparse *c, size_t i, const struct sparse *a, int sign,
                    const struct sparse *b) {
    size_t p = a->start[i], q = b->start[i];
    while (p < a->start[i + 1] || q < b->start[i + 1]) {
        const size_t in_a = p < a->start[i + 1] ? a->col[p] : SIZE_MAX;
        const size_t in_b = q < b->start[i + 1] ? b->col[q] : SIZE_MAX;
        if (in_a < in_b) {
            sparse_push_value(c, i, in_a, sparse_value(a, p), a->doubt[p]);
        } else if (in_b < in_a) {
            mpfr_mul_si(sparse_push(c, i, in_b, b->doubt[q]), sparse_value(b, q), sign, MPFR_RNDN);
        } else {
            mpfr_ptr sum = sparse_push(c, i, in_a, doubt_add(a->doubt[p], b->doubt[q]));
            (sign > 0 ? mpfr_add : mpfr_sub)(sum, sparse_value(a, p), sparse_value(b, q),
                                             MPFR_RNDN);
            double *rounding = &c->doubt[c->count - 1].rounding;
            *rounding = magnitude_add(*rounding, magnitude_of(sum) - (double)c->values.prec);
        }
        p += in_a <= in_b;
        q += in_b <= in_a;
    }
}

void sparse_init_add(struct sparse *c, const struct sparse *a, int sign, const struct sparse *b) {
    const size_t most = a->count + b->count, full = a->rows * a->cols;
    sparse_init(c, a->rows, a->cols, most < full ? most : full, a->values.prec);
    for (size_t i = 0; i < a->rows; i++)
        add_row(c, i, a, sign, b);
    sparse_finish(c);
}

void sparse_add(struct sparse *a, int sign, const struct sparse *b) {
    struct sparse sum;
    if (b->count == 0)
        return;
    sparse_init_add(&sum, a, sign, b);
    sparse_replace(a, &sum);
}

/* What summing `terms` products adds to the rounding, relative to the size of each. */
static double summation_error(size_t terms, mpfr_prec_t prec) {
    return log2((double)terms + 1) - (double)prec;
}

/* The magnitudes of a matrix and of its doubts, as full arrays. */
struct sizes {
    double *value, *data, *rounding;
    bool exact;
};

static struct sizes sizes_of(const struct sparse *s, double own_rounding) {
    const size_t full = s->rows * s->cols;
    double *all = memory_resize(NULL, 3 * full, sizeof *all);
    struct sizes sizes = {all, all + full, all + 2 * full, true};
    for (size_t k = 0; k < 3 * full; k++)
        all[k] = -INFINITY;
    for (size_t i = 0; i < s->rows; i++)
        for (size_t k = s->start[i]; k < s->start[i + 1]; k++) {
            const size_t place = i * s->cols + s->col[k];
            sizes.value[place] = magnitude_of(sparse_value(s, k));
            sizes.data[place] = s->doubt[k].data;
            sizes.rounding[place] =
                magnitude_add(s->doubt[k].rounding, sizes.value[place] + own_rounding);
            sizes.exact = sizes.exact && s->doubt[k].data == -INFINITY;
        }
    return sizes;
}

/* δa |b| + |a| δb. The caller frees it. */
static double *doubt_product(const double *a, const double *a_doubt, const double *b,
                             const double *b_doubt, size_t rows, size_t inner, size_t cols) {
    double *first = memory_alloc(2 * rows * cols, sizeof *first), *second = first + rows * cols;
    magnitude_mul(first, a_doubt, b, rows, inner, cols);
    magnitude_mul(second, a, b_doubt, rows, inner, cols);
    for (size_t k = 0; k < rows * cols; k++)
        first[k] = magnitude_add(first[k], second[k]);
    return first;
}

static void mul_as_dense(struct sparse *c, const struct sparse *a, const struct sparse *b,
                         bool symmetric) {
    const size_t rows = a->rows, inner = a->cols, cols = b->cols;
    const mpfr_prec_t prec = a->values.prec;
    const struct sizes p = sizes_of(a, summation_error(inner, prec)), q = sizes_of(b, -INFINITY);
    double *rounding = doubt_product(p.value, p.rounding, q.value, q.rounding, rows, inner, cols);
    double *data = p.exact && q.exact
                       ? NULL
                       : doubt_product(p.value, p.data, q.value, q.data, rows, inner, cols);
    free(p.value);
    free(q.value);

    struct mat left, right, product;
    mat_init_sparse(&left, a, prec);
    mat_init_sparse(&right, b, b->values.prec);
    mat_init(&product, rows, cols, prec);
    if (!symmetric)
        mat_mul(&product, &left, &right);
    else if (!data || !mat_mul_by_probing(&product, &left, &right, data))
        mat_symmetric_mul(&product, &left, &right);
    mat_clear(&left);
    mat_clear(&right);
    size_t count = 0;
    for (size_t k = 0; k < rows * cols; k++)
        count += rounding[k] > -INFINITY;
    sparse_init(c, rows, cols, count, prec);
    for (size_t k = 0; k < rows * cols; k++)
        if (rounding[k] > -INFINITY)
            sparse_push_value(c, k / cols, k % cols, product.m + k,
                              (struct doubt){data ? data[k] : -INFINITY, rounding[k]});
    sparse_finish(c);
    mat_clear(&product);
    free(rounding);
    free(data);
}

static int compare_indices(const void *a, const void *b) {
    const size_t left = *(const size_t *)a, right = *(const size_t *)b;
    return (left > right) - (left < right);
}

/* Lists the columns of row i of a b. seen[j] == mark says that j is listed. */
static size_t row_pattern(size_t *columns, size_t *seen, size_t mark, const struct sparse *a,
                          const struct sparse *b, size_t i) {
    size_t count = 0;
    for (size_t p = a->start[i]; p < a->start[i + 1]; p++)
        for (size_t q = b->start[a->col[p]]; q < b->start[a->col[p] + 1]; q++)
            if (seen[b->col[q]] != mark) {
                seen[b->col[q]] = mark;
                columns[count++] = b->col[q];
            }
    return count;
}

static void init_product_pattern(struct sparse *c, const struct sparse *a, const struct sparse *b) {
    size_t *seen = memory_alloc(2 * b->cols, sizeof *seen), *columns = seen + b->cols;
    size_t count = 0;
    for (size_t i = 0; i < a->rows; i++)
        count += row_pattern(columns, seen, i + 1, a, b, i);
    sparse_init(c, a->rows, b->cols, count, a->values.prec);
    for (size_t i = 0; i < a->rows; i++) {
        count = row_pattern(columns, seen, a->rows + i + 1, a, b, i);
        qsort(columns, count, sizeof *columns, compare_indices);
        for (size_t k = 0; k < count; k++)
            sparse_push(c, i, columns[k], NO_DOUBT);
    }
    sparse_finish(c);
    free(seen);
}

struct sparse_product {
    struct sparse *c;
    const struct sparse *a, *b;
};

static void multiply_row(void *context, size_t i) {
    const struct sparse_product *work = context;
    const struct sparse *a = work->a, *b = work->b, *c = work->c;
    const double own = summation_error(a->start[i + 1] - a->start[i], c->values.prec);
    struct scratch scratch;
    mpfr_ptr term = scratch_init(&scratch, c->values.prec);
    for (size_t p = a->start[i]; p < a->start[i + 1]; p++) {
        const double left = magnitude_of(sparse_value(a, p));
        const struct doubt doubt = doubt_add(a->doubt[p], (struct doubt){-INFINITY, left + own});
        for (size_t q = b->start[a->col[p]]; q < b->start[a->col[p] + 1]; q++) {
            const size_t k = sparse_find(c, i, b->col[q]);
            mpfr_mul(term, sparse_value(a, p), sparse_value(b, q), MPFR_RNDN);
            mpfr_add(sparse_value(c, k), sparse_value(c, k), term, MPFR_RNDN);
            c->doubt[k] = doubt_add(c->doubt[k],
                                    doubt_add(doubt_times(doubt, magnitude_of(sparse_value(b, q))),
                                              doubt_times(b->doubt[q], left)));
        }
    }
    scratch_clear(&scratch);
}

static void multiply(struct sparse *c, const struct sparse *a, const struct sparse *b,
                     bool symmetric) {
    double terms = 0;
    for (size_t p = 0; p < a->count; p++)
        terms += (double)(b->start[a->col[p] + 1] - b->start[a->col[p]]);
    /* A term costs a hundred times less in the dense product, which pays for every entry. */
    const double rows = (double)a->rows, inner = (double)a->cols, cols = (double)b->cols;
    if (terms > rows * inner * cols / 100 + 2 * (rows * cols + inner * (rows + cols))) {
        mul_as_dense(c, a, b, symmetric);
        return;
    }
    init_product_pattern(c, a, b);
    parallel_for(a->rows, 100 * terms, multiply_row, &(struct sparse_product){c, a, b});
}

void sparse_init_mul(struct sparse *c, const struct sparse *a, const struct sparse *b) {
    multiply(c, a, b, false);
}

void sparse_init_symmetric_mul(struct sparse *c, const struct sparse *a, const struct sparse *b) {
    multiply(c, a, b, true);
}

void sparse_addmul(struct sparse *a, int sign, const struct sparse *b, const struct sparse *c) {
    struct sparse product;
    sparse_init_mul(&product, b, c);
    sparse_add(a, sign, &product);
    sparse_clear(&product);
}

/* With E = a X − I, the inverse is X − X E to first order, and E carries the doubts of a. */
static enum inversion invert_part(struct sparse *inverse, const struct sparse *a) {
    struct mat dense;
    struct sparse defect;
    mat_init_sparse(&dense, a, a->values.prec);
    const bool regular = mat_invert(&dense, NULL);
    sparse_init_dense(inverse, &dense);
    mat_clear(&dense);
    if (!regular)
        return SINGULAR_AT_PRECISION;
    sparse_init_identity(&defect, a->rows, a->values.prec);
    sparse_addmul(&defect, -1, a, inverse);
    /* The diagonal of E is the same however the rows and columns of a are scaled. */
    struct doubt worst = NO_DOUBT;
    for (size_t i = 0; i < a->rows; i++) {
        const size_t k = sparse_find(&defect, i, i);
        worst = doubt_add(worst, defect.doubt[k]);
        worst.rounding = magnitude_add(worst.rounding, magnitude_of(sparse_value(&defect, k)));
    }
    sparse_addmul(inverse, 1, inverse, &defect);
    sparse_clear(&defect);
    if (worst.rounding > -(double)a->values.prec / 2)
        return SINGULAR_AT_PRECISION;
    return worst.data > -1 ? SINGULAR_WITHIN_DATA : INVERTED;
}

enum inversion sparse_init_inverse(struct sparse *inverse, const struct sparse *a) {
    struct partition parts;
    partition_init(&parts, a->rows);
    partition_join_entries(&parts, a);
    partition_finish(&parts);
    struct sparse *blocks = memory_alloc(parts.count, sizeof *blocks);
    enum inversion result = INVERTED;
    for (size_t k = 0; k < parts.count && result == INVERTED; k++) {
        struct sparse part;
        sparse_init_part(&part, a, &parts, k);
        result = invert_part(&blocks[k], &part);
        sparse_clear(&part);
    }
    *inverse = (struct sparse){0};
    if (result == INVERTED)
        sparse_init_from_parts(inverse, blocks, &parts, a->values.prec);
    for (size_t k = 0; k < parts.count; k++)
        sparse_clear(&blocks[k]);
    free(blocks);
    partition_clear(&parts);
    return result;
}
