/* Products of ball matrices: entry by entry, as dense matrices, or block by block. Radii follow the
 * rule δ(ab) = δa |b| + |a| δb + δa δb, and the product adds its own rounding error (Higham,
 * Accuracy and Stability of Numerical Algorithms, 2nd ed., chapter 3). */
#include "arith/ball/algebra.h"

#include "arith/ball/partition.h"
#include "arith/dense/product.h"
#include "arith/dense/product_bounds.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <stdlib.h>

/* Rough costs, which choose between the sparse product and the dense one. */
enum {
    SPARSE_TERM_NS = 100, /* one term with its radii; in the dense product it takes about 1 ns */
    DENSE_ENTRY_TERMS =
        2, /* the sparse terms that it costs to convert one entry to or from dense */
    SPLIT_ROW_LENGTH = 12, /* from which the blocks of a product are large enough to be dense */
};

/* What summing `terms` products adds to the rounding, relative to the size of each. */
static struct mag summation_error(size_t terms, mpfr_prec_t prec) {
    return mag_scale(mag_2exp(-(double)prec), (double)terms + 1);
}

/* Bounds on the entries of a matrix, and its radii, as full arrays. With these bounds in place of
 * |a| and |b|, the terms of first order cover δa δb too. */
struct sizes {
    struct mag *value, *data, *rounding;
    bool exact;
};

static struct sizes sizes_of(const struct ballmat *s, struct mag own_rounding) {
    const size_t full = s->rows * s->cols;
    struct mag *all = memory_resize(NULL, 3 * full, sizeof *all);
    struct sizes sizes = {all, all + full, all + 2 * full, true};
    for (size_t k = 0; k < 3 * full; k++)
        all[k] = MAG_ZERO;
    for (size_t i = 0; i < s->rows; i++)
        for (size_t k = s->start[i]; k < s->start[i + 1]; k++) {
            const size_t place = i * s->cols + s->col[k];
            const struct mag size = mag_of(ballmat_value(s, k));
            sizes.value[place] = mag_add(size, radius_total(s->radius[k]));
            sizes.data[place] = s->radius[k].data;
            sizes.rounding[place] = mag_add(s->radius[k].rounding, mag_mul(size, own_rounding));
            sizes.exact = sizes.exact && mag_is_zero(s->radius[k].data);
        }
    return sizes;
}

/* δa |b| + |a| δb. The caller frees it. */
static struct mag *radius_product(const struct mag *a, const struct mag *a_radius,
                                  const struct mag *b, const struct mag *b_radius, size_t rows,
                                  size_t inner, size_t cols) {
    struct mag *first = memory_alloc(2 * rows * cols, sizeof *first), *second = first + rows * cols;
    product_bound(first, a_radius, b, rows, inner, cols);
    product_bound(second, a, b_radius, rows, inner, cols);
    for (size_t k = 0; k < rows * cols; k++)
        first[k] = mag_add(first[k], second[k]);
    return first;
}

/* Whether the dense product is the cheaper, for operands with this many pairs of entries. */
static bool prefers_dense(double terms, const struct ballmat *a, const struct ballmat *b) {
    const double rows = (double)a->rows, inner = (double)a->cols, cols = (double)b->cols;
    return terms > rows * inner * cols / SPARSE_TERM_NS +
                       DENSE_ENTRY_TERMS * (rows * cols + inner * (rows + cols));
}

static double nonzero_terms(const struct ballmat *a, const struct ballmat *b) {
    double *in_row = memory_alloc(b->rows, sizeof *in_row), terms = 0;
    for (size_t i = 0; i < b->rows; i++)
        for (size_t q = b->start[i]; q < b->start[i + 1]; q++)
            in_row[i] += !mpfr_zero_p(ballmat_value(b, q));
    for (size_t p = 0; p < a->count; p++)
        terms += mpfr_zero_p(ballmat_value(a, p)) ? 0 : in_row[a->col[p]];
    free(in_row);
    return terms;
}

struct midpoint_product {
    struct mat *c;
    const struct ballmat *a, *b; /* b without its zeros */
};

static void multiply_midpoint_row(void *context, size_t i) {
    const struct midpoint_product *work = context;
    const struct ballmat *a = work->a, *b = work->b;
    struct scratch scratch;
    mpfr_ptr term = scratch_init(&scratch, work->c->prec);
    for (size_t p = a->start[i]; p < a->start[i + 1]; p++)
        for (size_t q = b->start[a->col[p]];
             !mpfr_zero_p(ballmat_value(a, p)) && q < b->start[a->col[p] + 1]; q++) {
            mpfr_ptr sum = mat_at(work->c, i, b->col[q]);
            mpfr_mul(term, ballmat_value(a, p), ballmat_value(b, q), MPFR_RNDN);
            mpfr_add(sum, sum, term, MPFR_RNDN);
        }
    scratch_clear(&scratch);
}

/* The product of the midpoints, for a c of zeros. A matrix may be full of radii, and still have few
 * midpoints that are not zero. */
static void multiply_midpoints(struct mat *c, const struct ballmat *a, const struct ballmat *b,
                               bool symmetric) {
    const double terms = nonzero_terms(a, b);
    if (!prefers_dense(terms, a, b)) {
        struct ballmat nonzero;
        ballmat_init_set(&nonzero, b, b->values.prec);
        parallel_for(a->rows, MPFR_TERM_NS * terms, multiply_midpoint_row,
                     &(struct midpoint_product){c, a, &nonzero});
        ballmat_clear(&nonzero);
        return;
    }
    struct mat left, right;
    mat_init_midpoints(&left, a, c->prec);
    mat_init_midpoints(&right, b, b->values.prec);
    (symmetric ? mat_symmetric_mul : mat_mul)(c, &left, &right);
    MAT_CLEAR(&left, &right);
}

static void mul_as_dense(struct ballmat *c, const struct ballmat *a, const struct ballmat *b,
                         bool symmetric) {
    const size_t rows = a->rows, inner = a->cols, cols = b->cols;
    const mpfr_prec_t prec = a->values.prec;
    const struct sizes p = sizes_of(a, summation_error(inner, prec)), q = sizes_of(b, MAG_ZERO);
    struct mag *rounding =
        radius_product(p.value, p.rounding, q.value, q.rounding, rows, inner, cols);
    struct mag *data = p.exact && q.exact
                           ? NULL
                           : radius_product(p.value, p.data, q.value, q.data, rows, inner, cols);
    free(p.value);
    free(q.value);

    struct mat product;
    mat_init(&product, rows, cols, prec);
    multiply_midpoints(&product, a, b, symmetric);
    size_t count = 0;
    for (size_t k = 0; k < rows * cols; k++)
        count += !mag_is_zero(rounding[k]) || (data && !mag_is_zero(data[k]));
    ballmat_init(c, rows, cols, count, prec);
    for (size_t k = 0; k < rows * cols; k++)
        if (!mag_is_zero(rounding[k]) || (data && !mag_is_zero(data[k])))
            ballmat_push_value(c, k / cols, k % cols, product.m + k,
                               (struct radius){data ? data[k] : MAG_ZERO, rounding[k]});
    ballmat_finish(c);
    mat_clear(&product);
    free(rounding);
    free(data);
}

static int compare_indices(const void *a, const void *b) {
    const size_t left = *(const size_t *)a, right = *(const size_t *)b;
    return (left > right) - (left < right);
}

/* Lists the columns of row i of a b. seen[j] == mark says that j is listed. */
static size_t row_pattern(size_t *columns, size_t *seen, size_t mark, const struct ballmat *a,
                          const struct ballmat *b, size_t i) {
    size_t count = 0;
    for (size_t p = a->start[i]; p < a->start[i + 1]; p++)
        for (size_t q = b->start[a->col[p]]; q < b->start[a->col[p] + 1]; q++)
            if (seen[b->col[q]] != mark) {
                seen[b->col[q]] = mark;
                columns[count++] = b->col[q];
            }
    return count;
}

static void init_product_pattern(struct ballmat *c, const struct ballmat *a,
                                 const struct ballmat *b) {
    size_t *seen = memory_alloc(2 * b->cols, sizeof *seen), *columns = seen + b->cols;
    size_t count = 0;
    for (size_t i = 0; i < a->rows; i++)
        count += row_pattern(columns, seen, i + 1, a, b, i);
    ballmat_init(c, a->rows, b->cols, count, a->values.prec);
    for (size_t i = 0; i < a->rows; i++) {
        count = row_pattern(columns, seen, a->rows + i + 1, a, b, i);
        qsort(columns, count, sizeof *columns, compare_indices);
        for (size_t k = 0; k < count; k++)
            ballmat_push(c, i, columns[k], ZERO_RADIUS);
    }
    ballmat_finish(c);
    free(seen);
}

struct ballmat_product {
    struct ballmat *c;
    const struct ballmat *a, *b;
};

static void multiply_row(void *context, size_t i) {
    const struct ballmat_product *work = context;
    const struct ballmat *a = work->a, *b = work->b, *c = work->c;
    const struct mag own = summation_error(a->start[i + 1] - a->start[i], c->values.prec);
    struct scratch scratch;
    mpfr_ptr term = scratch_init(&scratch, c->values.prec);
    for (size_t p = a->start[i]; p < a->start[i + 1]; p++) {
        const struct mag size = mag_of(ballmat_value(a, p));
        const struct mag left = mag_add(size, radius_total(a->radius[p]));
        const struct radius radius =
            radius_add(a->radius[p], (struct radius){MAG_ZERO, mag_mul(size, own)});
        for (size_t q = b->start[a->col[p]]; q < b->start[a->col[p] + 1]; q++) {
            const size_t k = ballmat_find(c, i, b->col[q]);
            mpfr_mul(term, ballmat_value(a, p), ballmat_value(b, q), MPFR_RNDN);
            mpfr_add(ballmat_value(c, k), ballmat_value(c, k), term, MPFR_RNDN);
            c->radius[k] =
                radius_add(c->radius[k], radius_add(radius_mul(radius, mag_of(ballmat_value(b, q))),
                                                    radius_mul(b->radius[q], left)));
        }
    }
    scratch_clear(&scratch);
}

/* The rows of a that share columns, with those columns and the columns of b that they lead to, make
 * a product of their own. Each part has the rows of a first, and then its columns. */
struct split_product {
    const struct ballmat *a, *b;
    struct partition parts;
    struct ballmat *pieces; /* by part: its rows of the product */
};

static void multiply(struct ballmat *c, const struct ballmat *a, const struct ballmat *b,
                     bool symmetric, bool may_split);

static void multiply_part(void *context, size_t k) {
    const struct split_product *work = context;
    const size_t *member = partition_members(&work->parts, k),
                 order = partition_order(&work->parts, k);
    struct selection rows = {member, 0}, cols;
    while (rows.count < order && member[rows.count] < work->a->rows)
        rows.count++;
    size_t *shifted = memory_alloc(order, sizeof *shifted);
    const struct selection inner = {shifted, order - rows.count};
    for (size_t l = 0; l < inner.count; l++)
        shifted[l] = member[rows.count + l] - work->a->rows;
    size_t *used = ballmat_columns_used(&cols, work->b, inner);
    struct ballmat left, right, *piece = &work->pieces[k];
    ballmat_init_selection(&left, work->a, rows, inner);
    ballmat_init_selection(&right, work->b, inner, cols);
    multiply(piece, &left, &right, false, false);
    for (size_t e = 0; e < piece->count; e++)
        piece->col[e] = (uint32_t)used[piece->col[e]];
    BALLMAT_CLEAR(&left, &right);
    free(shifted);
    free(used);
}

/* False, leaving c empty, if the product does not split. */
static bool multiply_by_parts(struct ballmat *c, const struct ballmat *a, const struct ballmat *b) {
    struct split_product work = {a, b};
    const struct partition *parts = &work.parts;
    partition_init(&work.parts, a->rows + a->cols);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t p = a->start[i]; p < a->start[i + 1]; p++)
            partition_join(&work.parts, i, a->rows + a->col[p]);
    partition_finish(&work.parts);
    const bool splits = 2 * partition_largest(parts) <= parts->size;
    if (splits) {
        size_t count = 0;
        work.pieces = memory_alloc(parts->count, sizeof *work.pieces);
        parallel_for(parts->count, INFINITY, multiply_part, &work);
        for (size_t k = 0; k < parts->count; k++)
            count += work.pieces[k].count;
        ballmat_init(c, a->rows, b->cols, count, a->values.prec);
        for (size_t i = 0; i < a->rows; i++) {
            const struct ballmat *piece = &work.pieces[parts->part_of[i]];
            for (size_t e = piece->start[parts->local[i]]; e < piece->start[parts->local[i] + 1];
                 e++)
                ballmat_push_value(c, i, piece->col[e], ballmat_value(piece, e), piece->radius[e]);
        }
        ballmat_finish(c);
        for (size_t k = 0; k < parts->count; k++)
            ballmat_clear(&work.pieces[k]);
        free(work.pieces);
    }
    partition_clear(&work.parts);
    return splits;
}

static void multiply(struct ballmat *c, const struct ballmat *a, const struct ballmat *b,
                     bool symmetric, bool may_split) {
    double terms = 0;
    for (size_t p = 0; p < a->count; p++)
        terms += (double)(b->start[a->col[p] + 1] - b->start[a->col[p]]);
    const bool long_sums =
        a->count > SPLIT_ROW_LENGTH * a->rows && terms > SPLIT_ROW_LENGTH * (double)a->count;
    if (may_split && long_sums && 2 * a->count < a->rows * a->cols && multiply_by_parts(c, a, b))
        return;
    if (prefers_dense(terms, a, b)) {
        mul_as_dense(c, a, b, symmetric);
        return;
    }
    init_product_pattern(c, a, b);
    parallel_for(a->rows, SPARSE_TERM_NS * terms, multiply_row, &(struct ballmat_product){c, a, b});
}

void ballmat_init_mul(struct ballmat *c, const struct ballmat *a, const struct ballmat *b) {
    multiply(c, a, b, false, true);
}

void ballmat_init_symmetric_mul(struct ballmat *c, const struct ballmat *a,
                                const struct ballmat *b) {
    multiply(c, a, b, true, true);
}
