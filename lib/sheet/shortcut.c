#include "sheet/shortcut.h"

#include "base/cpu.h"
#include "linalg/limbs.h"

/* Within these, no term of the sum outgrows its first limb. */
enum { MOST_POINTS = 2048 };
static const double LARGEST_SIZE = 3;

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
    s->sum.nanoseconds = 50;
    s->sum.points = &s->sorted;
    s->sum.table = &s->table;
    s->sum.sums = &s->sums;
}

void shortcut_clear(struct shortcut *s) {
    MAT_CLEAR(&s->table, &s->zeta, &s->h, &s->rest, &s->sorted, &s->sums);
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
    const struct mat first_limbs = mat_row(&s->h, 0);
    if (!(mat_norm(&first_limbs) < INFINITY))
        return false;
    limbs_to_mat(grid, &s->h);
    limbs_to_mat(rest, &s->rest);
    return true;
}
