/* Assembles the linear part of the loop from the sheet, the actuation and the estimator.
 *
 * A and BK cancel in places: with enough actuators, ẏ has no term in x at all. Such entries are
 * recognised here as vanishing within the rounding of K, and made exact zeros. That is what lets y
 * decay far below x in double precision. They keep their radii, which count in the error of a run,
 * unless the input has so many digits that the cancellation can be no coincidence. */
#include "plants/sheet/loop/feedback_loop.h"

#include "arith/ball/algebra.h"
#include "plants/sheet/loop/initial.h"
#include "plants/sheet/model/spillover.h"

/* Terms that cancel to this many digits are taken to cancel exactly. */
enum { CONCLUSIVE_DIGITS = 30 };

static void settle_cancellation(struct ballmat *m, const struct sheet_system *system) {
    ballmat_zero_vanishing(m);
    if (sheet_system_controller_digits(system).carried < CONCLUSIVE_DIGITS)
        return;
    for (size_t k = 0; k < m->count; k++)
        if (mpfr_zero_p(ballmat_value(m, k)))
            m->radius[k] = ZERO_RADIUS;
}

static void init_initial_radius(struct feedback_loop *loop, const struct scenario *s,
                                const struct coordinates *c) {
    mat_init(&loop->initial_radius, 1, loop->size, c->prec);
    for (size_t k = 0; k < s->given.radius.cols; k++)
        if (mat_sign(&loop->initial, 0, k) != 0)
            mat_set_mpfr(&loop->initial_radius, 0, k, s->given.radius.m + k);
    if (s->system.x0.digits == 0)
        return;
    struct ballmat given, mapped;
    ballmat_init_decimals(&given, &s->system.x0, c->prec);
    ballmat_init_mul(&mapped, &c->from_states, &given);
    for (size_t i = 0; i < mapped.rows; i++)
        if (mapped.start[i] < mapped.start[i + 1])
            mag_to_mpfr(loop->initial_radius.m + i, 1, mapped.radius[mapped.start[i]].data);
    BALLMAT_CLEAR(&given, &mapped);
}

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

/* The estimate's rate without control: LHX + (A − LH)X̂, and the noise. */
static void add_estimator(struct feedback_loop *loop, const struct layout *at,
                          const struct scenario *s, const struct coordinates *c) {
    struct estimator_matrices rows;
    sensing_init(&loop->sensing, &rows, s, c);
    ballmat_add_at(&loop->open, at->estimate, 0, 1, &rows.from_sheet);
    ballmat_add_at(&loop->open, at->estimate, at->estimate, 1, &rows.from_estimate);
    if (at->noise)
        ballmat_add_at(&loop->open, at->estimate, at->noise, 1, &rows.from_noise);
    BALLMAT_CLEAR(&rows.from_sheet, &rows.from_estimate, &rows.from_noise);
}

/* With an estimator and continuous control, the closed loop is [A, −BK; LH, A − BK − LH]. */
static void assemble(struct feedback_loop *loop, const struct control_matrices *bk,
                     const struct scenario *s, const struct coordinates *c) {
    const struct layout at = layout_of(s);
    struct ballmat sheet;
    init_sheet(&sheet, s, c);
    ballmat_init_zero(&loop->open, at.size, at.size, c->prec);
    ballmat_add_at(&loop->open, 0, 0, 1, &sheet);
    if (at.estimate)
        add_estimator(loop, &at, s, c);
    ballmat_init_copy(&loop->closed, &loop->open);
    ballmat_add_at(&loop->closed, 0, at.seen, -1, &bk->acting);
    if (at.estimate)
        ballmat_add_at(&loop->closed, at.estimate, at.seen, -1, &bk->designed);
    settle_cancellation(&loop->open, &s->system);
    settle_cancellation(&loop->closed, &s->system);
    settle_cancellation(&loop->actuation.velocity, &s->system);
    ballmat_clear(&sheet);
}

bool feedback_loop_init(struct feedback_loop *loop, const struct scenario *s, mpfr_prec_t prec,
                        struct error *err) {
    struct coordinates c;
    struct control_matrices bk;
    coordinates_init(&c, s->system.modes, prec);
    *loop = (struct feedback_loop){c.size, layout_of(s).size};
    mat_init(&loop->initial, 1, loop->size, prec);
    initial_set_state(&loop->initial, s, &c);
    init_initial_radius(loop, s, &c);
    const bool ok = actuation_init(&loop->actuation, &bk, s, &c, err);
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
    MAT_CLEAR(&loop->initial, &loop->initial_radius);
    *loop = (struct feedback_loop){0};
}
