/* The covariance X of dx/dt = Fx + w solves FX + XFᵀ + W = 0, the equation of a cost in Fᵀ. So all
 * is built transposed here, as the dual system is loaded. With an estimator, the states are x and
 * its estimate, and
 *
 *     F = [A 0; LH A − LH] − [B; B][0 K],    with the noise [W 0; 0 LVLᵀ].
 *
 * The same holds in discrete time, where the estimate is the prediction from earlier outputs. */
#include "control/response/covariance.h"

#include "arith/ball/algebra.h"
#include "arith/number/number.h"
#include "control/system/sampling.h"

/* m = [a b; 0 m] */
static void prepend(struct ballmat *m, const struct ballmat *a, const struct ballmat *b) {
    struct ballmat zero, joined;
    ballmat_init_zero(&zero, m->rows, a->cols, a->values.prec);
    ballmat_init_quadrants(&joined, a, b, &zero, m);
    ballmat_replace(m, &joined);
    ballmat_clear(&zero);
}

/* Adds the states of the estimator to the dual system. */
static void add_estimator(struct weighted_system *m, const struct feedback *noise) {
    const size_t n = m->a.rows;
    const mpfr_prec_t prec = m->a.values.prec;
    struct ballmat gain, correction, own, zero;
    feedback_load_gain(&gain, noise, prec);
    ballmat_init_mul(&correction, &m->b, &gain);
    ballmat_init_add(&own, &m->a, -1, &correction);
    prepend(&own, &m->a, &correction);
    ballmat_replace(&m->a, &own);

    ballmat_init_zero(&zero, n, n, prec);
    ballmat_congruence(&m->r, &gain);
    prepend(&m->r, &m->q, &zero);
    ballmat_replace(&m->q, &m->r);
    BALLMAT_CLEAR(&gain, &correction, &zero, &m->b, &m->s);
}

/* The input enters the plant and the estimator alike, and is taken from the estimate. */
static void route_through_estimator(struct ballmat *b, struct ballmat *k) {
    struct ballmat none, twice;
    ballmat_init_zero(&none, b->rows, 0, b->values.prec);
    ballmat_init_quadrants(&twice, b, &none, b, &none);
    ballmat_replace(b, &twice);
    ballmat_transpose(&none);
    prepend(k, &none, &none);
    ballmat_clear(&none);
}

/* Takes a continuous plant with a continuous estimator from one sample of the control to the next.
 * `m` is their dual system, and `b` their input matrix. */
static bool hold_input(struct weighted_system *m, struct ballmat *b, const char *period,
                       struct error *err) {
    struct weighted_system held = {0};
    ballmat_init_transpose(&held.a, &m->a);
    ballmat_replace(&held.b, b);
    const bool ok = sampling_apply(&held, period, false) && sampling_apply(m, period, true);
    ballmat_replace(b, &held.b);
    weighted_system_clear(&held);
    return ok || FAIL_INPUT(err, "the period is too long for the estimator: its exponential is out "
                                 "of range");
}

static bool load(struct weighted_system *m, const struct steady_problem *problem, mpfr_prec_t prec,
                 struct error *err) {
    const struct feedback *control = problem->control, *noise = problem->noise;
    if (!system_load(m, &noise->system, prec, err))
        return false;
    if (feedback_is_closed(noise))
        add_estimator(m, noise);
    if (!feedback_is_closed(control))
        return true;

    struct linear_system plant = control->system;
    struct ballmat b, k;
    const bool held_later = system_is_sampled(&plant) && !system_is_sampled(&noise->system);
    plant.formulation = noise->system.formulation;
    system_load_b(&b, &plant, prec);
    feedback_load_gain(&k, control, prec);
    if (feedback_is_closed(noise))
        route_through_estimator(&b, &k);
    const bool ok = !held_later || hold_input(m, &b, control->system.formulation.period, err);
    if (ok) {
        ballmat_transpose(&b);
        ballmat_addmul_transposed(&m->a, -1, &k, &b);
    }
    BALLMAT_CLEAR(&b, &k);
    return ok;
}

/* A continuous estimator can serve a controller that samples. Otherwise the two must keep step. */
static bool check_timing(const struct formulation *control, const struct formulation *filter,
                         struct error *err) {
    static const char *const REMEDY[] = {[TIMING_CONTINUOUS] = "vs-care --filter",
                                         [TIMING_DISCRETE] = "vs-dare --filter",
                                         [TIMING_SAMPLED] =
                                             "vs-dare --filter and the same --period"};
    const bool fit = control->timing == TIMING_SAMPLED && filter->timing == TIMING_SAMPLED
                         ? number_equal(control->period, filter->period)
                     : control->timing == TIMING_SAMPLED ? filter->timing == TIMING_CONTINUOUS
                                                         : filter->timing == control->timing;
    return fit || FAIL_INPUT(err,
                             "the controller and the estimator differ in their timing; design the "
                             "estimator again, with %s",
                             REMEDY[control->timing]);
}

/* Where one of the two has no gain, it follows the other. */
static bool read_timing(struct formulation *control, struct formulation *filter,
                        const struct stream *stream, bool discrete, struct error *err) {
    const bool estimator = stream_find(stream, "L"), closed = stream_find(stream, "K");
    *control = *filter = (struct formulation){TIMING_DISCRETE};
    if (discrete)
        return true;
    if (!formulation_read(control, stream, false, err) ||
        (estimator && !formulation_read(filter, stream, true, err)))
        return false;
    if (!estimator)
        *filter = *control;
    else if (!closed)
        *control = *filter;
    return check_timing(control, filter, err);
}

bool covariance_put(struct stream *stream, const struct steady_options *options,
                    struct error *err) {
    struct formulation of_control, of_filter;
    struct feedback control, noise = {0};
    if (!read_timing(&of_control, &of_filter, stream, options->discrete, err))
        return false;
    const struct steady_problem problem = {"covariance", of_control.timing != TIMING_CONTINUOUS,
                                           load, &control, &noise};
    const bool ok = feedback_read(&control, stream, false, 0, of_control, err) &&
                    feedback_read(&noise, stream, true,
                                  SYSTEM_Q | SYSTEM_R_AND_S | SYSTEM_STATES_EX, of_filter, err) &&
                    steady_put(stream, &problem, options, err);
    feedback_clear(&control);
    feedback_clear(&noise);
    return ok;
}
