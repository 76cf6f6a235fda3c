#include "sheet/run/simulate.h"

#include "base/memory.h"
#include "base/report.h"
#include "sheet/run/monitor.h"
#include "sheet/run/polygon.h"

#include <stdlib.h>

enum {
    HIGHEST_RUN_PREC = 1 << 16,
    DOUBLE_RANGE_BITS = 600, /* sizes beyond 2^±this leave too little room in a double */
    MOST_STEPS = 100000000,
};

/* A step this much shorter than the loop's own time scale means that the sheet turns singular. */
static const double SHORTEST_STEP = 1e-4;

/* Rates go as the inverse square of the spacing. The cube leaves a margin, without which rounding
 * grows in the top wavenumbers from about N = 1000. Where points crowd more than this, the error
 * control is what limits the step. */
static const double MOST_CROWDING = 4;

/* The top wavenumbers, against the whole, of a sheet that the grid still resolves. */
static const double RESOLVED = 1e-3;

struct attempt {
    const struct scenario *s;
    struct trajectory *run;
    struct dynamics dynamics;
    struct monitor monitor;
    struct ode ode;
    double growth;       /* rate of the fastest growing disturbance */
    double crowding;     /* by how much close points raise the fastest rate */
    double missing_bits; /* above 0 once the precision has proved too low */
};

/* log2 of the relative rounding error that a run may have. Forced into double, it has to keep no
 * more than the promise of 1e-6. */
static double rounding_allowed(const struct scenario *s) {
    return log2(s->tolerance * (s->arith == ARITH_DOUBLE ? 3000 : 100));
}

static void record_sample(struct attempt *a, const struct mat *state) {
    struct monitor *m = &a->monitor;
    const double whole = monitor_measure(m, OF_STATE, state);
    const double height = monitor_measure(m, OF_HEIGHT, state);
    const double actuation = monitor_measure(m, OF_ACTUATION, state);
    const double terms = mat_weighted_max(state, m->actuation_weights).log2;
    a->run->depths[a->run->count++] =
        fmax(isfinite(height) ? whole - height : 0, isfinite(actuation) ? terms - actuation : 0);
}

static void take_samples(struct attempt *a) {
    struct trajectory *run = a->run;
    while (run->count < run->samples.rows && sample_time(a->s, run->count) <= a->ode.t) {
        struct mat row = mat_row(&run->samples, run->count);
        ode_sample(&row, &a->ode, sample_time(a->s, run->count));
        record_sample(a, &row);
    }
}

static bool leaves_double_range(const struct monitor *m) {
    for (enum measure which = 0; which < OF_INTENSITIES; which++)
        if (isfinite(m->sizes[which]) && fabs(m->sizes[which]) > DOUBLE_RANGE_BITS)
            return true;
    return false;
}

static void review_errors(struct attempt *a) {
    const struct ode *ode = &a->ode;
    struct monitor *m = &a->monitor;
    const struct mat error = mat_view(&ode->error, 0, 0, 1, m->size);
    const struct mat before = mat_view(&ode->before, 0, m->size, 1, m->size);
    const struct mat now = mat_view(&ode->y, 0, m->size, 1, m->size);
    a->missing_bits = monitor_rounding(m) - rounding_allowed(a->s);
    if (mat_is_double(&ode->y) && leaves_double_range(m))
        a->missing_bits = fmax(a->missing_bits, 1);
    if (a->dynamics.controlled) /* local errors add up over some tens of steps before they decay */
        a->run->intensity_error =
            fmax(a->run->intensity_error,
                 fmax(m->rounding[OF_INTENSITIES], monitor_measure(m, OF_INTENSITIES, &error) + 5));
    const double gained = mat_norm(&now).log2 - mat_norm(&before).log2;
    a->growth =
        isnan(gained) ? 0 : fmin(gained * M_LN2 / (ode->t - ode->t_before), a->dynamics.radius);
}

static void review_sheet(struct attempt *a) {
    struct trajectory *run = a->run;
    struct velocity *v = &a->dynamics.velocity;
    const struct mat zeta = mat_view(&a->ode.y, 0, 0, 1, run->loop.sheet_size);
    if (a->s->linear)
        return;
    if (monitor_tail(&a->monitor, &zeta) > mat_weighted_max(&zeta, NULL).log2 + log2(RESOLVED))
        run->t_unresolved = fmin(run->t_unresolved, a->ode.t);
    if (velocity_excursion(v, &zeta) > 0)
        run->ending = ENDED_UNBOUNDED;
    const struct polygon polygon = polygon_inspect(&v->grid);
    if (!v->how.blob && polygon.folded && run->ending == ENDED_ON_TIME)
        run->ending = ENDED_SINGULAR;
    a->crowding = v->how.blob ? 1 : fmax(1, fmin(pow(polygon.shortest_side, -3), MOST_CROWDING));
    if (a->s->actuation == ACTUATION_EXACT) {
        fourier_to_grid(&v->grid, &v->fourier, &zeta);
        run->actuator_reached = polygon_reaches(&run->loop.actuators, &v->grid);
        if (run->actuator_reached < run->loop.actuators.rows)
            run->ending = ENDED_AT_ACTUATOR;
    }
}

/* Within the stability limit, or the top wavenumbers would sit at the size of the tolerance. And a
 * growing disturbance is followed accurately even while it is too small to show in the error. */
static double longest_step(const struct attempt *a) {
    const double resolving = 12 * pow(a->s->tolerance, 1.0 / 8);
    return fmin(ODE_STABLE_STEP / (a->dynamics.radius * a->crowding),
                a->growth > 0 ? resolving / a->growth : INFINITY);
}

static void advance(struct attempt *a) {
    const struct scenario *s = a->s;
    const bool waiting = s->feedback != FEEDBACK_NONE && !a->dynamics.controlled;
    if (waiting && a->ode.t >= s->control_from) {
        dynamics_set_control(&a->dynamics, true);
        monitor_refresh(&a->monitor);
        ode_restart(&a->ode);
        return;
    }
    monitor_prepare(&a->monitor, &a->ode.y);
    if (!ode_step(&a->ode, waiting ? fmin(s->control_from, s->time) : s->time,
                  s->linear ? 0 : SHORTEST_STEP / a->dynamics.radius, longest_step(a))) {
        a->run->ending = ENDED_SINGULAR;
        a->missing_bits = s->linear ? 1 : 0; /* a linear run can only have overflowed */
        return;
    }
    a->run->steps++;
    report_progress("t = %.4g of %g, at %ld bits", a->ode.t, s->time, a->dynamics.prec);
    review_errors(a);
    take_samples(a);
    review_sheet(a);
}

static void start(struct attempt *a, mpfr_prec_t prec) {
    struct trajectory *run = a->run;
    struct mat y;
    mat_init(&run->samples, (size_t)a->s->samples + 1, run->loop.size, prec);
    run->depths = memory_alloc(run->samples.rows, sizeof *run->depths);
    run->t_unresolved = INFINITY;
    run->intensity_error = -INFINITY;
    dynamics_init(&a->dynamics, a->s, &run->loop, prec);
    monitor_init(&a->monitor, &a->dynamics);
    mat_init(&y, 1, 2 * run->loop.size, prec);
    struct mat state = mat_view(&y, 0, 0, 1, run->loop.size);
    mat_set(&state, &run->loop.start);
    ode_init(&a->ode, monitor_system(&a->monitor), &y, 0.1 / a->dynamics.radius);
    mat_clear(&y);
    take_samples(a);
    review_sheet(a);
}

/* Sets *missing_bits above 0 if the run must be made again. */
static bool attempt(struct trajectory *run, double *missing_bits, const struct scenario *s,
                    mpfr_prec_t prec, struct error *err) {
    const double numbers = (double)(s->samples + 1) * (double)run->loop.size;
    if (!memory_check(numbers * (mat_entry_bytes(prec) + 30), "the samples", err))
        return false;
    struct attempt a = {.s = s, .run = run, .crowding = 1};
    bool ok = true;
    start(&a, prec);
    while (ok && run->ending == ENDED_ON_TIME && a.ode.t < s->time && a.missing_bits <= 0) {
        const double needed = (s->time - a.ode.t) * a.dynamics.radius / ODE_STABLE_STEP;
        ok = (double)run->steps + needed < MOST_STEPS ||
             FAIL_INPUT(err, "with rates up to %.3g, the run would pass the limit of %d steps",
                        a.dynamics.radius, MOST_STEPS);
        if (ok)
            advance(&a);
    }
    run->t_end = a.ode.t;
    *missing_bits = a.missing_bits;
    ode_clear(&a.ode);
    monitor_clear(&a.monitor);
    dynamics_clear(&a.dynamics);
    return ok;
}

static double largest_entry(const struct ballmat *m) {
    return m->count ? mat_weighted_max(&m->values, NULL).log2 : -INFINITY;
}

static bool fits_double_range(const struct loop *loop) {
    const double size = mat_weighted_max(&loop->start, NULL).log2;
    return !isfinite(size) ||
           fabs(size) + fmax(largest_entry(&loop->closed), 0) < DOUBLE_RANGE_BITS / 2.0;
}

/* A first guess at the bits that rounding will cost, so that it cannot wreck the very first step:
 * the nonlinear terms round every wavenumber alike, and the gains magnify the top ones. */
static double bits_lost(const struct loop *loop, const struct scenario *s) {
    const double size = mat_weighted_max(&loop->start, NULL).log2,
                 modes = log2((double)s->design.modes);
    if (s->linear || !isfinite(size))
        return 0;
    double gain = fmax(largest_entry(&loop->closed), largest_entry(&loop->actuation)) - modes;
    for (size_t k = 0; k < loop->size; k++) {
        if (s->arith == ARITH_MPFR)
            gain = fmax(gain, loop->gain_sizes[k] + 2);
        else if (s->actuation == ACTUATION_EXACT)
            gain = fmax(gain, loop->gain_sizes[k] - modes - 8);
    }
    const double by_sheet = gain + fmin(size + modes / 2, 0) + 2;
    const double by_sensors = largest_entry(&loop->correction) - modes + fmax(gain, 0) - size;
    return fmax(0, fmax(by_sheet, by_sensors));
}

/* MPFR is fastest just short of a whole number of words. */
static mpfr_prec_t mpfr_prec_for(double bits) {
    return 64 * (mpfr_prec_t)ceil((fmin(bits, 2 * HIGHEST_RUN_PREC) + 1) / 64) - 1;
}

static mpfr_prec_t first_prec(const struct loop *loop, const struct scenario *s) {
    const double bits = bits_lost(loop, s) - rounding_allowed(s);
    const double benefit_of_doubt = s->arith == ARITH_DOUBLE ? 8 : 0;
    if (s->arith != ARITH_MPFR && fits_double_range(loop) && bits <= PREC_DOUBLE + benefit_of_doubt)
        return PREC_DOUBLE;
    return mpfr_prec_for(bits + 12);
}

/* Errors that have grown so far may go on growing for the rest of the run. */
static mpfr_prec_t next_prec(mpfr_prec_t prec, double missing, double share_done) {
    const double ahead = fmin(1 / share_done - 1, 1) * ((double)prec - 27);
    return mpfr_prec_for((double)prec + fmax(fmin(missing, 4 * (double)prec) + 16, ahead));
}

bool simulate(struct trajectory *run, const struct scenario *s, struct error *err) {
    mpfr_prec_t formed = design_prec(&s->design, 128);
    *run = (struct trajectory){0};
    if (!loop_init(&run->loop, s, formed, err))
        return false;
    for (mpfr_prec_t prec = first_prec(&run->loop, s); prec <= HIGHEST_RUN_PREC;) {
        double missing;
        if (s->arith == ARITH_DOUBLE && prec != PREC_DOUBLE)
            return FAIL_NO(err, "accuracy out of reach: double precision cannot keep the energies "
                                "of this run right; use --arith auto");
        if (design_prec(&s->design, prec) > formed) {
            formed = design_prec(&s->design, prec);
            loop_clear(&run->loop);
            if (!loop_init(&run->loop, s, formed, err))
                return false;
        }
        if (!attempt(run, &missing, s, prec, err))
            return false;
        if (missing <= 0)
            return true;
        prec = next_prec(prec, missing, run->t_end / s->time);
        mat_clear(&run->samples);
        free(run->depths);
        *run = (struct trajectory){.loop = run->loop};
    }
    return FAIL_NO(err,
                   "the precision cap of %d bits was reached: the run magnifies rounding "
                   "errors beyond that; shorten --time",
                   HIGHEST_RUN_PREC);
}

void trajectory_clear(struct trajectory *run) {
    loop_clear(&run->loop);
    mat_clear(&run->samples);
    free(run->depths);
    *run = (struct trajectory){0};
}
