/* Turns either bound on the errors of a solution into radii. */
#include "control/riccati/rounding/spread.h"

#include "base/memory.h"
#include "control/riccati/rounding/sensitivity.h"

#include <stdlib.h>

static struct mag shift_at(const struct spread *spread, size_t i, size_t j) {
    const struct ballmat *shift = &spread->shift;
    const size_t k = shift->count ? ballmat_find(shift, i, j) : 0;
    return k < shift->count ? ballmat_upper_bound(shift, k) : MAG_ZERO;
}

static struct mag bound_at(const struct spread *spread, size_t i, size_t j) {
    const struct mag left = spread->factors[i], right = spread->factors[j];
    return mag_add(shift_at(spread, i, j),
                   mag_is_zero(left) || mag_is_zero(right) ? MAG_ZERO : mag_mul(left, right));
}

static struct mag worst_error(const struct spread *spread, const struct mag *diagonal, size_t n) {
    const struct ballmat *shift = &spread->shift;
    struct mag worst = MAG_ZERO;
    for (size_t i = 0; i < n; i++)
        mag_raise(&worst, mag_div(bound_at(spread, i, i), diagonal[i]));
    for (size_t i = 0; i < shift->rows; i++)
        for (size_t k = shift->start[i]; k < shift->start[i + 1]; k++)
            mag_raise(&worst, mag_div(bound_at(spread, i, shift->col[k]),
                                      mag_sqrt(mag_mul(diagonal[i], diagonal[shift->col[k]]))));
    return worst;
}

void spread_init(struct spread *spread, const struct equation *e,
                 const struct solved_equation *solved) {
    const size_t n = solved->p->rows;
    *spread = (struct spread){memory_alloc(n, sizeof *spread->factors)};
    for (size_t i = 0; i < n; i++)
        spread->factors[i] = MAG_INFINITE;
    if (e)
        sensitivity_bound(spread->factors, e, solved);
    spread->error = worst_error(spread, solved->diagonal, n);
}

void spread_clear(struct spread *spread) {
    free(spread->factors);
    ballmat_clear(&spread->shift);
}

void spread_lower_to_bracket(struct spread *spread, const struct order_interval *bracket,
                             const struct solved_equation *solved) {
    const size_t n = solved->p->rows;
    const struct ballmat *width = &bracket->half_width;
    struct spread other = {memory_alloc(n, sizeof *other.factors)};
    struct ballmat computed;
    for (size_t i = 0; i < n; i++)
        other.factors[i] = mag_sqrt(ballmat_upper_bound(width, ballmat_find(width, i, i)));
    ballmat_init_copy(&computed, solved->p);
    ballmat_drop_radii(&computed);
    ballmat_init_add(&other.shift, &bracket->centre, -1, &computed);
    ballmat_clear(&computed);
    other.error = worst_error(&other, solved->diagonal, n);
    const bool better = mag_lt(other.error, spread->error);
    spread_clear(better ? spread : &other);
    if (better)
        *spread = other;
}

/* With no digit left every entry is unknown, so that none is taken for a zero. */
void spread_widen(struct ballmat *p, const struct spread *spread, const struct partition *coupled,
                  bool exact) {
    const bool lost = !mag_lt(spread->error, digits_error(1));
    struct ballmat wide;
    size_t capacity = 0;
    for (size_t k = 0; k < coupled->count; k++)
        capacity += partition_order(coupled, k) * partition_order(coupled, k);
    ballmat_init(&wide, p->rows, p->cols, capacity, p->values.prec);
    for (size_t i = 0; i < p->rows; i++) {
        const size_t part = coupled->part_of[i], *member = partition_members(coupled, part);
        for (size_t l = 0, k = p->start[i]; l < partition_order(coupled, part); l++) {
            const size_t j = member[l];
            const struct mag error = lost ? MAG_INFINITE : bound_at(spread, i, j);
            const struct radius radius = {exact ? MAG_ZERO : error, exact ? error : MAG_ZERO};
            if (k < p->start[i + 1] && p->col[k] == j) {
                ballmat_push_value(&wide, i, j, ballmat_value(p, k),
                                   radius_add(p->radius[k], radius));
                k++;
            } else if (!mag_is_zero(error)) {
                ballmat_push(&wide, i, j, radius);
            }
        }
    }
    ballmat_finish(&wide);
    ballmat_replace(p, &wide);
}
