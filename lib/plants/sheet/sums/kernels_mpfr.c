/* The kernels of the sheet in MPFR, for any precision and range. */
#include "arith/number/complex.h"
#include "base/parallel.h"
#include "plants/sheet/sums/kernels.h"

/* The operands of a kernel that treats each point by itself, a run of points to a task. */
struct pointwise {
    struct mat *out, *second_out;
    const struct mat *a, *b, *weights;
    void (*point)(const struct pointwise *work, size_t j, mpfr_ptr spare);
};

/* A point costs roughly this long, so a few of them outweigh the setting up of a task. */
enum { POINT_NANOSECONDS = 3000, POINTS_PER_TASK = 8 };

/* Taylor's series ends at a term this many bits below the last place of the quadratic one. */
enum { TAYLOR_GUARD_BITS = 4 };

static void run_points(void *context, size_t task) {
    const struct pointwise *work = context;
    struct mat spare;
    mat_init(&spare, 1, KERNEL_SPARES, work->out->prec);
    for (size_t j = task * POINTS_PER_TASK; j < (task + 1) * POINTS_PER_TASK && j < work->a->cols;
         j++)
        work->point(work, j, spare.m);
    mat_clear(&spare);
}

static void each_point(struct pointwise work) {
    parallel_for((work.a->cols + POINTS_PER_TASK - 1) / POINTS_PER_TASK,
                 POINT_NANOSECONDS * (double)work.a->cols, run_points, &work);
}

/* The power of two just above the larger part of z. */
static struct mag complex_size(mpfr_srcptr z) {
    const mpfr_exp_t re = mpfr_zero_p(z) ? mpfr_get_emin_min() : mpfr_get_exp(z);
    const mpfr_exp_t im = mpfr_zero_p(z + 1) ? mpfr_get_emin_min() : mpfr_get_exp(z + 1);
    return mpfr_zero_p(z) && mpfr_zero_p(z + 1) ? MAG_ZERO : mag_2exp((double)(re > im ? re : im));
}

/* Taylor's series from its quadratic term on. */
static void exponential_point(const struct pointwise *work, size_t j, mpfr_ptr spare) {
    mpfr_ptr w = spare, term = spare + 2, t = spare + 4;
    mpfr_neg(w, mat_at(work->a, 1, j), MPFR_RNDN);
    mpfr_set(w + 1, mat_at(work->a, 0, j), MPFR_RNDN);
    const struct mag negligible =
        mag_mul_2exp(mag_sqr(complex_size(w)), -(double)(work->out->prec + TAYLOR_GUARD_BITS));
    for (size_t part = 0; part < 2; part++) {
        mpfr_set(term + part, w + part, MPFR_RNDN);
        mpfr_set_zero(mat_at(work->second_out, part, j), 1);
    }
    for (unsigned long k = 2; mag_lt(negligible, complex_size(term)); k++) {
        complex_mul(term, term, w, t);
        for (size_t part = 0; part < 2; part++) {
            mpfr_ptr second_order = mat_at(work->second_out, part, j);
            mpfr_div_ui(term + part, term + part, k, MPFR_RNDN);
            mpfr_add(second_order, second_order, term + part, MPFR_RNDN);
        }
    }
    for (size_t part = 0; part < 2; part++) {
        mpfr_add(t, w + part, mat_at(work->second_out, part, j), MPFR_RNDN);
        mpfr_div_2ui(mat_at(work->out, part, j), t, 1, MPFR_RNDN);
    }
}

static void exponential(struct mat *h, struct mat *second_order, const struct mat *zeta,
                        double bound) {
    (void)bound;
    each_point((struct pointwise){h, second_order, zeta, .point = exponential_point});
}

static void omega_point(const struct pointwise *work, size_t j, mpfr_ptr spare) {
    const struct mat *out = work->out;
    complex_exp_i(mat_at(out, 0, j), mat_at(out, 1, j), mat_at(work->a, 0, j),
                  mat_at(work->a, 1, j), out->rows > 2 ? mat_at(out, 2, j) : spare);
}

static void omega(struct mat *out, const struct mat *z) {
    each_point((struct pointwise){.out = out, .a = z, .point = omega_point});
}

/* sum = a_j + b_k and difference = a_j − b_k */
static void sum_and_difference(mpfr_ptr sum, mpfr_ptr difference, const struct mat *a, size_t j,
                               const struct mat *b, size_t k) {
    for (size_t part = 0; part < 2; part++) {
        mpfr_add(sum + part, mat_at(a, part, j), mat_at(b, part, k), MPFR_RNDN);
        mpfr_sub(difference + part, mat_at(a, part, j), mat_at(b, part, k), MPFR_RNDN);
    }
}

static void add_pair(const struct pair_row *row, size_t k, mpfr_ptr term, mpfr_srcptr scale) {
    for (size_t part = 0; part < 2; part++) {
        mpfr_ptr own = mat_at(row->sums, part, row->j), other = mat_at(row->sums, part, k);
        mpfr_mul(term + part, term + part, scale, MPFR_RNDN);
        mpfr_add(own, own, term + part, MPFR_RNDN);
        mpfr_sub(other, other, term + part, MPFR_RNDN);
    }
}

static void remainder_row(const struct pair_row *row) {
    mpfr_ptr d = row->spare, q = d + 2, t = d + 4, scale = d + 6, one = d + 7;
    mpfr_set_ui(one, 1, MPFR_RNDN);
    for (size_t k = 0; k < row->count; k++) {
        mpfr_srcptr c = mat_at(row->table, 0, row->entry + k);
        sum_and_difference(q, d, row->points, row->j, row->points, row->first + k);
        mpfr_mul(t, c, d + 1, MPFR_RNDN);
        mpfr_add(q, q, t, MPFR_RNDN);
        mpfr_mul(t, c, d, MPFR_RNDN);
        mpfr_sub(q + 1, q + 1, t, MPFR_RNDN);
        mpfr_add(scale, q, one, MPFR_RNDN);
        mpfr_sqr(t, q + 1, MPFR_RNDN);
        mpfr_mul(q, q, scale, MPFR_RNDN);
        mpfr_add(q, q, t, MPFR_RNDN); /* q has become q conj(1 + q) */
        mpfr_add(scale, scale, q, MPFR_RNDN);
        mpfr_div(scale, mat_at(row->table, 1, row->entry + k), scale, MPFR_RNDN);
        complex_mul(d, d, q, t);
        add_pair(row, row->first + k, d, scale);
    }
}

/* term = (a_j + b_k) conj(a_j − b_k) and square = |a_j − b_k|² */
static void cotangent_parts(mpfr_ptr term, mpfr_ptr square, const struct mat *a, size_t j,
                            const struct mat *b, size_t k, mpfr_ptr spare) {
    mpfr_ptr d = spare, t = spare + 2;
    sum_and_difference(term, d, a, j, b, k);
    mpfr_neg(d + 1, d + 1, MPFR_RNDN);
    complex_mul(term, term, d, t);
    mpfr_sqr(square, d, MPFR_RNDN);
    mpfr_sqr(t, d + 1, MPFR_RNDN);
    mpfr_add(square, square, t, MPFR_RNDN);
}

static void regularised_row(const struct pair_row *row) {
    mpfr_ptr term = row->spare, scale = term + 2, t = term + 3;
    for (size_t k = row->first; k < row->first + row->count; k++) {
        cotangent_parts(term, scale, row->points, row->j, row->points, k, t);
        mpfr_mul(t, mat_at(row->points, 2, row->j), mat_at(row->points, 2, k), MPFR_RNDN);
        mpfr_add(scale, scale, t, MPFR_RNDN);
        mpfr_ui_div(scale, 1, scale, MPFR_RNDN);
        add_pair(row, k, term, scale);
    }
}

static void cotangents_point(const struct pointwise *work, size_t j, mpfr_ptr spare) {
    mpfr_ptr term = spare, scale = spare + 2;
    for (size_t k = 0; k < work->b->cols; k++) {
        cotangent_parts(term, scale, work->a, j, work->b, k, spare + 3);
        mpfr_div(scale, work->weights->m + k, scale, MPFR_RNDN);
        for (size_t part = 0; part < 2; part++) {
            mpfr_mul(term + part, term + part, scale, MPFR_RNDN);
            mpfr_add(mat_at(work->out, part, j), mat_at(work->out, part, j), term + part,
                     MPFR_RNDN);
        }
    }
}

static void cotangents(struct mat *out, const struct mat *a, const struct mat *b,
                       const struct mat *weights) {
    mat_zero(out);
    each_point((struct pointwise){out, NULL, a, b, weights, cotangents_point});
}

const struct sheet_kernels SHEET_KERNELS_MPFR = {exponential, omega, remainder_row, regularised_row,
                                                 cotangents};
