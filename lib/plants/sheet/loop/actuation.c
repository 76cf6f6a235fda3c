/* The action of the gain: through B as on the flat sheet, or on the displaced sheet, and by the
 * actuators as designed or by ones that are misplaced or have failed. */
#include "plants/sheet/loop/actuation.h"

#include "arith/ball/algebra.h"
#include "base/memory.h"
#include "plants/sheet/model/positions.h"
#include "plants/sheet/model/spillover.h"

#include <stdlib.h>

/* The dense copies of K that exist at once while it is taken to single actuators. */
enum { GAIN_COPIES = 8 };

static bool place_actuators(struct actuation *a, const struct scenario *s, mpfr_prec_t prec,
                            struct error *err) {
    const struct decimals *designed = &s->system.actuators;
    if (s->positions.rows > 0 && s->positions.rows != designed->rows)
        return FAIL_INPUT(err, "the shapes do not fit: --positions has %zu actuators, the gain %zu",
                          s->positions.rows, designed->rows);
    mat_init_decimals(&a->positions, s->positions.rows ? &s->positions : designed, prec);
    positions_disturb(&a->positions, s->misplacement, (uint64_t)s->seed);
    for (size_t k = 0; k < designed->rows; k++)
        if (mat_sign(&a->positions, k, 1) != (*decimals_word(designed, k, 1) == '-' ? -1 : 1))
            return FAIL_INPUT(err, "actuator %zu has been moved across the sheet", k + 1);
    return true;
}

/* Moves a matrix on the sheet's coefficients to the part of the loop's state that the gain sees. */
static void widen(struct ballmat *m, const struct layout *layout) {
    for (size_t k = 0; k < m->count; k++)
        m->col[k] += (uint32_t)layout->seen;
    m->cols = layout->size;
}

/* A coefficient enters two states of its wavenumber, so it weighs twice the largest of its columns.
 */
static void set_gain_sizes(struct mag *sizes, const struct ballmat *k) {
    struct mag *by_state = ballmat_column_sizes(k);
    for (size_t j = 0; j < k->cols; j++)
        for (size_t part = 0; part < PER_MODE; part++)
            mag_raise(&sizes[PER_MODE * (j / PER_WAVENUMBER + 1) + part],
                      mag_scale(by_state[j], 2));
    free(by_state);
}

static void init_applied_b(struct actuation *a, const struct scenario *s, mpfr_prec_t prec) {
    if (scenario_is_misplaced(s)) {
        matrices_input(&a->applied_b, s->system.modes, &a->positions, s->system.kind);
    } else {
        spillover_load_b(&a->applied_b, &s->system, prec);
        sheet_system_to_actuators(&a->applied_b, &s->system);
    }
    if (!s->failed)
        return;
    struct ballmat columns;
    ballmat_init_transpose(&columns, &a->applied_b);
    ballmat_zero_rows(&columns, s->failed);
    ballmat_clear(&a->applied_b);
    ballmat_init_transpose(&a->applied_b, &columns);
    ballmat_clear(&columns);
}

/* The matrices that need to know the single actuators. */
static bool init_by_actuator(struct actuation *a, const struct scenario *s,
                             const struct coordinates *c, struct error *err) {
    const double entries = (double)s->system.k.rows * (double)s->system.k.cols;
    const bool needs_positions = scenario_is_misplaced(s) || s->actuation != ACTUATION_LINEAR;
    if (!memory_check(GAIN_COPIES * entries * mat_entry_bytes(c->prec), "the gain by actuator",
                      err) ||
        (needs_positions && !place_actuators(a, s, c->prec, err)))
        return false;
    struct ballmat k;
    sheet_system_load_actuator_gain(&k, &s->system, c->prec);
    if (scenario_has_faulty_actuators(s)) {
        init_applied_b(a, s, c->prec);
        coordinates_init_operator(&a->velocity, c, &a->applied_b, &k);
    }
    if (s->actuation == ACTUATION_EXACT) {
        ballmat_init_mul(&a->commands, &k, &c->to_states);
        ballmat_negate(&a->commands);
    }
    ballmat_clear(&k);
    return true;
}

static void init_designed(struct ballmat *bk, struct mag *gain_sizes, const struct scenario *s,
                          const struct coordinates *c) {
    struct ballmat b, k;
    sheet_system_load(&b, &s->system.b, c->prec);
    sheet_system_load(&k, &s->system.k, c->prec);
    coordinates_init_operator(bk, c, &b, &k);
    set_gain_sizes(gain_sizes, &k);
    BALLMAT_CLEAR(&b, &k);
}

static void init_with_spillover(struct ballmat *bk, const struct scenario *s,
                                const struct coordinates *c) {
    struct ballmat b, k;
    spillover_load_b(&b, &s->system, c->prec);
    sheet_system_load(&k, &s->system.k, c->prec);
    coordinates_init_operator(bk, c, &b, &k);
    BALLMAT_CLEAR(&b, &k);
}

bool actuation_init(struct actuation *a, struct control_matrices *bk, const struct scenario *s,
                    const struct coordinates *c, struct error *err) {
    const struct layout layout = layout_of(s);
    const bool faulty = scenario_has_faulty_actuators(s), flat = s->actuation == ACTUATION_LINEAR;
    *a = (struct actuation){.gain_sizes = memory_alloc(layout.size, sizeof *a->gain_sizes)};
    *bk = (struct control_matrices){0};
    for (size_t k = 0; k < layout.size; k++)
        a->gain_sizes[k] = MAG_ZERO;
    if (s->actuation == ACTUATION_MATCHED && !matching_check(&s->system, err))
        return false;
    if (s->feedback == FEEDBACK_NONE)
        ballmat_init_zero(&bk->designed, c->size, c->size, c->prec);
    else
        init_designed(&bk->designed, a->gain_sizes + layout.seen, s, c);
    if ((faulty || !flat) && !init_by_actuator(a, s, c, err))
        return false;
    if (!faulty && s->feedback != FEEDBACK_NONE && sheet_system_is_finer(&s->system))
        init_with_spillover(&a->velocity, s, c);
    else if (!faulty)
        ballmat_init_copy(&a->velocity, &bk->designed);
    if (flat)
        ballmat_init_copy(&bk->acting, &a->velocity);
    else if (scenario_matches_perfectly(s))
        ballmat_init_copy(&bk->acting, &bk->designed);
    else
        ballmat_init_zero(&bk->acting, c->size, c->size, c->prec);
    if (s->actuation == ACTUATION_MATCHED) {
        ballmat_init_copy(&a->wanted, &bk->designed);
        ballmat_zero_vanishing(&a->wanted);
        ballmat_negate(&a->wanted);
    }
    widen(&a->velocity, &layout);
    return true;
}

void actuation_clear(struct actuation *a) {
    BALLMAT_CLEAR(&a->velocity, &a->applied_b, &a->commands, &a->wanted);
    mat_clear(&a->positions);
    free(a->gain_sizes);
}
