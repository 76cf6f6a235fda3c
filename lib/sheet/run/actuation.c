/* The action of the gain: through B as on the flat sheet, or exactly on the displaced sheet, and
 * from the designed positions or from others. */
#include "sheet/run/actuation.h"

#include "ball/algebra.h"
#include "base/memory.h"
#include "number/complex.h"
#include "sheet/model/positions.h"
#include "sheet/model/spillover.h"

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
static void widen(struct ballmat *m, size_t size) {
    for (size_t k = 0; k < m->count; k++)
        m->col[k] += (uint32_t)(size - m->cols);
    m->cols = size;
}

/* As B does, the constraint takes each array's mean out of the intensities. */
static void remove_means(struct mat *k, const struct mat *positions) {
    struct mat means;
    size_t counts[2] = {0, 0};
    mat_init(&means, 2, k->cols, k->prec);
    for (size_t i = 0; i < k->rows; i++)
        counts[position_is_above(positions, i)]++;
    for (int subtract = 0; subtract <= 1; subtract++)
        for (size_t i = 0; i < k->rows; i++) {
            struct mat row = mat_row(k, i), mean = mat_row(&means, position_is_above(positions, i));
            if (subtract)
                mat_axpy(&row, -1 / (double)counts[position_is_above(positions, i)], &mean);
            else
                mat_axpy(&mean, 1, &row);
        }
    mat_clear(&means);
}

static void init_strengths(struct actuation *a, const struct scenario *s,
                           const struct coordinates *c, const struct ballmat *k) {
    struct mat dense;
    struct ballmat scaled;
    mpfr_t divisor;
    mat_init_midpoints(&dense, k, c->prec);
    if (s->system.kind.constrained)
        remove_means(&dense, &a->positions);
    mpfr_init2(divisor, c->prec);
    set_turn(divisor, 2, 1);
    for (size_t e = 0; e < dense.rows * dense.cols; e++)
        mpfr_div(dense.m + e, dense.m + e, divisor, MPFR_RNDN);
    ballmat_init_dense(&scaled, &dense);
    ballmat_negate(&scaled);
    ballmat_init_mul(&a->strengths, &scaled, &c->to_states);
    mpfr_clear(divisor);
    ballmat_clear(&scaled);
    mat_clear(&dense);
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

/* The matrices that need to know the single actuators. */
static bool init_by_actuator(struct actuation *a, const struct scenario *s,
                             const struct coordinates *c, struct error *err) {
    const double entries = (double)s->system.k.rows * (double)s->system.k.cols;
    if (!memory_check(GAIN_COPIES * entries * mat_entry_bytes(c->prec), "the gain by actuator",
                      err) ||
        !place_actuators(a, s, c->prec, err))
        return false;
    struct ballmat k;
    sheet_system_load_actuator_gain(&k, &s->system, c->prec);
    if (scenario_is_misplaced(s)) {
        matrices_input(&a->applied_b, s->system.modes, &a->positions, s->system.kind);
        coordinates_init_operator(&a->velocity, c, &a->applied_b, &k);
    }
    if (s->actuation == ACTUATION_EXACT)
        init_strengths(a, s, c, &k);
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
                    const struct coordinates *c, size_t size, struct error *err) {
    const bool misplaced = scenario_is_misplaced(s), exact = s->actuation == ACTUATION_EXACT;
    *a = (struct actuation){.gain_sizes = memory_alloc(size, sizeof *a->gain_sizes)};
    *bk = (struct control_matrices){0};
    for (size_t k = 0; k < size; k++)
        a->gain_sizes[k] = MAG_ZERO;
    if (s->feedback == FEEDBACK_NONE)
        ballmat_init_zero(&bk->designed, c->size, c->size, c->prec);
    else
        init_designed(&bk->designed, a->gain_sizes + size - c->size, s, c);
    if ((misplaced || exact) && !init_by_actuator(a, s, c, err))
        return false;
    if (!misplaced && s->feedback != FEEDBACK_NONE && sheet_system_is_finer(&s->system))
        init_with_spillover(&a->velocity, s, c);
    else if (!misplaced)
        ballmat_init_copy(&a->velocity, &bk->designed);
    if (exact) {
        ballmat_init_zero(&bk->acting, c->size, c->size, c->prec);
        widen(&a->strengths, size);
    } else {
        ballmat_init_copy(&bk->acting, &a->velocity);
    }
    widen(&a->velocity, size);
    ballmat_zero_vanishing(&a->velocity);
    return true;
}

void actuation_clear(struct actuation *a) {
    BALLMAT_CLEAR(&a->velocity, &a->applied_b, &a->strengths);
    mat_clear(&a->positions);
    free(a->gain_sizes);
}

void actuation_terms_init(struct actuation_terms *t, const struct actuation *a,
                          const struct scenario *s, const struct induction *induction) {
    *t = (struct actuation_terms){.sources = s->system.kind.actuator == ACTUATOR_SOURCE};
    if (a->strengths.rows == 0)
        return;
    ballmat_init_set(&t->strengths, &a->strengths, induction->grid->prec);
    induction_init_positions(&t->omega, induction, &a->positions);
    mat_init(&t->weights, 1, t->omega.cols, t->omega.prec);
}

void actuation_terms_clear(struct actuation_terms *t) {
    ballmat_clear(&t->strengths);
    MAT_CLEAR(&t->omega, &t->weights);
}

void actuation_add_terms(struct mat *sheet_rate, struct actuation_terms *t,
                         struct induction *induction, const struct mat *state) {
    mat_zero(&t->weights);
    ballmat_apply(&t->weights, &t->strengths, state);
    induction_add_actuators(sheet_rate, induction, &t->omega, &t->weights, t->sources);
}
