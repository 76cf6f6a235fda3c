/* Assembles the linear part of the loop. With an estimator and continuous control it is
 * [a, −bK; Lh, A − BK − LH].
 *
 * a and bK may cancel in places: on a sheet with enough actuators, ẏ has no term in x at all. Such
 * entries are recognised here as vanishing within the rounding of K, and made exact zeros. That is
 * what lets y decay far below x in double precision. They keep their radii, which count in the
 * error of a run, unless the input has so many digits that the cancellation is no coincidence. */
#include "sim/feedback_loop.h"

#include "arith/ball/algebra.h"

#include <stdlib.h>

enum {
    CONCLUSIVE_DIGITS = 30,   /* terms that cancel to this many are taken to cancel exactly */
    MOST_SPAN_BITS = 1 << 16, /* that are spent on cancellation within an exact block */
    PRODUCT_GUARD_BITS = 40,  /* for the rounding of long sums, far below that of the blocks */
};

/* The blocks of both, as the initialiser of an array. The last is the start. */
#define ALL_BLOCKS(plant, c)                                                                       \
    {                                                                                              \
        &(c)->k, &(c)->a, &(c)->b, &(c)->h, &(c)->l, (plant)->matrices[0], (plant)->matrices[1],   \
            (plant)->matrices[2], (plant)->start                                                   \
    }

mpfr_prec_t loop_prec(const struct plant *plant, const struct controller *c, mpfr_prec_t bits) {
    const struct decimals *const all[] = ALL_BLOCKS(plant, c);
    double prec = (double)bits;
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        if (all[k] && all[k]->digits)
            prec = fmax(prec, (double)bits_for_digits(all[k]->digits + all[k]->guard));
        else if (all[k])
            prec = fmax(prec, (double)bits + fmin(decimals_span_bits(all[k]), MOST_SPAN_BITS));
    return (mpfr_prec_t)prec + PRODUCT_GUARD_BITS;
}

struct input_digits loop_matrix_digits(const struct plant *plant, const struct controller *c) {
    const struct decimals *const all[] = ALL_BLOCKS(plant, c);
    struct input_digits input = {0};
    for (size_t k = 0; k + 1 < sizeof all / sizeof all[0]; k++)
        if (all[k])
            input_digits_add(&input, all[k]);
    return input;
}

struct input_digits run_input_digits(const struct run_options *o,
                                     const struct feedback_loop *loop) {
    struct input_digits input = loop_matrix_digits(loop->plant, loop->controller);
    const struct input_digits *earlier = &o->earlier.digits;
    if (loop->plant->start)
        input_digits_add(&input, loop->plant->start);
    return earlier->claimed > 0 && (!input.claimed || earlier->carried < input.carried) ? *earlier
                                                                                        : input;
}

static void settle_cancellation(struct ballmat *m, const struct feedback_loop *loop) {
    ballmat_zero_vanishing(m);
    if (loop_matrix_digits(loop->plant, loop->controller).carried < CONCLUSIVE_DIGITS)
        return;
    for (size_t k = 0; k < m->count; k++)
        if (mpfr_zero_p(ballmat_value(m, k)))
            m->radius[k] = ZERO_RADIUS;
}

static void add_estimator(struct feedback_loop *loop, const struct plant_model *model) {
    const struct layout *at = &loop->at;
    struct ballmat from_plant = {0}, from_noise = {0};
    ballmat_add_at(&loop->open, at->estimate, at->estimate, 1, &loop->control.estimator);
    if (!loop_senses(loop)) {
        ballmat_init_mul(&from_plant, &loop->control.correction, &model->h);
        ballmat_add_at(&loop->open, at->estimate, 0, 1, &from_plant);
    }
    if (at->noise) {
        ballmat_init_identity(&from_noise, at->part, model->start.prec);
        ballmat_add_at(&loop->open, at->estimate, at->noise, 1, &from_noise);
    }
    BALLMAT_CLEAR(&from_plant, &from_noise);
}

static void assemble(struct feedback_loop *loop, const struct plant_model *model) {
    const struct layout *at = &loop->at;
    ballmat_init_zero(&loop->open, at->size, at->size, model->start.prec);
    ballmat_add_at(&loop->open, 0, 0, 1, &model->a);
    if (at->estimate)
        add_estimator(loop, model);
    ballmat_init_copy(&loop->closed, &loop->open);
    if (loop->plant->command_path == THROUGH_B)
        ballmat_add_at(&loop->closed, 0, 0, 1, &loop->control.effect);
    if (at->estimate || loop->plant->command_path == AS_DESIGNED)
        ballmat_add_at(&loop->closed, at->estimate, at->seen, 1, &loop->control.expected);
    settle_cancellation(&loop->open, loop);
    settle_cancellation(&loop->closed, loop);
    settle_cancellation(&loop->control.effect, loop);
    settle_cancellation(&loop->control.expected, loop);
}

static void resume(struct feedback_loop *loop, const struct resumption *earlier) {
    mat_set(&loop->initial, &earlier->state);
    if (loop->plant->filter_interval > 0)
        loop->plant->ops->filter(&loop->initial, loop->plant, loop->at.size);
    for (size_t k = 0; k < earlier->radius.cols; k++)
        if (mat_sign(&loop->initial, 0, k) != 0)
            mat_set_mpfr(&loop->initial_radius, 0, k, earlier->radius.m + k);
}

bool feedback_loop_init(struct feedback_loop *loop, const struct plant *plant,
                        const struct controller *controller, const struct resumption *earlier,
                        mpfr_prec_t prec, struct error *err) {
    *loop = (struct feedback_loop){plant, controller, layout_of(plant, controller)};
    mat_init(&loop->initial, 1, loop->at.size, prec);
    mat_init(&loop->initial_radius, 1, loop->at.size, prec);
    struct plant_model model = {.start = layout_part(&loop->at, &loop->initial, 0),
                                .start_radius = layout_part(&loop->at, &loop->initial_radius, 0)};
    plant->ops->form(&model, plant, prec);
    loop->growth = model.growth;
    if (earlier->state.cols > 0)
        resume(loop, earlier);
    const bool ok = control_matrices_init(&loop->control, controller, plant, &model, err);
    if (ok)
        assemble(loop, &model);
    BALLMAT_CLEAR(&model.a, &model.b, &model.h, &model.projection, &model.to_states,
                  &model.from_states);
    return ok;
}

void feedback_loop_clear(struct feedback_loop *loop) {
    BALLMAT_CLEAR(&loop->open, &loop->closed);
    control_matrices_clear(&loop->control);
    MAT_CLEAR(&loop->initial, &loop->initial_radius);
    free(loop->growth);
    *loop = (struct feedback_loop){0};
}
