/* Judges the closed loop A − BK by its eigenvalues, or more cheaply by its trace. */
#include "control/riccati/equation/influence.h"

#include "base/memory.h"
#include "control/riccati/equation/gain.h"
#include "numerics/eigen/stability.h"

#include <stdlib.h>

enum { SIZE_PREC = 128 }; /* where only sizes matter */

struct fixed_gain {
    const struct linear_system *system;
    struct ballmat k;
};

static bool load_loop(struct factored *loop, const void *context, mpfr_prec_t prec,
                      struct error *err) {
    const struct fixed_gain *fixed = context;
    struct weighted_system m;
    const bool loaded = system_load(&m, fixed->system, prec, err);
    struct ballmat k;
    ballmat_init_copy(&k, &fixed->k);
    ballmat_round(&k, prec);
    factored_init_loop(loop, &m.a, &m.b, &k);
    weighted_system_clear(&m);
    return loaded;
}

bool gain_is_robust(const struct linear_system *system, const struct ballmat *p) {
    const bool discrete = system_is_discrete(system);
    struct fixed_gain fixed = {system};
    struct stability_verdict verdict = {STABILITY_UNKNOWN};
    struct weighted_system m;
    struct ballmat nominal, inverse = {0};
    struct error err;
    ballmat_init_set(&nominal, p, p->values.prec + SIZE_PREC);
    ballmat_drop_radii(&nominal);
    bool robust = system_load(&m, system, nominal.values.prec, &err) &&
                  gain_init(&fixed.k, &inverse, &m, &nominal, discrete) == INVERTED;
    ballmat_drop_radii(&fixed.k);
    robust =
        robust &&
        stability_decide(&verdict, (struct matrix_source){&fixed, load_loop}, discrete, &err) &&
        verdict.stability == STABLE;
    text_clear(&verdict.pole);
    weighted_system_clear(&m);
    BALLMAT_CLEAR(&fixed.k, &nominal, &inverse);
    return robust;
}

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
