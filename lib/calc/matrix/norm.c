/* Norms are made of sums, extremes and singular values. */
#include "calc/matrix/norm.h"

#include "calc/matrix/arrange.h"
#include "calc/matrix/exact.h"
#include "calc/matrix/linear.h"
#include "calc/matrix/reduce.h"
#include "calc/matrix/singular.h"

const struct value *value_norm(struct calculation *c, const struct value *a, enum norm_kind kind) {
    if (!a || value_is_empty(a))
        return a ? value_zeros(c, 1, 1) : NULL;
    if (value_is_scalar(a))
        return value_abs(c, a);
    if (value_rows(a) == 1)
        a = value_transposed(c, a);
    if (kind == NORM_ONE)
        return value_extreme(c, value_sum(c, value_abs(c, a), DOWN_COLUMNS), 1, ALONG_ROWS);
    if (kind == NORM_INFINITY)
        return value_extreme(c, value_sum(c, value_abs(c, a), ALONG_ROWS), 1, DOWN_COLUMNS);
    if (kind == NORM_TWO && value_cols(a) > 1)
        return value_largest_singular_value(c, a);
    return value_sqrt(
        c, value_sum(c, value_sum(c, value_squared_moduli(c, a), DOWN_COLUMNS), ALONG_ROWS));
}

/* A condition number is at least 1, so it must not be written as a rounded zero. */
static const struct value *resolved(struct calculation *c, const struct value *number) {
    const struct value *ball = value_ball(c, number);
    if (!ball || ball->re.count == 0)
        return ball ? number : NULL;
    const struct radius radius = ball->re.radius[0];
    return mag_lt(mag_mul_2exp(radius_total(radius), 1), mag_of(ballmat_value(&ball->re, 0)))
               ? number
               : calculation_undecided(c, radius, "how large the condition number is");
}

const struct value *value_condition(struct calculation *c, const struct value *a,
                                    enum norm_kind kind) {
    if (kind != NORM_TWO || value_rows(a) == value_cols(a)) {
        const struct value *of_inverse = value_norm(c, value_inverse(c, a), kind);
        return of_inverse ? resolved(c, value_times(c, of_inverse, value_norm(c, a, kind))) : NULL;
    }
    const struct value *values = value_singular_values(c, a);
    if (!values || value_is_empty(values))
        return values ? value_zeros(c, 1, 1) : NULL;
    const size_t last = value_rows(values) - 1;
    if (value_next(values, last, 0) != 0)
        return calculation_deny(c, "the matrix does not have full rank");
    return resolved(c, value_over(c, value_pick(c, values, selection_all(1), 1, 1),
                                  value_pick(c, values, (struct selection){&last, 1}, 1, 1)));
}
