/* Converts the operands of a sum to fixed point, with as many limbs as its accuracy needs, runs the
 * vector kernels, and converts the result back. */
#include "plants/sheet/sums/fixed_point.h"

#include "arith/dense/limbs.h"

/* Within these limits on the points, on |ζ| and on the parts of ω, no term of a sum outgrows its
 * first limb. */
enum { MOST_REMAINDER_POINTS = 2048, MOST_COTANGENT_POINTS = 8192, LARGEST_OMEGA_BITS = 4 };
static const double LARGEST_ZETA = 3;

/* Bits beyond the precision of the result, for the errors of a few operations. */
enum { GUARD_BITS = 4 };

/* The rough cost of a pair, and the rows of them that make a task worth its partial sums. */
static const double PAIR_NANOSECONDS = 50;
enum { ROWS_PER_TASK = 16 };

void fixed_remainder_init(struct fixed_remainder *f, const struct pair_sum *in_mpfr,
                          const size_t *point_in, const size_t *column_of) {
    const size_t points = in_mpfr->table->cols, rows = 2 * (size_t)MOST_LIMBS;
    *f = (struct fixed_remainder){.point_in = point_in, .column_of = column_of};
    if (points > MOST_REMAINDER_POINTS || limbs_for((double)in_mpfr->table->prec) > MOST_LIMBS)
        return;
    struct mat *const arrays[] = {&f->table, &f->zeta, &f->h, &f->second_order, &f->sorted_h};
    for (size_t k = 0; k < sizeof arrays / sizeof arrays[0]; k++)
        pair_array_init(arrays[k], rows, points, PREC_DOUBLE);
    limbs_from_mat(&f->table, in_mpfr->table);
    f->sum = (struct pair_sum){.kernel = sheet_limb_kernels()->remainder,
                               .points = &f->sorted_h,
                               .table = &f->table,
                               .split = in_mpfr->split,
                               .nanoseconds = PAIR_NANOSECONDS,
                               .tasks = in_mpfr->tasks};
    pair_array_init(&f->sum.partial_sums, rows * f->sum.tasks, points, PREC_DOUBLE);
}

void fixed_remainder_clear(struct fixed_remainder *f) {
    pair_sum_clear(&f->sum);
    MAT_CLEAR(&f->table, &f->zeta, &f->h, &f->second_order, &f->sorted_h);
}

static bool is_finite(const struct mat *limbs) {
    const struct mat first = mat_row(limbs, 0);
    return mag_is_finite(mat_norm(&first));
}

/* The degree at which the terms of Taylor's series have fallen this far below the quadratic one. */
static int taylor_terms(double bound, double bits) {
    int terms = 2;
    for (double fallen = 0; fallen < bits;)
        fallen += log2(++terms / bound);
    return terms;
}

bool fixed_remainder_sum(struct mat *values, struct mat *second_order, struct fixed_remainder *f,
                         double bound) {
    if (f->table.rows == 0 || !(bound > 0 && bound < LARGEST_ZETA))
        return false;
    /* The error of fixed point is absolute, while the results are of the order of bound². The terms
     * of neighbouring points magnify it by about √points. */
    const double relative_bits = (double)values->prec + GUARD_BITS;
    const size_t limbs =
        limbs_for(relative_bits - 2 * log2(fmin(bound, 1)) + log2((double)values->cols) / 2);
    if (limbs > MOST_LIMBS)
        return false;
    f->sum.height = f->zeta.rows = f->h.rows = f->second_order.rows = f->sorted_h.rows = 2 * limbs;
    limbs_from_mat(&f->zeta, values);
    sheet_limb_kernels()->exponential(&(struct limb_exponential){
        &f->h, &f->second_order, &f->zeta, taylor_terms(bound, relative_bits)});
    mat_gather_columns(&f->sorted_h, &f->h, f->point_in);
    pair_sum_run(&f->h, &f->sum, f->column_of);
    if (!is_finite(&f->h))
        return false;
    limbs_to_mat(values, &f->h);
    limbs_to_mat(second_order, &f->second_order);
    return true;
}

/* One sum of the limb kernel `cotangent`, with its operands. */
struct cotangent_sum {
    struct pair_sum sum;
    struct mat points, table;
};

static bool in_range(const struct mat *a, size_t rows) {
    for (size_t i = 0; i < rows; i++) {
        const struct mat row = mat_row(a, i);
        if (!mag_lt(mat_weighted_max(&row, NULL), mag_2exp(LARGEST_OMEGA_BITS)))
            return false;
    }
    return true;
}

static bool begin_sum(struct cotangent_sum *c, size_t points, size_t split, mpfr_prec_t prec) {
    const size_t rows = 2 * limbs_for((double)prec + 2 * LARGEST_OMEGA_BITS + log2((double)points));
    if (rows > 2 * (size_t)MOST_LIMBS || points > MOST_COTANGENT_POINTS)
        return false;
    c->sum = (struct pair_sum){.kernel = sheet_limb_kernels()->cotangent,
                               .points = &c->points,
                               .table = &c->table,
                               .split = split,
                               .nanoseconds = PAIR_NANOSECONDS,
                               .height = rows,
                               .tasks = pair_sum_tasks(points, split, ROWS_PER_TASK)};
    pair_array_init(&c->points, rows, points, PREC_DOUBLE);
    pair_array_init(&c->table, rows, points, PREC_DOUBLE);
    pair_array_init(&c->sum.partial_sums, rows * c->sum.tasks, points, PREC_DOUBLE);
    return true;
}

/* Runs and clears the sum. `out` receives the results of the first out->cols points. */
static bool finish_sum(struct mat *out, struct cotangent_sum *c) {
    struct mat wanted = mat_view(&c->points, 0, 0, c->points.rows, out->cols);
    pair_sum_run(&wanted, &c->sum, NULL);
    const bool finite = is_finite(&wanted);
    if (finite)
        limbs_to_mat(out, &wanted);
    pair_sum_clear(&c->sum);
    MAT_CLEAR(&c->points, &c->table);
    return finite;
}

bool fixed_regularised_sum(struct mat *out, const struct mat *omega) {
    const struct mat rho = mat_row(omega, 2);
    struct cotangent_sum c;
    if (mat_is_double(out) || !in_range(omega, 3) || !begin_sum(&c, omega->cols, 0, out->prec))
        return false;
    limbs_from_mat(&c.points, omega);
    limbs_set_part(&c.table, 0, &rho, 0);
    for (size_t j = 0; j < omega->cols; j++)
        *mat_at_d(&c.table, 1, j) = 1;
    return finish_sum(out, &c);
}

bool fixed_cotangent_sum(struct mat *out, const struct mat *a, const struct mat *b,
                         const struct mat *weights) {
    if (mat_is_double(out))
        return false;
    const struct mag size = mat_weighted_max(weights, NULL);
    struct cotangent_sum c;
    if (!mag_is_regular(size) || !in_range(a, 2) || !in_range(b, 2) ||
        !begin_sum(&c, a->cols + b->cols, a->cols, out->prec))
        return false;
    struct mat first = mat_view(&c.points, 0, 0, c.points.rows, a->cols);
    struct mat second = mat_view(&c.points, 0, a->cols, c.points.rows, b->cols);
    struct mat of_second = mat_view(&c.table, 0, a->cols, c.table.rows, b->cols);
    limbs_from_mat(&first, a);
    limbs_from_mat(&second, b);
    limbs_set_part(&of_second, 1, weights, mag_exponent(size));
    if (!finish_sum(out, &c))
        return false;
    mat_set_2exp(out, out, mag_exponent(size));
    return true;
}
