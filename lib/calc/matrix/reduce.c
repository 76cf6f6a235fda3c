/* Sums are products with a vector of ones. */
#include "calc/matrix/reduce.h"

#include "base/memory.h"
#include "calc/matrix/arrange.h"
#include "calc/matrix/exact.h"
#include "calc/matrix/linear.h"

#include <stdlib.h>

const struct value *value_ones(struct calculation *c, size_t rows, size_t cols) {
    return value_add(c, value_zeros(c, rows, cols), value_of_integers(c, 1, 0));
}

const struct value *value_sum(struct calculation *c, const struct value *a, enum direction along) {
    if (!a)
        return NULL;
    return along == DOWN_COLUMNS ? value_product(c, value_ones(c, 1, value_rows(a)), a)
                                 : value_product(c, a, value_ones(c, value_cols(a), 1));
}

static const struct value *largest_in_rows(struct calculation *c, struct operands in) {
    const struct value *a = in.of[0];
    struct value *result = value_new(c, value_rows(a), 1, value_rows(a), false);
    struct cball top, z;
    cball_init(&top, c->prec);
    cball_init(&z, c->prec);
    for (size_t i = 0; result && i < value_rows(a); i++) {
        value_get(&top, a, i, 0);
        if (a->re.start[i + 1] - a->re.start[i] < value_cols(a))
            cball_set_si(&top, 0, 0);
        for (size_t j = 0; (j = value_next(a, i, j)) < value_cols(a); j++) {
            value_get(&z, a, i, j);
            ball_max(&top.re, &top.re, &z.re);
        }
        value_push(result, i, 0, &top);
    }
    cball_clear(&top);
    cball_clear(&z);
    return value_finish(result);
}

static const struct value *real_extreme(struct calculation *c, const struct value *a, int sign) {
    a = sign > 0 ? a : value_negated(c, a);
    a = a ? value_apply(c, largest_in_rows, denominator_common, (double)value_stored(a),
                        OPERANDS(NULL, a))
          : NULL;
    return sign > 0 ? a : value_negated(c, a);
}

/* In each row, the first entry whose modulus is extreme. */
static const struct value *complex_extreme(struct calculation *c, const struct value *a, int sign) {
    const size_t rows = value_rows(a);
    const struct value *squares = value_squared_moduli(c, a);
    const struct value *short_by =
        value_ball(c, value_subtract(c, squares, real_extreme(c, squares, sign)));
    if (!short_by)
        return NULL;
    size_t *chosen = memory_alloc(rows, sizeof *chosen);
    struct magmat least;
    bool decided = true;
    magmat_init_lower(&least, short_by);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = least.cols, found = 0; j-- > 0;)
            if (mag_is_zero(*magmat_at(&least, i, j))) {
                chosen[i] = i + j * rows;
                decided = decided && (found++ == 0 || value_is_exact(squares));
            }
    a = decided ? value_pick(c, a, (struct selection){chosen, rows}, rows, 1)
                : calculation_undecided(
                      c, value_radius(short_by),
                      "which complex number has the extreme modulus (take real or abs first)");
    MAGMAT_CLEAR(&least);
    free(chosen);
    return a;
}

const struct value *value_extreme(struct calculation *c, const struct value *a, int sign,
                                  enum direction along) {
    if (!a || value_is_empty(a))
        return a ? value_zeros(c, 0, 0) : NULL;
    if (along == DOWN_COLUMNS)
        return value_transposed(c, value_extreme(c, value_transposed(c, a), sign, ALONG_ROWS));
    return value_is_real(a) ? real_extreme(c, a, sign) : complex_extreme(c, a, sign);
}

const struct value *value_squared_moduli(struct calculation *c, const struct value *a) {
    return value_real(c, value_times(c, a, value_conj(c, a)));
}
