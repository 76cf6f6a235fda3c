/* The staircase form (Paige, IEEE Trans. Automat. Control 26, 1981), by elementary similarities in
 * ball arithmetic. If b_pc is not zero, the multipliers l = b_c/b_pc clear the rest of its column.
 * Input c then sets state p at will, and that state takes its place as an input to the others:
 *
 *     A ← A − l a_p,   B ← B − l b_p,   b_c ← A l,   and state p is left out.
 *
 * The multipliers are balls, so the zeros that they make are exact. Units do not matter, and a
 * chain of any length loses nothing; in a full matrix the radii grow with each step. */
#include "control/analysis/staircase.h"

#include "arith/ball/algebra.h"
#include "arith/ball/balance.h"
#include "base/memory.h"
#include "base/report.h"

#include <stdlib.h>

struct pivot {
    size_t row, entry;
    struct mag clarity; /* its size over its radius */
    struct mag merit;   /* its size times that */
};

/* Within a column a large pivot keeps the multipliers small. Of the columns, the clearest is taken.
 * False if every entry may be zero. */
static bool choose_pivot(struct pivot *best, const struct ballmat *b) {
    struct pivot *of_column = memory_alloc(b->cols, sizeof *of_column);
    *best = (struct pivot){.entry = b->count, .clarity = MAG_ZERO, .merit = MAG_ZERO};
    for (size_t j = 0; j < b->cols; j++)
        of_column[j] = *best;
    for (size_t i = 0; i < b->rows; i++)
        for (size_t k = b->start[i]; k < b->start[i + 1]; k++) {
            const struct mag size = mag_of(ballmat_value(b, k));
            const struct mag clarity =
                mag_div(size, mag_max(radius_total(b->radius[k]),
                                      mag_mul_2exp(size, -(double)b->values.prec)));
            const struct mag merit = mag_mul(size, clarity);
            if (mag_lt(mag_with_margin(MAG_ONE), clarity) &&
                mag_lt(of_column[b->col[k]].merit, merit))
                of_column[b->col[k]] = (struct pivot){i, k, clarity, merit};
        }
    for (size_t j = 0; j < b->cols; j++)
        if (mag_lt(best->clarity, of_column[j].clarity))
            *best = of_column[j];
    free(of_column);
    return best->entry < b->count;
}

/* All indices but one. The caller frees the array, into which the selection points. */
static size_t *all_but(struct selection *others, size_t count, size_t omitted) {
    size_t *list = memory_alloc(count, sizeof *list);
    for (size_t i = 0; i + 1 < count; i++)
        list[i] = i + (i >= omitted);
    *others = (struct selection){list, count - 1};
    return list;
}

/* |1/x − 1/x̄| ≤ r / (|x̄| (|x̄| − r)) */
static void init_reciprocal(struct ballmat *reciprocal, const struct ballmat *b, size_t entry) {
    const struct mag size = mag_of(ballmat_value(b, entry));
    const struct mag least = mag_sub_lower(size, radius_total(b->radius[entry]));
    struct radius radius = radius_mul(b->radius[entry], mag_div(MAG_ONE, mag_mul(size, least)));
    radius.rounding = mag_add(radius.rounding, mag_div(mag_2exp(1 - (double)b->values.prec), size));
    ballmat_init(reciprocal, 1, 1, 1, b->values.prec);
    mpfr_ui_div(ballmat_push(reciprocal, 0, 0, radius), 1, ballmat_value(b, entry), MPFR_RNDN);
    ballmat_finish(reciprocal);
}

/* The rows `others` of m − l m_p, in some columns. */
static void init_eliminated(struct ballmat *result, const struct ballmat *m,
                            const struct ballmat *l, struct selection p, struct selection others,
                            struct selection cols) {
    struct ballmat row;
    ballmat_init_selection(result, m, others, cols);
    ballmat_init_selection(&row, m, p, cols);
    ballmat_addmul(result, -1, l, &row);
    ballmat_clear(&row);
}

static void eliminate(struct ballmat *a, struct ballmat *b, const struct pivot *pivot) {
    const size_t input = b->col[pivot->entry];
    const struct selection p = {&pivot->row, 1}, c = {&input, 1};
    struct selection states, inputs;
    size_t *state_list = all_but(&states, a->rows, pivot->row);
    size_t *input_list = all_but(&inputs, b->cols, input);
    struct ballmat l, reciprocal, next_a, kept, column, next_b;
    init_reciprocal(&reciprocal, b, pivot->entry);
    ballmat_init_selection(&l, b, states, c);
    ballmat_mul_right(&l, &reciprocal);
    init_eliminated(&next_a, a, &l, p, states, states);
    init_eliminated(&column, a, &l, p, states, p);
    init_eliminated(&kept, b, &l, p, states, inputs);
    ballmat_addmul(&column, 1, &next_a, &l);
    ballmat_init_zero(&next_b, states.count, b->cols, b->values.prec);
    ballmat_add_at(&next_b, 0, 0, 1, &kept);
    ballmat_add_at(&next_b, 0, inputs.count, 1, &column);
    ballmat_replace(a, &next_a);
    ballmat_replace(b, &next_b);
    BALLMAT_CLEAR(&l, &reciprocal, &kept, &column);
    free(state_list);
    free(input_list);
}

size_t staircase_reduce(struct ballmat *a, struct ballmat *b) {
    const size_t n = a->rows;
    long *exponents = balance_ballmat(a), *unscaled = memory_alloc(b->cols, sizeof *unscaled);
    ballmat_scale_2exp(b, exponents + n, unscaled);
    for (struct pivot pivot; choose_pivot(&pivot, b);) {
        report_progress("staircase at %ld bits: %zu of %zu", a->values.prec, n - a->rows, n);
        eliminate(a, b, &pivot);
    }
    free(exponents);
    free(unscaled);
    return n - a->rows;
}
