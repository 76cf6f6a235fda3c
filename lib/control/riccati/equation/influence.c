/* Judges the closed loop A − BK by its trace. */
#include "control/riccati/equation/influence.h"

#include "base/memory.h"

#include <stdlib.h>

enum { SIZE_PREC = 128 }; /* where only sizes matter */

bool *gain_lost_columns(const struct ballmat *k) {
    bool *lost = memory_alloc(2 * k->cols, sizeof *lost), *resolved = lost + k->cols;
    bool any = false;
    for (size_t e = 0; e < k->count; e++) {
        const size_t j = k->col[e];
        const struct mag error = mag_mul_2exp(radius_total(k->radius[e]), 1);
        resolved[j] = resolved[j] || mag_lt(error, mag_of(ballmat_value(k, e)));
        lost[j] = !resolved[j] && (lost[j] || !mag_is_zero(k->radius[e].data));
    }
    for (size_t j = 0; j < k->cols; j++)
        any = any || lost[j];
    if (!any)
        free(lost);
    return any ? lost : NULL;
}

static struct mag trace_size(const struct ballmat *a) {
    MPFR_DECL_INIT(trace, SIZE_PREC);
    mpfr_set_zero(trace, 1);
    for (size_t i = 0; i < a->rows; i++) {
        const size_t k = ballmat_find(a, i, i);
        if (k < a->count)
            mpfr_add(trace, trace, ballmat_value(a, k), MPFR_RNDN);
    }
    return mag_of(trace);
}

struct mag gain_lost_effect(const struct ballmat *k, const bool *lost,
                            const struct linear_system *plant) {
    struct weighted_system m;
    system_load(&m, plant, SIZE_PREC, &(struct error){0}); /* only weights can fail */
    struct mag shift = MAG_ZERO, known = trace_size(&m.a);
    for (size_t i = 0; i < k->rows; i++)
        for (size_t e = k->start[i]; e < k->start[i + 1]; e++) {
            const struct mag gain =
                mag_add(mag_of(ballmat_value(k, e)), radius_total(k->radius[e]));
            struct mag *sum = lost[k->col[e]] ? &shift : &known;
            *sum = mag_add(*sum, mag_mul(ballmat_entry_size(&m.b, k->col[e], i), gain));
        }
    weighted_system_clear(&m);
    return mag_is_zero(shift) || system_is_discrete(plant) ? shift : mag_div(shift, known);
}
