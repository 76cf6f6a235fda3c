/* Assembles the linear part of the loop from the sheet, the actuation and the estimator.
 *
 * A and BK cancel in places: with enough actuators, ẏ has no term in x at all. Such entries are
 * recognised here as vanishing within the rounding of K, and made exact zeros. That is what lets y
 * decay far below x in double precision. */
#include "sheet/run/feedback_loop.h"

#include "ball/algebra.h"
#include "sheet/model/spillover.h"
#include "sheet/run/initial.h"

/* A linear run follows the block A, and a nonlinear one the rates of its grid. */
static void init_sheet(struct ballmat *sheet, const struct scenario *s,
                       const struct coordinates *c) {
    if (!s->linear) {
        velocity_init_linear(sheet, &s->system.physics, scenario_discretisation(s), c->prec);
        return;
    }
    struct ballmat a;
    spillover_load_a(&a, &s->system, c->prec);
    coordinates_init_operator(sheet, c, &a, NULL);
    ballmat_clear(&a);
}

/* [A, −BK; LH, A − BK − LH] */
static void assemble_with_estimator(struct feedback_loop *loop, const struct ballmat *sheet,
                                    const struct control_matrices *bk, const struct scenario *s,
                                    const struct coordinates *c) {
    struct estimator_matrices rows;
    struct ballmat zero, negated;
    sensing_init(&loop->sensing, &rows, s, c);
    ballmat_init_zero(&zero, c->size, c->size, c->prec);
    ballmat_init_quadrants(&loop->open, sheet, &zero, &rows.from_sheet, &rows.from_estimate);
    ballmat_add(&rows.from_estimate, -1, &bk->designed);
    ballmat_init_add(&negated, &zero, -1, &bk->acting);
    ballmat_init_quadrants(&loop->closed, sheet, &negated, &rows.from_sheet, &rows.from_estimate);
    BALLMAT_CLEAR(&zero, &negated, &rows.from_sheet, &rows.from_estimate);
}

static void assemble(struct feedback_loop *loop, const struct control_matrices *bk,
                     const struct scenario *s, const struct coordinates *c) {
    struct ballmat sheet;
    init_sheet(&sheet, s, c);
    if (s->feedback == FEEDBACK_OUTPUT) {
        assemble_with_estimator(loop, &sheet, bk, s, c);
    } else {
        ballmat_init_add(&loop->closed, &sheet, -1, &bk->acting);
        ballmat_replace(&loop->open, &sheet);
    }
    ballmat_zero_vanishing(&loop->open);
    ballmat_zero_vanishing(&loop->closed);
    ballmat_clear(&sheet);
}

bool feedback_loop_init(struct feedback_loop *loop, const struct scenario *s, mpfr_prec_t prec,
                        struct error *err) {
    struct coordinates c;
    struct control_matrices bk;
    coordinates_init(&c, s->system.modes, prec);
    *loop = (struct feedback_loop){c.size, s->feedback == FEEDBACK_OUTPUT ? 2 * c.size : c.size};
    mat_init(&loop->initial, 1, loop->size, prec);
    initial_set_state(&loop->initial, s, &c);
    const bool ok = actuation_init(&loop->actuation, &bk, s, &c, loop->size, err);
    if (ok)
        assemble(loop, &bk, s, &c);
    BALLMAT_CLEAR(&bk.designed, &bk.acting);
    coordinates_clear(&c);
    return ok;
}

void feedback_loop_clear(struct feedback_loop *loop) {
    BALLMAT_CLEAR(&loop->open, &loop->closed);
    actuation_clear(&loop->actuation);
    sensing_clear(&loop->sensing);
    mat_clear(&loop->initial);
    *loop = (struct feedback_loop){0};
}
