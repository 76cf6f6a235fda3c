/* The choice of the stepper, and the limits on its steps. */
#include "sim/pace.h"

#include "numerics/ode/exponential_flow.h"
#include "sim/limit.h"

/* The first step, in units of the loop's shortest time scale. The error control corrects it. */
static const double FIRST_STEP = 0.1;

/* The exponential method treats the nonlinear terms explicitly. Their oscillations mostly average
 * out over a step, and the shadow shows if they do not. When the run is repeated for that, its
 * steps stay below this many of their time scales. */
static const double STABLE_FOR_TERMS = 1;

/* A method is judged on this many steps. */
enum { STRETCH_STEPS = 4 };

/* In units of the shortest time scale. An explicit step on a linear loop is about the first, since
 * accuracy limits it while the fast motions last. Below the second, something other than the linear
 * part is limiting it, and the exponential method would fare no better. */
static const double USUAL_EXPLICIT_STEP = 3, STIFF_STEP = 0.5;

/* The evaluations in a step, and the steps that a run takes by the exponential method at least. */
static const double USUAL_EVALUATIONS[METHODS] = {[EXPLICIT] = 12, [EXPONENTIAL] = 24};
static const double FEWEST_EXPONENTIAL_STEPS = 8;

/* A long step magnifies the error of interpolating the nonlinear terms by the growth within it. So
 * the exponential method gains nothing unless growth is only this share of the fastest rate. */
static const double MOST_GROWTH_SHARE = 0.25;

/* A multiplication and an addition in double: in a vector loop, and through a table of indices.
 * These and the next figures are from profiles on a processor with AVX2. */
static const double VECTOR_NS = 0.25, INDEXED_NS = 1.2;

/* An exponential takes about this many products of blocks, and a product costs this much to call.
 */
static const double PRODUCTS_PER_EXPONENTIAL = 16, CALL_NS = 100;

/* For each evaluation, the operations on whole rows and the functions of L that are applied. */
static const double ROW_OPERATIONS[METHODS] = {[EXPLICIT] = 10, [EXPONENTIAL] = 50};
static const double ADVANCES = 12;

/* An exponential step forms about one new set of φ-functions. It costs this many exponentials. */
static const double EXPONENTIALS_PER_STEP = 3;

/* For the present linear part, live components and shadows. */
static void work_model_set(struct work_model *w, struct monitor *m) {
    const struct dynamics *d = m->dynamics;
    const struct ballmat *linear = monitor_problem(m).linear;
    const struct flow_size size = flow_size_of(linear, d->motion->live);
    const bool in_double = d->prec.state == PREC_DOUBLE;
    const double vector = in_double ? VECTOR_NS : MPFR_TERM_NS;
    const double indexed = in_double ? INDEXED_NS : MPFR_TERM_NS;
    const double length = (double)((m->shadows + 1) * m->size),
                 parts = length / (double)linear->rows;
    *w = (struct work_model){.terms = d->motion->work * (m->linearise ? parts : 1),
                             .row = vector * length,
                             .product = indexed * parts * (double)linear->count,
                             .advance = indexed * parts * size.squares,
                             .exponential = PRODUCTS_PER_EXPONENTIAL *
                                            (vector * size.cubes + CALL_NS * size.blocks)};
}

/* A step of a nonlinear run that evaluates the terms this many times. */
static double work_of_step(const struct work_model *w, enum method method, double evaluations) {
    const double each = w->terms + ROW_OPERATIONS[method] * w->row;
    if (method == EXPLICIT)
        return evaluations * (each + w->product);
    return evaluations * (each + ADVANCES * w->advance) + EXPONENTIALS_PER_STEP * w->exponential;
}

static enum method method_of(const struct pace *p) {
    return p->stepper == p->steppers[EXPLICIT] ? EXPLICIT : EXPONENTIAL;
}

void pace_init(struct pace *p, struct monitor *monitor) {
    struct mat y;
    *p = (struct pace){.monitor = monitor,
                       .last_step = FIRST_STEP / dynamics_live_rate(monitor->dynamics),
                       .fresh = true};
    monitor_init_row(&y, monitor);
    const struct dynamics *d = monitor->dynamics;
    p->stepper = p->steppers[EXPLICIT] =
        d->ops->create_stepper
            ? d->ops->create_stepper(d->motion, monitor_problem(monitor), &y, monitor->size)
            : DORMAND_PRINCE.create(monitor_problem(monitor), &y, p->last_step);
    p->stepper->t = p->stepper->t_before = monitor->dynamics->options->t_start;
    mat_clear(&y);
}

void pace_clear(struct pace *p) {
    for (enum method method = 0; method < METHODS && p->steppers[method]; method++)
        p->steppers[method]->method->destroy(p->steppers[method]);
}

void pace_restart(struct pace *p) {
    p->stepper->method->restart(p->stepper);
    p->fresh = true;
}

void pace_note_jump(struct pace *p) {
    p->steppers[EXPLICIT]->method->restart(p->steppers[EXPLICIT]);
}

static void use_method(struct pace *p, enum method method) {
    if (method == method_of(p))
        return;
    const bool linear = loop_is_linear(p->monitor->dynamics->loop);
    if (!p->steppers[method]) {
        struct ode_problem problem = monitor_problem(p->monitor);
        /* In a linear run N has only the errors of the steps, and these steps are exact. */
        problem.nonlinear = linear ? NULL : problem.nonlinear;
        p->steppers[method] = EXPONENTIAL_RUNGE_KUTTA.create(problem, &p->stepper->y, p->last_step);
    }
    /* Steps that are powers of two find their φ-functions again after a change of method. */
    const double h = method == EXPLICIT ? p->last_step / 2
                     : linear           ? INFINITY
                                        : exp2(ceil(log2(p->last_step)));
    stepper_take_over(p->steppers[method], p->stepper, h);
    p->stepper = p->steppers[method];
    p->stretch = (struct stretch){0};
}

static double usual_work(const struct pace *p, enum method method) {
    return work_of_step(&p->model, method, USUAL_EVALUATIONS[method]);
}

/* Whether the exponential method promises to finish the run for less than explicit steps of length
 * h would. No step is longer than `horizon`. */
static bool exponential_promises(const struct pace *p, double h, double horizon) {
    const struct dynamics *d = p->monitor->dynamics;
    const struct run_options *o = d->options;
    const double remaining = o->t_end - p->stepper->t, stops = remaining / horizon;
    const double explicit_work = stops * ceil(horizon / h) * usual_work(p, EXPLICIT);
    if (d->ops->create_stepper ||
        (d->loop->controller->limit > 0 && d->loop->controller->period == 0))
        return false; /* kinks are searched for in the dense output of short steps */
    if (!loop_is_linear(d->loop))
        return d->unchecked_growth < MOST_GROWTH_SHARE * d->fastest_rate &&
               fmax(stops, FEWEST_EXPONENTIAL_STEPS) * usual_work(p, EXPONENTIAL) < explicit_work;
    /* Samples that fall between jumps each need an exponential of their own. */
    const double samples = (double)o->samples * remaining / o->t_end;
    const double exponentials = 1 + (stops > 1 ? fmin(samples, remaining / h) : 0);
    return exponentials * p->model.exponential + (stops + samples) * p->model.advance <
           explicit_work;
}

static void choose_first_method(struct pace *p, double horizon) {
    const double h = USUAL_EXPLICIT_STEP / dynamics_live_rate(p->monitor->dynamics);
    work_model_set(&p->model, p->monitor);
    use_method(p, exponential_promises(p, h, horizon) ? EXPONENTIAL : EXPLICIT);
    p->stretch = (struct stretch){0};
    p->fresh = false;
    p->rate_to_beat = 0;
    p->wait = 0;
    p->patience = 1;
}

static bool other_is_worth_trying(const struct pace *p, double horizon) {
    const double h = p->stretch.time / (double)p->stretch.steps;
    const double rate = dynamics_live_rate(p->monitor->dynamics);
    if (p->last_step >= 2 * p->stretch.first_step) /* the steps are still growing */
        return false;
    if (method_of(p) == EXPLICIT)
        return h * rate > STIFF_STEP && exponential_promises(p, h, horizon);
    const double longest = fmin(DORMAND_PRINCE.stability_limit(p->steppers[EXPLICIT], rate), h);
    return usual_work(p, EXPLICIT) / longest < p->stretch.work / p->stretch.time;
}

/* A method that loses a trial waits twice as long for its next one. */
static void review_method(struct pace *p, double horizon) {
    const enum method other = method_of(p) == EXPLICIT ? EXPONENTIAL : EXPLICIT;
    const double rate = p->stretch.work / p->stretch.time;
    if (p->rate_to_beat > 0) {
        if (rate > p->rate_to_beat)
            use_method(p, other);
        p->rate_to_beat = 0;
        p->wait = p->patience *= 2;
    } else if (p->wait > 0) {
        p->wait--;
    } else if (other_is_worth_trying(p, horizon)) {
        p->rate_to_beat = rate;
        use_method(p, other);
    }
    p->stretch = (struct stretch){0};
}

/* A step stays within the stability limit, or the fastest components would sit at the size of the
 * tolerance. And a growing disturbance is followed accurately even while it is too small to show in
 * the error. */
static double longest_step(const struct pace *p) {
    const struct stepper_method *method = p->stepper->method;
    const struct dynamics *d = p->monitor->dynamics;
    const double rate =
        hypot(dynamics_live_rate(d) * (1 + d->motion->stiffening), d->motion->nonlinear_rate);
    const double of_terms = method_of(p) == EXPONENTIAL && p->monitor->shadows > 1
                                ? STABLE_FOR_TERMS / d->motion->nonlinear_rate
                                : INFINITY;
    const double growth = fmax(p->growth, fmin(d->unchecked_growth, dynamics_live_rate(d)));
    return fmin(fmin(method->stability_limit(p->stepper, rate), of_terms),
                growth > 0 ? method->accuracy_limit(p->stepper, growth, p->monitor->tolerance)
                           : INFINITY);
}

static double growth_of_shadows(const struct pace *p) {
    const struct monitor *m = p->monitor;
    const struct mat before = mat_view(&p->stepper->y_before, 0, m->size, 1, m->shadows * m->size);
    const struct mat now = mat_view(&p->stepper->y, 0, m->size, 1, before.cols);
    const double gained = mag_bits_over(mat_norm(&now), mat_norm(&before));
    return isnan(gained) ? 0 : fmin(gained * M_LN2 / p->last_step, dynamics_live_rate(m->dynamics));
}

/* An exact step ends at a sample, since errors are only interpolated within a step. It passes over
 * samples that lie closer together than the loop's shortest time scale. */
static double end_of_exact_step(const struct pace *p, size_t sample) {
    const struct dynamics *d = p->monitor->dynamics;
    const struct run_options *o = d->options;
    const double spacing = run_sample_time(o, 1) - run_sample_time(o, 0);
    const double passed = floor(1 / (dynamics_live_rate(d) * spacing));
    return run_sample_time(o, (size_t)fmin((double)sample + passed, (double)o->samples));
}

static bool take_step(struct pace *p, double t_stop, double h_min) {
    struct stepper *stepper = p->stepper;
    if (!stepper->method->step(stepper, t_stop, h_min, longest_step(p)))
        return false;
    const double kink = limit_first_kink(p->monitor->dynamics, stepper, p->monitor->tolerance);
    p->met_kink = kink < stepper->t;
    if (!p->met_kink)
        return true;
    stepper->h_next = stepper->t - stepper->t_before;
    stepper->t = stepper->t_before;
    mat_set(&stepper->y, &stepper->y_before);
    stepper->method->restart(stepper);
    return stepper->method->step(stepper, kink, 0, longest_step(p));
}

/* The shadows' forcing is constant over a step, and so overstates the errors by as much as the
 * state decays in it. The next step is kept to this many bits of decay, and remains a power of two.
 */
static void limit_decay(struct pace *p) {
    enum { MOST_DECAY_BITS = 8 };
    struct stepper *stepper = p->stepper;
    const struct mat before = monitor_state(p->monitor, &stepper->y_before),
                     now = monitor_state(p->monitor, &stepper->y);
    if (method_of(p) != EXPONENTIAL || loop_is_linear(p->monitor->dynamics->loop))
        return;
    const double lost =
        mag_bits_over(mat_weighted_max(&before, NULL), mat_weighted_max(&now, NULL));
    if (lost > 0 && isfinite(lost))
        stepper->h_next =
            fmin(stepper->h_next, exp2(floor(log2(p->last_step * MOST_DECAY_BITS / lost))));
}

static void record_step(struct pace *p, size_t evaluations) {
    struct stretch *stretch = &p->stretch;
    p->has_error = true;
    p->last_step = p->stepper->t - p->stepper->t_before;
    p->growth = growth_of_shadows(p);
    limit_decay(p);
    if (stretch->steps++ == 0)
        stretch->first_step = p->last_step;
    stretch->time += p->last_step;
    stretch->work += work_of_step(&p->model, method_of(p), (double)evaluations);
}

bool pace_step(struct pace *p, double t_stop, size_t sample, double h_min) {
    const bool linear = loop_is_linear(p->monitor->dynamics->loop);
    const size_t evaluations = p->monitor->evaluations;
    monitor_prepare(p->monitor, &p->stepper->y, p->last_step,
                    p->has_error ? p->stepper->method->error_estimate(p->stepper) : NULL);
    if (p->fresh) {
        choose_first_method(p, t_stop - p->stepper->t);
    } else if (!linear && p->stretch.steps >= STRETCH_STEPS) {
        work_model_set(&p->model, p->monitor);
        review_method(p, t_stop - p->stepper->t);
    }
    if (linear && method_of(p) == EXPONENTIAL)
        t_stop = fmin(t_stop, end_of_exact_step(p, sample));
    bool stepped = take_step(p, t_stop, h_min);
    /* Only the explicit method may find that the steps have collapsed, so that this does not depend
     * on the choice. */
    if (!stepped && !linear && method_of(p) == EXPONENTIAL) {
        use_method(p, EXPLICIT);
        stepped = take_step(p, t_stop, h_min);
    }
    if (stepped)
        record_step(p, p->monitor->evaluations - evaluations);
    return stepped;
}

double pace_fewest_steps(const struct pace *p) {
    const struct dynamics *d = p->monitor->dynamics;
    return (d->options->t_end - p->stepper->t) /
           p->stepper->method->stability_limit(p->stepper, dynamics_live_rate(d));
}
