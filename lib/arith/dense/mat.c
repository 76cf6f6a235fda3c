/* Storage, norms and entrywise operations of dense matrices, each for doubles and for MPFR. */
#include "arith/dense/mat.h"

#include "arith/number/dot.h"
#include "arith/simd/doubles.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <float.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

double mat_entry_bytes(mpfr_prec_t prec) {
    return (double)(prec == PREC_DOUBLE ? sizeof(double)
                                        : sizeof(mpfr_t) + mpfr_custom_get_size(prec));
}

void mat_init(struct mat *a, size_t rows, size_t cols, mpfr_prec_t prec) {
    const size_t count = rows * cols;
    *a = (struct mat){.rows = rows, .cols = cols, .stride = cols, .prec = prec};
    if (mat_is_double(a)) {
        enum { PER_LINE = 8 }; /* vector loads are fastest from the start of a cache line */
        double *storage = a->storage = memory_alloc(count + PER_LINE, sizeof(double));
        a->d = storage + (PER_LINE - (uintptr_t)storage / sizeof(double) % PER_LINE);
        return;
    }
    const size_t limb_bytes = mpfr_custom_get_size(prec);
    a->storage = a->m = memory_resize(NULL, count, sizeof(mpfr_t) + limb_bytes);
    char *limbs = (char *)(a->m + count);
    for (size_t k = 0; k < count; k++)
        mpfr_custom_init_set(a->m + k, MPFR_ZERO_KIND, 0, prec, limbs + k * limb_bytes);
}

void mat_init_identity(struct mat *a, size_t order, mpfr_prec_t prec) {
    mat_init(a, order, order, prec);
    mat_add_diagonal(a, 1);
}

void mat_init_set(struct mat *a, const struct mat *from, mpfr_prec_t prec) {
    mat_init(a, from->rows, from->cols, prec);
    mat_set(a, from);
}

void mat_init_transpose(struct mat *a, const struct mat *from, mpfr_prec_t prec) {
    mat_init(a, from->cols, from->rows, prec);
    mat_transpose(a, from);
}

void mat_clear(struct mat *a) {
    free(a->storage);
    *a = (struct mat){0};
}

void mat_clear_all(struct mat *const *list) {
    for (; *list; list++)
        mat_clear(*list);
}

struct mat mat_view(const struct mat *a, size_t row, size_t col, size_t rows, size_t cols) {
    struct mat view = {.rows = rows, .cols = cols, .stride = a->stride, .prec = a->prec};
    if (mat_is_double(a))
        view.d = mat_at_d(a, row, col);
    else
        view.m = mat_at(a, row, col);
    return view;
}

struct mat mat_row(const struct mat *a, size_t row) {
    return mat_view(a, row, 0, 1, a->cols);
}

double mat_get_d(const struct mat *a, size_t i, size_t j) {
    return mat_is_double(a) ? *mat_at_d(a, i, j) : mpfr_get_d(mat_at(a, i, j), MPFR_RNDN);
}

void mat_set_d(struct mat *a, size_t i, size_t j, double value) {
    if (mat_is_double(a))
        *mat_at_d(a, i, j) = value;
    else
        mpfr_set_d(mat_at(a, i, j), value, MPFR_RNDN);
}

void mat_get_mpfr(mpfr_ptr value, const struct mat *a, size_t i, size_t j) {
    if (mat_is_double(a))
        mpfr_set_d(value, *mat_at_d(a, i, j), MPFR_RNDN);
    else
        mpfr_set(value, mat_at(a, i, j), MPFR_RNDN);
}

void mat_set_mpfr(struct mat *a, size_t i, size_t j, mpfr_srcptr value) {
    if (mat_is_double(a))
        *mat_at_d(a, i, j) = mpfr_get_d(value, MPFR_RNDN);
    else
        mpfr_set(mat_at(a, i, j), value, MPFR_RNDN);
}

int mat_sign(const struct mat *a, size_t i, size_t j) {
    if (mat_is_double(a))
        return (*mat_at_d(a, i, j) > 0) - (*mat_at_d(a, i, j) < 0);
    return mpfr_sgn(mat_at(a, i, j));
}

struct mag mat_magnitude(const struct mat *a, size_t i, size_t j) {
    if (!mat_is_double(a))
        return mag_of(mat_at(a, i, j));
    return mag_of_double(*mat_at_d(a, i, j));
}

struct mag mat_weighted_max(const struct mat *a, const struct mag *weights) {
    if (mat_is_double(a))
        return doubles_weighted_max(a->d, weights, a->cols);
    struct mag top = MAG_ZERO;
    for (size_t j = 0; j < a->cols; j++)
        mag_raise(&top, mag_mul(mag_of(a->m + j), weights ? weights[j] : MAG_ONE));
    return top;
}

static struct mag norm_double(const struct mat *a) {
    double top = 0, sum = 0;
    for (size_t i = 0; i < a->rows; i++) {
        const double *row = mat_at_d(a, i, 0);
#pragma omp simd reduction(max : top) reduction(+ : sum)
        for (size_t j = 0; j < a->cols; j++) {
            const double size = fabs(row[j]);
            top = size > top ? size : top;
            sum += size * size;
        }
    }
    if (isnan(sum))
        return MAG_INFINITE;
    /* Where squares leave the range of double, an upper bound will do. */
    if (top < 1e-150 || top > 1e150)
        return mag_mul(mag_of_double(top),
                       mag_sqrt(mag_of_double((double)(a->rows * a->cols) + 1)));
    return mag_sqrt(mag_of_double(sum));
}

struct mag mat_norm(const struct mat *a) {
    if (mat_is_double(a))
        return norm_double(a);
    enum {
        NEGLIGIBLE_BITS = 30
    }; /* the square of an entry this much smaller is lost in a double */
    mpfr_exp_t top = mpfr_get_emin_min();
    double sum = 0; /* of squares, over 4^top */
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = 0; j < a->cols; j++) {
            mpfr_srcptr x = mat_at(a, i, j);
            if (mpfr_zero_p(x))
                continue;
            if (!mpfr_regular_p(x))
                return MAG_INFINITE;
            const mpfr_exp_t exponent = mpfr_get_exp(x);
            if (exponent > top) {
                sum = top + NEGLIGIBLE_BITS < exponent
                          ? 0
                          : sum / (double)(1UL << 2 * (exponent - top));
                top = exponent;
            }
            if (exponent + NEGLIGIBLE_BITS > top)
                sum += mantissa_of(x) * mantissa_of(x) / (double)(1UL << 2 * (top - exponent));
        }
    return sum == 0 ? MAG_ZERO : mag_mul_2exp(mag_sqrt(mag_of_double(sum)), (double)top);
}

/* Less than an entry of doubles really takes, since it pays to share only those beyond the cache.
 */
static const double DOUBLE_ENTRY_NS = 0.2;

/* An operation on every row of y, shared among the threads. */
struct row_work {
    const struct mat *y, *x;
    double factor;
    long exponent;
};

static void each_row(parallel_task *task, struct row_work work) {
    const bool cheap = mat_is_double(work.y) && (!work.x || mat_is_double(work.x));
    const double entries = (double)work.y->rows * (double)work.y->cols;
    parallel_for(work.y->rows, (cheap ? DOUBLE_ENTRY_NS : MPFR_TERM_NS / 3.0) * entries, task,
                 &work);
}

/* 2^exponent x. Building the power from its bits is faster than scalbln. */
static double scaled_double(double x, long exponent) {
    if (labs(exponent) > 1022)
        return scalbln(x, exponent);
    const uint64_t bits = (uint64_t)(exponent + 1023) << 52;
    double power;
    memcpy(&power, &bits, sizeof power);
    return x * power;
}

/* y_ij = 2^exponent x_kl */
static void convert(const struct mat *y, size_t i, size_t j, const struct mat *x, size_t k,
                    size_t l, long exponent) {
    if (mat_is_double(y) && mat_is_double(x)) {
        *mat_at_d(y, i, j) = scaled_double(*mat_at_d(x, k, l), exponent);
    } else if (mat_is_double(y)) {
        long own = 0;
        const double mantissa = mpfr_get_d_2exp(&own, mat_at(x, k, l), MPFR_RNDN);
        *mat_at_d(y, i, j) = scaled_double(mantissa, own + exponent);
    } else if (mat_is_double(x)) {
        mpfr_set_d(mat_at(y, i, j), *mat_at_d(x, k, l), MPFR_RNDN);
        mpfr_mul_2si(mat_at(y, i, j), mat_at(y, i, j), exponent, MPFR_RNDN);
    } else {
        mpfr_mul_2si(mat_at(y, i, j), mat_at(x, k, l), exponent, MPFR_RNDN);
    }
}

static void set_row(void *context, size_t i) {
    const struct row_work *w = context;
    if (mat_is_double(w->y) && mat_is_double(w->x) && w->exponent == 0) {
        memmove(mat_at_d(w->y, i, 0), mat_at_d(w->x, i, 0), w->y->cols * sizeof(double));
        return;
    }
    if (mat_is_double(w->y) && mat_is_double(w->x) && labs(w->exponent) < DBL_MAX_EXP - 1) {
        double *y = mat_at_d(w->y, i, 0);
        const double *x = mat_at_d(w->x, i, 0), factor = ldexp(1, (int)w->exponent);
#pragma omp simd
        for (size_t j = 0; j < w->y->cols; j++)
            y[j] = factor * x[j];
        return;
    }
    for (size_t j = 0; j < w->y->cols; j++)
        convert(w->y, i, j, w->x, i, j, w->exponent);
}

void mat_set_2exp(struct mat *a, const struct mat *from, long exponent) {
    each_row(set_row, (struct row_work){a, from, 0, exponent});
}

void mat_set(struct mat *a, const struct mat *from) {
    mat_set_2exp(a, from, 0);
}

static void transpose_row(void *context, size_t i) {
    const struct row_work *w = context;
    for (size_t j = 0; j < w->y->cols; j++)
        convert(w->y, i, j, w->x, j, i, 0);
}

void mat_transpose(struct mat *a, const struct mat *from) {
    each_row(transpose_row, (struct row_work){a, from, 0, 0});
}

void mat_zero(struct mat *a) {
    for (size_t i = 0; i < a->rows; i++) {
        if (mat_is_double(a))
            memset(mat_at_d(a, i, 0), 0, a->cols * sizeof(double));
        else
            for (size_t j = 0; j < a->cols; j++)
                mpfr_set_zero(mat_at(a, i, j), 1);
    }
}

static void scale_row(void *context, size_t i) {
    const struct row_work *w = context;
    if (mat_is_double(w->y)) {
        double *row = mat_at_d(w->y, i, 0);
        const double factor = w->factor;
#pragma omp simd
        for (size_t j = 0; j < w->y->cols; j++)
            row[j] *= factor;
        return;
    }
    MPFR_DECL_INIT(factor, 64);
    mpfr_set_d(factor, w->factor, MPFR_RNDN);
    for (size_t j = 0; j < w->y->cols; j++)
        mpfr_mul(mat_at(w->y, i, j), mat_at(w->y, i, j), factor, MPFR_RNDN);
}

void mat_scale(struct mat *a, double factor) {
    each_row(scale_row, (struct row_work){a, NULL, factor, 0});
}

void vector_addmul(mpfr_ptr y, mpfr_srcptr factor, mpfr_srcptr x, size_t count) {
    if (count == 0 || mpfr_zero_p(factor))
        return;
    struct scratch scratch;
    mpfr_ptr term = scratch_init(&scratch, mpfr_get_prec(y));
    for (size_t k = 0; k < count; k++)
        if (!mpfr_zero_p(x + k)) {
            mpfr_mul(term, factor, x + k, MPFR_RNDN);
            mpfr_add(y + k, y + k, term, MPFR_RNDN);
        }
    scratch_clear(&scratch);
}

void vector_dot(mpfr_ptr sum, mpfr_srcptr x, size_t x_step, mpfr_srcptr y, size_t y_step,
                size_t count) {
    mpfr_set_zero(sum, 1);
    dot_add(sum, (struct dot_factors){x, x_step}, (struct dot_factors){y, y_step}, count);
}

static void axpy_row(void *context, size_t i) {
    const struct row_work *w = context;
    if (mat_is_double(w->y)) {
        doubles_axpy(mat_at_d(w->y, i, 0), w->factor, mat_at_d(w->x, i, 0), w->y->cols);
        return;
    }
    mpfr_ptr y = mat_at(w->y, i, 0);
    mpfr_srcptr x = mat_at(w->x, i, 0);
    if (fabs(w->factor) == 1) {
        for (size_t j = 0; j < w->y->cols; j++)
            (w->factor > 0 ? mpfr_add : mpfr_sub)(y + j, y + j, x + j, MPFR_RNDN);
        return;
    }
    MPFR_DECL_INIT(factor, 64);
    mpfr_set_d(factor, w->factor, MPFR_RNDN);
    vector_addmul(y, factor, x, w->y->cols);
}

void mat_axpy(struct mat *y, double factor, const struct mat *x) {
    each_row(axpy_row, (struct row_work){y, x, factor, 0});
}

static void add_2exp_row(void *context, size_t i) {
    const struct row_work *w = context;
    struct scratch scratch;
    mpfr_ptr term = scratch_init(&scratch, w->x->prec);
    for (size_t j = 0; j < w->y->cols; j++) {
        mat_get_mpfr(term, w->x, i, j);
        mpfr_mul_2si(term, term, w->exponent, MPFR_RNDN);
        mpfr_add(mat_at(w->y, i, j), mat_at(w->y, i, j), term, MPFR_RNDN);
    }
    scratch_clear(&scratch);
}

void mat_add_2exp(struct mat *y, const struct mat *x, long exponent) {
    each_row(add_2exp_row, (struct row_work){y, x, 0, exponent});
}

void mat_mul_entries(struct mat *a, const struct mat *factors) {
    for (size_t i = 0; i < a->rows; i++) {
        if (mat_is_double(a))
            doubles_mul_entries(mat_at_d(a, i, 0), mat_at_d(factors, i, 0), a->cols);
        else
            for (size_t j = 0; j < a->cols; j++)
                mpfr_mul(mat_at(a, i, j), mat_at(a, i, j), mat_at(factors, i, j), MPFR_RNDN);
    }
}

void mat_add_diagonal(struct mat *a, double value) {
    for (size_t i = 0; i < a->rows && i < a->cols; i++) {
        if (mat_is_double(a))
            *mat_at_d(a, i, i) += value;
        else
            mpfr_add_d(mat_at(a, i, i), mat_at(a, i, i), value, MPFR_RNDN);
    }
}

static void add_transpose_row(void *context, size_t i) {
    const struct mat *a = ((const struct row_work *)context)->y;
    for (size_t j = 0; j <= i; j++) {
        if (mat_is_double(a)) {
            *mat_at_d(a, j, i) = *mat_at_d(a, i, j) += *mat_at_d(a, j, i);
        } else {
            mpfr_add(mat_at(a, i, j), mat_at(a, i, j), mat_at(a, j, i), MPFR_RNDN);
            mpfr_set(mat_at(a, j, i), mat_at(a, i, j), MPFR_RNDN);
        }
    }
}

void mat_add_transpose(struct mat *a) {
    each_row(add_transpose_row, (struct row_work){a, NULL, 0, 0});
}

void mat_swap_rows(struct mat *a, size_t i, size_t k) {
    if (i == k)
        return;
    if (!mat_is_double(a)) {
        for (size_t j = 0; j < a->cols; j++)
            mpfr_swap(mat_at(a, i, j), mat_at(a, k, j));
        return;
    }
    double *first = mat_at_d(a, i, 0), *second = mat_at_d(a, k, 0);
#pragma omp simd
    for (size_t j = 0; j < a->cols; j++) {
        const double kept = first[j];
        first[j] = second[j];
        second[j] = kept;
    }
}

void mat_gather_columns(struct mat *a, const struct mat *from, const size_t *columns) {
    for (size_t i = 0; i < a->rows; i++) {
        if (mat_is_double(a))
            for (size_t j = 0; j < a->cols; j++)
                *mat_at_d(a, i, j) = *mat_at_d(from, i, columns[j]);
        else
            for (size_t j = 0; j < a->cols; j++)
                mpfr_set(mat_at(a, i, j), mat_at(from, i, columns[j]), MPFR_RNDN);
    }
}
