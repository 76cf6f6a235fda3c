/* The arithmetic of ball matrices. Radii follow the rules δ(a + b) = δa + δb and
 * δ(ab) = δa |b| + |a| δb + δa δb, and each operation adds its own rounding error (Higham, Accuracy
 * and Stability of Numerical Algorithms, 2nd ed., chapter 3). */
#include "arith/ball/algebra.h"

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
};

/* Widens the entry that was pushed last by the rounding of its value. */
static void count_rounding(struct ballmat *c) {
    const size_t k = c->count - 1;
    c->radius[k].rounding = mag_add(
        c->radius[k].rounding, mag_mul_2exp(mag_of(ballmat_value(c, k)), -(double)c->values.prec));
}

static void add_row(struct ballmat *c, size_t i, const struct ballmat *a, int sign,
                    const struct ballmat *b) {
    size_t p = a->start[i], q = b->start[i];
    while (p < a->start[i + 1] || q < b->start[i + 1]) {
        const size_t in_a = p < a->start[i + 1] ? a->col[p] : SIZE_MAX;
        const size_t in_b = q < b->start[i + 1] ? b->col[q] : SIZE_MAX;
        if (in_a < in_b) {
            ballmat_push_value(c, i, in_a, ballmat_value(a, p), a->radius[p]);
        } else if (in_b < in_a) {
            mpfr_ptr term = ballmat_push(c, i, in_b, b->radius[q]);
            if (mpfr_mul_si(term, ballmat_value(b, q), sign, MPFR_RNDN) != 0)
                count_rounding(c);
        } else {
            mpfr_ptr sum = ballmat_push(c, i, in_a, radius_add(a->radius[p], b->radius[q]));
            (sign > 0 ? mpfr_add : mpfr_sub)(sum, ballmat_value(a, p), ballmat_value(b, q),
                                             MPFR_RNDN);
            count_rounding(c);
        }
        p += in_a <= in_b;
        q += in_b <= in_a;
    }
}

void ballmat_init_add(struct ballmat *c, const struct ballmat *a, int sign,
                      const struct ballmat *b) {
    const size_t most = a->count + b->count, full = a->rows * a->cols;
    ballmat_init(c, a->rows, a->cols, most < full ? most : full, a->values.prec);
    for (size_t i = 0; i < a->rows; i++)
        add_row(c, i, a, sign, b);
    ballmat_finish(c);
}

void ballmat_add(struct ballmat *a, int sign, const struct ballmat *b) {
    struct ballmat sum;
    if (b->count == 0)
        return;
    ballmat_init_add(&sum, a, sign, b);
    ballmat_replace(a, &sum);
}

void ballmat_add_at(struct ballmat *a, size_t row, size_t col, int sign, const struct ballmat *b) {
    struct ballmat moved = *b; /* it shares the values and the radii */
    moved.rows = a->rows, moved.cols = a->cols;
    moved.start = memory_alloc(a->rows + 1, sizeof *moved.start);
    moved.col = memory_alloc(b->count, sizeof *moved.col);
    for (size_t i = row; i <= a->rows; i++)
        moved.start[i] = b->start[i - row < b->rows ? i - row : b->rows];
    for (size_t k = 0; k < b->count; k++)
        moved.col[k] = b->col[k] + (uint32_t)col;
    ballmat_add(a, sign, &moved);
    free(moved.start);
    free(moved.col);
}

void ballmat_init_abs(struct ballmat *c, const struct ballmat *a) {
    ballmat_init_copy(c, a);
    for (size_t k = 0; k < c->count; k++)
        mpfr_abs(ballmat_value(c, k), ballmat_value(c, k), MPFR_RNDN);
}

void ballmat_scale(struct ballmat *a, mpfr_srcptr factor) {
    const struct mag size = mag_of(factor);
    const struct mag error =
        mag_add(mag_2exp(1 - (double)mpfr_get_prec(factor)), mag_2exp(-(double)a->values.prec));
    for (size_t k = 0; k < a->count; k++) {
        mpfr_ptr value = ballmat_value(a, k);
        mpfr_mul(value, value, factor, MPFR_RNDN);
        a->radius[k] = radius_add(radius_mul(a->radius[k], size),
                                  (struct radius){MAG_ZERO, mag_mul(mag_of(value), error)});
    }
}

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

static void multiply(struct ballmat *c, const struct ballmat *a, const struct ballmat *b,
                     bool symmetric) {
    double terms = 0;
    for (size_t p = 0; p < a->count; p++)
        terms += (double)(b->start[a->col[p] + 1] - b->start[a->col[p]]);
    if (prefers_dense(terms, a, b)) {
        mul_as_dense(c, a, b, symmetric);
        return;
    }
    init_product_pattern(c, a, b);
    parallel_for(a->rows, SPARSE_TERM_NS * terms, multiply_row, &(struct ballmat_product){c, a, b});
}

void ballmat_init_mul(struct ballmat *c, const struct ballmat *a, const struct ballmat *b) {
    multiply(c, a, b, false);
}

void ballmat_init_symmetric_mul(struct ballmat *c, const struct ballmat *a,
                                const struct ballmat *b) {
    multiply(c, a, b, true);
}

void ballmat_addmul(struct ballmat *a, int sign, const struct ballmat *b, const struct ballmat *c) {
    struct ballmat product;
    ballmat_init_mul(&product, b, c);
    ballmat_add(a, sign, &product);
    ballmat_clear(&product);
}

void ballmat_mul_left(struct ballmat *a, const struct ballmat *f) {
    struct ballmat product;
    ballmat_init_mul(&product, f, a);
    ballmat_replace(a, &product);
}

void ballmat_mul_right(struct ballmat *a, const struct ballmat *f) {
    struct ballmat product;
    ballmat_init_mul(&product, a, f);
    ballmat_replace(a, &product);
}

void ballmat_transpose(struct ballmat *a) {
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, a);
    ballmat_replace(a, &transposed);
}

void ballmat_addmul_transposed(struct ballmat *a, int sign, const struct ballmat *b,
                               const struct ballmat *c) {
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, b);
    ballmat_addmul(a, sign, &transposed, c);
    ballmat_clear(&transposed);
}

void ballmat_congruence(struct ballmat *w, const struct ballmat *f) {
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, f);
    ballmat_mul_right(w, f);
    ballmat_mul_left(w, &transposed);
    ballmat_clear(&transposed);
}

void ballmat_symmetrise(struct ballmat *a) {
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, a);
    ballmat_add(a, 1, &transposed);
    ballmat_mul_2exp(a, -1);
    ballmat_clear(&transposed);
}

void ballmat_drop_radii(struct ballmat *a) {
    for (size_t k = 0; k < a->count; k++)
        a->radius[k] = ZERO_RADIUS;
}

void ballmat_round(struct ballmat *a, mpfr_prec_t prec) {
    if (a->values.prec == prec)
        return;
    struct ballmat rounded;
    ballmat_init(&rounded, a->rows, a->cols, a->count, prec);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t k = a->start[i]; k < a->start[i + 1]; k++) {
            const struct mag error = mag_mul_2exp(mag_of(ballmat_value(a, k)), -(double)prec);
            ballmat_push_value(&rounded, i, a->col[k], ballmat_value(a, k),
                               radius_add(a->radius[k], (struct radius){MAG_ZERO, error}));
        }
    ballmat_finish(&rounded);
    ballmat_replace(a, &rounded);
}
