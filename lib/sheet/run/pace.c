/* The choice of the stepper, and the limits on its steps. */
#include "sheet/run/pace.h"

/* The first step, in units of the loop's shortest time scale. The error control corrects it. */
static const double FIRST_STEP = 0.1;

/* Rates go as the inverse square of the spacing. The cube leaves a margin, without which rounding
 * grows in the top wavenumbers from about N = 1000. Where points crowd more than this, the error
 * control is what limits the step. */
static const double MOST_CROWDING = 4;

void pace_init(struct pace *p, struct monitor *monitor) {
    struct mat y;
    *p = (struct pace){.monitor = monitor,
                       .last_step = FIRST_STEP / dynamics_live_rate(monitor->dynamics)};
    monitor_init_row(&y, monitor);
    p->stepper = DORMAND_PRINCE.create(monitor_problem(monitor), &y, p->last_step);
    p->stepper->t = p->stepper->t_before = monitor->dynamics->scenario->t_start;
    mat_clear(&y);
}

void pace_clear(struct pace *p) {
    p->stepper->method->destroy(p->stepper);
}

void pace_restart(struct pace *p) {
    p->stepper->method->restart(p->stepper);
}

void pace_note_jump(struct pace *p) {
    p->stepper->method->restart(p->stepper);
}

/* A step stays within the stability limit, or the top wavenumbers would sit at the size of the
 * tolerance. And a growing disturbance is followed accurately even while it is too small to show in
 * the error. */
static double longest_step(const struct pace *p, double shortest_side) {
    const struct stepper_method *method = p->stepper->method;
    const struct dynamics *d = p->monitor->dynamics;
    const bool stiffens =
        physics_self_induction(&d->scenario->system.physics)->stiffens_when_crowded;
    const double crowding = stiffens ? fmax(1, fmin(pow(shortest_side, -3), MOST_CROWDING)) : 1;
    return fmin(method->stability_limit(p->stepper, dynamics_live_rate(d) * crowding),
                p->growth > 0 ? method->accuracy_limit(p->stepper, p->growth, p->monitor->tolerance)
                              : INFINITY);
}

static double growth_of_shadows(const struct pace *p) {
    const struct monitor *m = p->monitor;
    const struct mat before = mat_view(&p->stepper->y_before, 0, m->size, 1, m->shadows * m->size);
    const struct mat now = mat_view(&p->stepper->y, 0, m->size, 1, before.cols);
    const double gained = mag_bits_over(mat_norm(&now), mat_norm(&before));
    return isnan(gained) ? 0 : fmin(gained * M_LN2 / p->last_step, dynamics_live_rate(m->dynamics));
}

bool pace_step(struct pace *p, double t_stop, double t_sample, double h_min, double shortest_side) {
    struct stepper *stepper = p->stepper;
    (void)t_sample;
    monitor_prepare(p->monitor, &stepper->y, p->last_step,
                    p->has_error ? stepper->method->error_estimate(stepper) : NULL);
    if (!stepper->method->step(stepper, t_stop, h_min, longest_step(p, shortest_side)))
        return false;
    p->has_error = true;
    p->last_step = stepper->t - stepper->t_before;
    p->growth = growth_of_shadows(p);
    return true;
}

double pace_fewest_steps(const struct pace *p) {
    const struct dynamics *d = p->monitor->dynamics;
    return (d->scenario->time - p->stepper->t) /
           p->stepper->method->stability_limit(p->stepper, dynamics_live_rate(d));
}
