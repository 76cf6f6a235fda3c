/* Passes the state round the loop, through the stages that its matrix does not have. */
#include "sim/dynamics.h"

#include "arith/ball/spectral_radius.h"

/* Time is taken to be in units in which the slowest motion that matters has about this rate. */
static const double SLOWEST_RATE = 0.5;

static double unchecked_growth(const struct dynamics *d) {
    const struct feedback_loop *loop = d->loop;
    const bool acts_linearly = d->controlled && loop->plant->command_path != THROUGH_ACTUATE &&
                               loop->controller->limit == 0;
    double most = 0;
    for (size_t k = 0; loop->growth && k < loop->at.plant; k++)
        if (!acts_linearly || k >= loop->at.part ||
            mag_is_zero(loop->control.gain_sizes[loop->at.seen + k]))
            most = fmax(most, loop->growth[k]);
    return most;
}

void dynamics_set_control(struct dynamics *d, bool controlled) {
    d->controlled = controlled;
    ballmat_clear(&d->linear);
    ballmat_init_set(&d->linear, controlled ? &d->loop->closed : &d->loop->open, d->prec.state);
    d->unchecked_growth = unchecked_growth(d);
    struct ballmat live = d->linear;
    live.rows = live.cols = d->motion->live;
    const double of_matrix =
        d->motion->fastest_rate > 0 ? d->motion->fastest_rate : ballmat_spectral_radius(&live);
    d->fastest_rate = fmax(SLOWEST_RATE, fmax(of_matrix, d->motion->terms_rate));
    if (controlled && loop_commands(d->loop))
        d->fastest_rate = fmax(d->fastest_rate, ballmat_spectral_radius(&d->effect));
}

void dynamics_init(struct dynamics *d, const struct run_options *options,
                   const struct feedback_loop *loop, struct run_precision prec) {
    const struct controller *controller = loop->controller;
    *d = (struct dynamics){options, loop, loop->plant->ops, .prec = prec};
    d->motion = d->ops->start(loop, prec);
    control_init(&d->control, controller, &loop->control, loop->at, prec.state);
    ballmat_init_set(&d->effect, &loop->control.effect, prec.state);
    dynamics_set_control(d, controller->feedback != FEEDBACK_NONE && controller->control_from <= 0);
}

void dynamics_clear(struct dynamics *d) {
    BALLMAT_CLEAR(&d->linear, &d->effect);
    control_clear(&d->control);
    d->ops->stop(d->motion);
}

double dynamics_live_rate(const struct dynamics *d) {
    return d->motion->live < d->loop->at.size && d->motion->fastest_rate > 0
               ? fmax(SLOWEST_RATE, d->motion->live_rate)
               : d->fastest_rate;
}

struct mag dynamics_intensity(const struct dynamics *d, const struct mat *state) {
    const struct layout *at = &d->loop->at;
    const struct mat seen = dynamics_reached(d, layout_part(at, state, at->seen));
    return mat_weighted_max(&seen, d->motion->command_sizes
                                       ? d->motion->command_sizes
                                       : d->loop->control.gain_sizes + at->seen);
}

bool dynamics_command(struct dynamics *d, const struct mat *state) {
    const struct mat seen = layout_part(&d->loop->at, state, d->loop->at.seen);
    if (d->loop->plant->own_law)
        return d->ops->command(&d->control.g, d->motion, &seen);
    control_apply_gain(&d->control, state);
    return true;
}

void dynamics_effect(struct mat *image, struct dynamics *d, const struct mat *state,
                     bool is_error) {
    struct control *c = &d->control;
    mat_zero(image);
    if (c->controller->limit == 0) {
        struct ballmat leading = d->effect;
        leading.rows = image->cols;
        ballmat_apply(image, &leading, state);
        return;
    }
    control_apply_gain(c, state);
    if (is_error)
        mat_mul_entries(&c->g, &c->is_free);
    else
        controller_apply_limit(&c->g, c->controller);
    controller_apply_failure(&c->g, c->controller);
    ballmat_apply(image, &c->b, &c->g);
}

bool dynamics_nonlinear(struct mat *rate, struct dynamics *d, const struct mat *state,
                        bool nearby) {
    const struct feedback_loop *loop = d->loop;
    const struct mat x = layout_part(&loop->at, state, 0);
    struct mat x_rate = layout_part(&loop->at, rate, 0);
    struct control *c = &d->control;
    mat_zero(rate);
    if (loop_is_linear(loop) || mag_is_zero(mat_weighted_max(state, NULL)))
        return true;
    if (d->ops->add_rate && !d->ops->add_rate(&x_rate, d->motion, &x, nearby))
        return false;
    if (loop_senses(loop)) {
        d->ops->sense(&c->readings, d->motion);
        control_correct(rate, c, &c->readings);
    }
    if (!d->controlled || !loop_commands(loop))
        return true;
    if (!dynamics_command(d, state))
        return false;
    if (loop->controller->limit > 0)
        control_apply_limit(rate, c);
    if (loop->plant->command_path == THROUGH_B) { /* the matrix has all but the excess */
        controller_apply_failure(&c->excess, loop->controller);
        ballmat_apply(&x_rate, &c->b, &c->excess);
    } else {
        controller_apply_failure(&c->g, loop->controller);
        d->ops->actuate(&x_rate, d->motion, &c->g);
    }
    return true;
}
