#include "sheet/sums/shortcut.h"

#include "base/cpu.h"
#include "dense/limbs.h"

/* Within these, no term of the sum outgrows its first limb. */
enum { MOST_POINTS = 2048 };
static const double LARGEST_SIZE = 3, LARGEST_OMEGA_BITS = 4;

static const double PAIR_NANOSECONDS = 50;

static const struct limb_kernels *const BY_LEVEL[] = {&limbs_portable, &limbs_avx2, &limbs_avx512};

void shortcut_init(struct shortcut *s, struct pair_sum plain, const size_t *order,
                   const size_t *place) {
    const size_t points = plain.table->cols, rows = 2 * (size_t)MOST_LIMBS;
    *s = (struct shortcut){.sum = plain, .order = order, .place = place};
    if (points > MOST_POINTS || limbs_for((double)plain.table->prec) > MOST_LIMBS)
        return;
    struct mat *const arrays[] = {&s->table, &s->zeta, &s->h, &s->rest, &s->sorted};
    for (size_t k = 0; k < sizeof arrays / sizeof arrays[0]; k++)
        pair_array_init(arrays[k], rows, points, PREC_DOUBLE);
    pair_array_init(&s->sums, rows * plain.tasks, points, PREC_DOUBLE);
    limbs_from_mat(&s->table, plain.table);
    s->sum.kernel = BY_LEVEL[cpu_level()]->remainder;
    s->sum.nanoseconds = PAIR_NANOSECONDS;
    s->sum.points = &s->sorted;
    s->sum.table = &s->table;
    s->sum.sums = &s->sums;
}

void shortcut_clear(struct shortcut *s) {
    MAT_CLEAR(&s->table, &s->zeta, &s->h, &s->rest, &s->sorted, &s->sums);
}

static bool is_finite(const struct mat *limbs) {
    const struct mat first = mat_row(limbs, 0);
    return mat_norm(&first).log2 < INFINITY;
}

static int taylor_terms(double size, double bits) {
    int terms = 2;
    for (double lost = 0; lost < bits;)
        lost += log2(++terms / size);
    return terms;
}

bool shortcut_take(struct mat *grid, struct mat *rest, struct shortcut *s, double size) {
    if (s->table.rows == 0 || !(size > 0 && size < LARGEST_SIZE))
        return false;
    /* The results go as size², and near points weigh in with their number. */
    const double bits =
        (double)grid->prec + 4 - 2 * log2(fmin(size, 1)) + log2((double)grid->cols) / 2;
    if (limbs_for(bits) > MOST_LIMBS)
        return false;
    s->sum.height = s->zeta.rows = s->h.rows = s->rest.rows = s->sorted.rows = 2 * limbs_for(bits);
    limbs_from_mat(&s->zeta, grid);
    BY_LEVEL[cpu_level()]->exponential(&(struct limb_exponential){
        &s->h, &s->rest, &s->zeta, taylor_terms(size, (double)grid->prec + 4)});
    mat_gather_columns(&s->sorted, &s->h, s->order);
    pair_sum_run(&s->h, s->sum, s->place);
    if (!is_finite(&s->h))
        return false;
    limbs_to_mat(grid, &s->h);
    limbs_to_mat(rest, &s->rest);
    return true;
}

/* The arrays of one sum by the kernel `cotangent`. */
struct cotangent_sum {
    struct mat points, table, sums;
    size_t split, tasks;
};

static bool in_range(const struct mat *omega) {
    const struct mat re = mat_row(omega, 0), im = mat_row(omega, 1);
    return mat_weighted_max(&re, NULL).log2 < LARGEST_OMEGA_BITS &&
           mat_weighted_max(&im, NULL).log2 < LARGEST_OMEGA_BITS;
}

static bool begin_sum(struct cotangent_sum *c, size_t points, size_t split, mpfr_prec_t prec) {
    const size_t rows = 2 * limbs_for((double)prec + 2 * LARGEST_OMEGA_BITS + log2((double)points));
    if (rows > 2 * (size_t)MOST_LIMBS || points > 4 * (size_t)MOST_POINTS)
        return false;
    c->split = split;
    c->tasks = pair_tasks(pair_rows(points, split), 16);
    pair_array_init(&c->points, rows, points, PREC_DOUBLE);
    pair_array_init(&c->table, rows, points, PREC_DOUBLE);
    pair_array_init(&c->sums, rows * c->tasks, points, PREC_DOUBLE);
    return true;
}

/* `out` receives the sums of the first points. */
static bool finish_sum(struct mat *out, struct cotangent_sum *c) {
    const struct pair_sum sum = {BY_LEVEL[cpu_level()]->cotangent,
                                 PAIR_NANOSECONDS,
                                 c->split,
                                 &c->points,
                                 &c->table,
                                 c->points.rows,
                                 c->tasks,
                                 &c->sums};
    struct mat wanted = mat_view(&c->points, 0, 0, c->points.rows, out->cols);
    pair_sum_run(&wanted, sum, NULL);
    const bool finite = is_finite(&wanted);
    if (finite)
        limbs_to_mat(out, &wanted);
    MAT_CLEAR(&c->points, &c->table, &c->sums);
    return finite;
}

bool shortcut_blobs(struct mat *out, const struct mat *omega) {
    const struct mat rho = mat_row(omega, 2);
    struct cotangent_sum c;
    if (mat_is_double(out) || !in_range(omega) ||
        mat_weighted_max(&rho, NULL).log2 >= LARGEST_OMEGA_BITS ||
        !begin_sum(&c, omega->cols, 0, out->prec))
        return false;
    limbs_from_mat(&c.points, omega);
    limbs_set_part(&c.table, 0, &rho, 0);
    for (size_t j = 0; j < omega->cols; j++)
        *mat_at_d(&c.table, 1, j) = 1;
    return finish_sum(out, &c);
}

bool shortcut_cotangents(struct mat *out, const struct mat *a, const struct mat *b,
                         const struct mat *weights) {
    if (mat_is_double(out))
        return false;
    const double size = mat_weighted_max(weights, NULL).log2;
    struct cotangent_sum c;
    if (!isfinite(size) || !in_range(a) || !in_range(b) ||
        !begin_sum(&c, a->cols + b->cols, a->cols, out->prec))
        return false;
    struct mat first = mat_view(&c.points, 0, 0, c.points.rows, a->cols);
    struct mat second = mat_view(&c.points, 0, a->cols, c.points.rows, b->cols);
    struct mat of_second = mat_view(&c.table, 0, a->cols, c.table.rows, b->cols);
    limbs_from_mat(&first, a);
    limbs_from_mat(&second, b);
    limbs_set_part(&of_second, 1, weights, lround(size));
    if (!finish_sum(out, &c))
        return false;
    mat_set_2exp(out, out, lround(size));
    return true;
}
