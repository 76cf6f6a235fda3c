/* Takes the steps of a run, keeps its samples, and decides when it has ended. */
#include "sheet/run/integrate.h"

#include "base/memory.h"
#include "base/report.h"
#include "sheet/run/jumps.h"
#include "sheet/run/monitor.h"
#include "sheet/run/polygon.h"

/* A run that would take more steps than this is refused, since it would take hours. */
enum { MOST_STEPS = 100000000 };

/* The bytes of text that a number of a sample takes. */
enum { TEXT_BYTES = 30 };

/* The first step, in units of the loop's shortest time scale. The error control corrects it. */
static const double FIRST_STEP = 0.1;

/* Rounding may reach this many tolerances, which is a tenth of what the digits claimed allow.
 * Forced into double, a run has to keep no more than 1e-6 at the default tolerance. */
static const double ROUNDING_TOLERANCES = 100, ROUNDING_TOLERANCES_DOUBLE = 3000;

/* Local errors in the top wavenumbers add up over about this many steps before they decay. */
static const double ACCUMULATING_STEPS = 32;

/* A step this much shorter than the loop's own time scale means that the sheet turns singular. */
static const double SHORTEST_STEP = 1e-4;

/* Rates go as the inverse square of the spacing. The cube leaves a margin, without which rounding
 * grows in the top wavenumbers from about N = 1000. Where points crowd more than this, the error
 * control is what limits the step. */
static const double MOST_CROWDING = 4;

/* The top wavenumbers, against the whole, of a sheet that the grid still resolves. */
static const double RESOLVED = 1e-3;

struct pass {
    const struct scenario *s;
    struct trajectory *run;
    struct dynamics dynamics;
    struct monitor monitor;
    struct jumps jumps;
    struct stepper *stepper;
    double growth;       /* rate of the fastest growing disturbance */
    double crowding;     /* by how much close points raise the fastest rate */
    double missing_bits; /* above 0 once the precision has proved too low */
};

struct mag integrate_rounding_allowed(const struct scenario *s) {
    return mag_of_double(s->tolerance * (s->arith == ARITH_DOUBLE ? ROUNDING_TOLERANCES_DOUBLE
                                                                  : ROUNDING_TOLERANCES));
}

static struct mag cancellation(struct mag terms, struct mag result) {
    return mag_is_regular(result) ? mag_div(terms, result) : MAG_ONE;
}

static void keep_sample(struct pass *p, const struct mat *state) {
    struct monitor *m = &p->monitor;
    p->run->cancellation[p->run->count++] = mag_max(
        cancellation(monitor_measure(m, OF_STATE, state), monitor_measure(m, OF_HEIGHT, state)),
        cancellation(mat_weighted_max(state, m->actuation_weights),
                     monitor_measure(m, OF_ACTUATION, state)));
}

static void take_samples(struct pass *p) {
    struct trajectory *run = p->run;
    while (run->count < run->samples.rows &&
           scenario_sample_time(p->s, run->count) <= p->stepper->t) {
        struct mat row = mat_row(&run->samples, run->count);
        p->stepper->method->sample(&row, p->stepper, scenario_sample_time(p->s, run->count));
        jumps_apply(&row, &p->jumps, scenario_sample_time(p->s, run->count));
        keep_sample(p, &row);
    }
}

static bool leaves_double_range(const struct monitor *m) {
    for (enum measure which = 0; which < OF_INTENSITIES; which++)
        if (mag_is_regular(m->sizes[which]) &&
            fabs(mag_bits_over(m->sizes[which], MAG_ONE)) > DOUBLE_RANGE_BITS)
            return true;
    return false;
}

static void review_errors(struct pass *p) {
    const struct stepper *stepper = p->stepper;
    struct monitor *m = &p->monitor;
    const struct mat error = mat_view(stepper->method->error_estimate(stepper), 0, 0, 1, m->size);
    const struct mat before = mat_view(&stepper->y_before, 0, m->size, 1, m->size);
    const struct mat now = mat_view(&stepper->y, 0, m->size, 1, m->size);
    p->missing_bits = mag_bits_over(monitor_rounding(m), integrate_rounding_allowed(p->s));
    if (mat_is_double(&stepper->y) && leaves_double_range(m))
        p->missing_bits = fmax(p->missing_bits, 1);
    if (p->dynamics.controlled) {
        mag_raise(&p->run->intensity_error, m->rounding[OF_INTENSITIES]);
        mag_raise(&p->run->intensity_error,
                  mag_scale(monitor_measure(m, OF_INTENSITIES, &error), ACCUMULATING_STEPS));
    }
    const double gained = mag_bits_over(mat_norm(&now), mat_norm(&before));
    p->growth = isnan(gained) ? 0
                              : fmin(gained * M_LN2 / (stepper->t - stepper->t_before),
                                     p->dynamics.fastest_rate);
}

/* Looks at the shape of the sheet after a step, and ends the run if it has broken down. */
static void review_sheet(struct pass *p) {
    struct trajectory *run = p->run;
    struct velocity *v = &p->dynamics.velocity;
    const struct mat zeta = mat_view(&p->stepper->y, 0, 0, 1, run->loop.sheet_size);
    if (p->s->linear)
        return;
    const struct physics_ops *law = physics_self_induction(&v->physics);
    if (mag_lt(mag_scale(mat_weighted_max(&zeta, NULL), RESOLVED),
               monitor_tail(&p->monitor, &zeta)))
        run->t_unresolved = fmin(run->t_unresolved, p->stepper->t);
    if (mag_lt(MAG_ONE, velocity_excursion(v, &zeta)))
        run->ending = ENDED_UNBOUNDED;
    const struct polygon polygon = polygon_inspect(&v->grid.values);
    if (law->singular_at_fold && polygon.folded && run->ending == ENDED_ON_TIME)
        run->ending = ENDED_SINGULAR;
    if (law->stiffens_when_crowded)
        p->crowding = fmax(1, fmin(pow(polygon.shortest_side, -3), MOST_CROWDING));
    if (actuation_has_terms(&p->dynamics.actuators)) {
        const struct mat *actuators = &run->loop.actuation.positions;
        grid_set(&v->grid, &zeta);
        run->actuator_reached = polygon_reaches(actuators, &v->grid.values);
        if (run->actuator_reached < actuators->rows)
            run->ending = ENDED_AT_ACTUATOR;
    }
}

/* A step stays within the stability limit, or the top wavenumbers would sit at the size of the
 * tolerance. And a growing disturbance is followed accurately even while it is too small to show in
 * the error. */
static double longest_step(const struct pass *p) {
    const struct stepper_method *method = p->stepper->method;
    return fmin(method->stability_limit(p->stepper, p->dynamics.fastest_rate * p->crowding),
                p->growth > 0 ? method->accuracy_limit(p->stepper, p->growth, p->s->tolerance)
                              : INFINITY);
}

/* Makes the jumps that are due, and returns the time at which the next step must end. */
static double jump(struct pass *p) {
    struct stepper *stepper = p->stepper;
    const size_t size = p->run->loop.size;
    struct mat state = mat_view(&stepper->y, 0, 0, 1, size);
    struct mat shadow = mat_view(&stepper->y, 0, size, 1, size);
    if (jumps_apply(&state, &p->jumps, stepper->t)) {
        jumps_apply_to_error(&shadow, &p->jumps, stepper->t);
        stepper->method->restart(stepper);
    }
    return fmin(jumps_next(&p->jumps, stepper->t), p->s->time);
}

static void advance(struct pass *p) {
    const struct scenario *s = p->s;
    const bool waiting = s->feedback != FEEDBACK_NONE && !p->dynamics.controlled;
    if (waiting && p->stepper->t >= s->control_from) {
        dynamics_set_control(&p->dynamics, true);
        monitor_refresh(&p->monitor);
        p->stepper->method->restart(p->stepper);
        return;
    }
    const double t_stop = jump(p);
    monitor_prepare(&p->monitor, &p->stepper->y);
    if (!p->stepper->method->step(p->stepper, waiting ? fmin(s->control_from, t_stop) : t_stop,
                                  s->linear ? 0 : SHORTEST_STEP / p->dynamics.fastest_rate,
                                  longest_step(p))) {
        p->run->ending = ENDED_SINGULAR;
        p->missing_bits = s->linear ? 1 : 0; /* a linear run can only have overflowed */
        return;
    }
    p->run->steps++;
    report_progress("t = %.4g of %g, at %ld bits", p->stepper->t, s->time, p->dynamics.prec);
    review_errors(p);
    take_samples(p);
    review_sheet(p);
}

static void start(struct pass *p, mpfr_prec_t prec) {
    struct trajectory *run = p->run;
    struct mat y;
    mat_init(&run->samples, (size_t)p->s->samples + 1, run->loop.size, prec);
    run->cancellation = memory_alloc(run->samples.rows, sizeof *run->cancellation);
    run->t_unresolved = INFINITY;
    run->intensity_error = MAG_ZERO;
    dynamics_init(&p->dynamics, p->s, &run->loop, prec);
    monitor_init(&p->monitor, &p->dynamics);
    jumps_init(&p->jumps, p->s, &run->loop, prec);
    mat_init(&y, 1, 2 * run->loop.size, prec);
    struct mat state = mat_view(&y, 0, 0, 1, run->loop.size);
    mat_set(&state, &run->loop.initial);
    p->stepper = DORMAND_PRINCE.create(monitor_problem(&p->monitor), &y,
                                       FIRST_STEP / p->dynamics.fastest_rate);
    mat_clear(&y);
    take_samples(p);
    review_sheet(p);
}

bool integrate(struct trajectory *run, double *missing_bits, const struct scenario *s,
               mpfr_prec_t prec, struct error *err) {
    const double numbers = (double)(s->samples + 1) * (double)run->loop.size;
    if (!memory_check(numbers * (mat_entry_bytes(prec) + TEXT_BYTES), "the samples", err) ||
        !jumps_check(s, &run->loop, MOST_STEPS, err))
        return false;
    struct pass p = {.s = s, .run = run, .crowding = 1};
    bool ok = true;
    start(&p, prec);
    while (ok && run->ending == ENDED_ON_TIME && p.stepper->t < s->time && p.missing_bits <= 0) {
        const double needed = (s->time - p.stepper->t) / p.stepper->method->stability_limit(
                                                             p.stepper, p.dynamics.fastest_rate);
        ok = (double)run->steps + needed < MOST_STEPS ||
             FAIL_INPUT(err, "with rates up to %.3g, the run would pass the limit of %d steps",
                        p.dynamics.fastest_rate, MOST_STEPS);
        if (ok)
            advance(&p);
    }
    run->t_end = p.stepper->t;
    *missing_bits = p.missing_bits;
    p.stepper->method->destroy(p.stepper);
    monitor_clear(&p.monitor);
    jumps_clear(&p.jumps);
    dynamics_clear(&p.dynamics);
    return ok;
}
