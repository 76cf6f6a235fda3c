/* The blocks that vs-simulate(1) describes, and its messages on how a run ended. */
#include "plants/sheet/results/trajectory_put.h"

#include "arith/ball/claim.h"
#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/report.h"
#include "io/stream/accuracy.h"
#include "io/stream/put.h"

struct state_printer {
    const struct trajectory *run;
    const struct scenario *scenario;
    size_t first; /* where the coefficients to print begin in a sample */
    long digits;
    struct ballmat to_states, to_states_double;
};

/* The height y = Im ζ is a difference of entries of X, and may be far smaller than they are. So a
 * row gets as many more digits as that takes. */
static void print_states(struct text *out, const void *context, size_t i) {
    const struct state_printer *r = context;
    const double extra =
        fmin(fmax(0, mag_bits_over(r->run->quality[i].cancellation, MAG_ONE)) / BITS_PER_DIGIT,
             MAX_DIGITS);
    const long digits = r->digits + lround(extra);
    const struct mat sample = mat_view(&r->run->samples, i, r->first, 1, r->to_states.cols);
    const bool fast = mat_is_double(&sample) && digits <= FAST_DIGITS;
    const mpfr_prec_t prec = fast ? PREC_DOUBLE : bits_for_digits(digits) + 64;
    struct mat coefficients, states;
    mat_init_set(&coefficients, &sample, prec);
    mat_init(&states, 1, r->to_states.rows, prec);
    ballmat_apply(&states, fast ? &r->to_states_double : &r->to_states, &coefficients);
    mat_print_row(out, &states, 0, digits);
    MAT_CLEAR(&coefficients, &states);
}

static void print_time(struct text *out, const void *context, size_t i) {
    const struct state_printer *r = context;
    number_print_double(out, trajectory_time(r->run, r->scenario, i), FAST_DIGITS);
}

static void put_rest(struct stream *stream, const char *name, const struct trajectory *run,
                     size_t first, struct digits digits) {
    const size_t nyquist = run->loop.sheet_size - PER_MODE;
    const size_t columns[] = {X_RE, Y_RE, nyquist + X_RE, nyquist + Y_RE};
    const struct mat filled = mat_view(&run->samples, 0, first, run->count, run->loop.sheet_size);
    struct mat rest;
    mat_init(&rest, run->count, 4, filled.prec);
    mat_gather_columns(&rest, &filled, columns);
    stream_put_table(stream, name, &rest, digits, "mean_x mean_y nyquist_x nyquist_y");
    mat_clear(&rest);
}

static void put_states(struct stream *stream, const struct trajectory *run,
                       const struct scenario *s) {
    struct state_printer r = {.run = run, .scenario = s, .digits = run->digits.written};
    coordinates_to_states(&r.to_states, s->system.modes, 64);
    ballmat_init_set(&r.to_states_double, &r.to_states, PREC_DOUBLE);
    stream_put_rows(stream, "t", run->count, 1, (struct digits){0}, "t", print_time, &r);
    stream_put_rows(stream, "X", run->count, r.to_states.rows, run->digits, NULL, print_states, &r);
    r.first = run->loop.sheet_size;
    if (s->feedback == FEEDBACK_OUTPUT)
        stream_put_rows(stream, "Xhat", run->count, r.to_states.rows, run->digits, NULL,
                        print_states, &r);
    put_rest(stream, "X_rest", run, 0, run->digits);
    r.first = layout_of(s).held;
    if (r.first)
        stream_put_rows(stream, "X_held", run->count, r.to_states.rows, run->digits, NULL,
                        print_states, &r);
    if (r.first && s->actuation == ACTUATION_MATCHED)
        put_rest(stream, "X_held_rest", run, r.first, run->digits);
    BALLMAT_CLEAR(&r.to_states, &r.to_states_double);

    /* A wavenumber that the sums leave out is negligible, but need not be zero. */
    static const char *const of_states[] = {"X", "Xhat", "X_rest", "X_held", "X_held_rest"};
    for (size_t k = 0; !s->linear && k < sizeof of_states / sizeof of_states[0]; k++)
        if (stream_peek(stream, of_states[k]))
            stream_add_comment(stream, of_states[k], "zeros", ZEROS_ROUNDED);
}

static void report_ending(const struct trajectory *run) {
    if (isfinite(run->t_unresolved))
        report_note("warning: from t = %.4g the top wavenumbers are large: the grid no longer "
                    "resolves the sheet",
                    run->t_unresolved);
    if (run->ending == ENDED_UNBOUNDED)
        report_note("blow-up at t = %.6g: the displacement exceeds the period", run->t_end);
    else if (run->ending == ENDED_SINGULAR)
        report_note("blow-up at t = %.6g: the sheet turns singular", run->t_end);
    else if (run->ending == ENDED_AT_ACTUATOR)
        report_note("blow-up at t = %.6g: the sheet has reached actuator %zu", run->t_end,
                    run->actuator_reached + 1);
    else if (run->ending == ENDED_FROM_ROUGHNESS)
        report_note(
            "blow-up at t = %.6g: the spectrum rises towards the top wavenumbers, so this "
            "has grown from the rounding or truncation of x0 or of --start, not from its shape; "
            "give it more digits, or remove its top wavenumbers with --cutoff",
            run->t_end);
    else if (run->ending == ENDED_WITHOUT_STRENGTH)
        report_note(
            "blow-up at t = %.6g: the strength of the sheet is about to change sign, as far "
            "as this grid can tell; the model of surface tension does not hold beyond that",
            run->t_end);
    else if (run->ending == ENDED_UNRESOLVED && run->t_end == 0)
        report_note("blow-up at t = 0: the initial condition is too steep for the grid to resolve; "
                    "try more wavenumbers, as with --modes");
    else if (run->ending == ENDED_UNRESOLVED)
        report_note("blow-up at t = %.6g: the sheet has broken up on the scale of the grid; with "
                    "surface tension that need not be a singularity, so try more wavenumbers, as "
                    "with --modes",
                    run->t_end);
    else if (run->ending == ENDED_STALLED)
        report_note("blow-up at t = %.6g: the motion has become too fast for the time steps to "
                    "follow, for a reason that its shape does not show",
                    run->t_end);
}

static void put_failed(struct stream *stream, const bool *failed, size_t actuators) {
    struct mat numbers;
    size_t count = 0;
    mat_init(&numbers, 1, actuators, PREC_DOUBLE);
    for (size_t k = 0; k < actuators; k++)
        if (failed[k])
            mat_set_d(&numbers, 0, count++, (double)k + 1);
    const struct mat row = mat_view(&numbers, 0, 0, 1, count);
    stream_put_table(stream, "failed", &row, (struct digits){0, FAST_DIGITS}, NULL);
    mat_clear(&numbers);
}

/* How the actuators and the sensors behaved. */
static void put_devices(struct stream *stream, const struct feedback_loop *loop,
                        const struct scenario *s) {
    const struct digits digits =
        digits_of_formula("vs-model", s->system.b.digits ? s->system.b.digits : DEFAULT_DIGITS,
                          s->system.b.guard > GUARD_DIGITS ? s->system.b.guard : GUARD_DIGITS);
    const struct digits given = {0, FAST_DIGITS};
    stream_put_string(stream, "actuation", ACTUATION_NAMES[s->actuation]);
    stream_put_count(stream, "misplaced", scenario_is_misplaced(s));
    if (scenario_is_misplaced(s))
        stream_put_table(stream, "actuators_applied", &loop->actuation.positions, digits, "x y");
    if (s->failed)
        put_failed(stream, s->failed, s->system.b.cols);
    if (scenario_has_faulty_actuators(s))
        stream_put_ballmat(stream, "B_applied", &loop->actuation.applied_b, digits);
    if (scenario_has_noise(s)) {
        stream_put_word(stream, "sensor_noise", s->sensor_noise, 0);
        stream_put_double(stream, "noise_interval", ldexp(1, -loop->sensing.noise_level), given);
        stream_put_count(stream, "noise_seed", (size_t)s->seed);
    }
}

void trajectory_put(struct stream *stream, const struct trajectory *run, const struct scenario *s) {
    static const char *const of_earlier_runs[] = {
        "Xhat",         "X_held",         "X_held_rest", "modes",     "failed",
        "sensor_noise", "noise_interval", "noise_seed",  "B_applied", "actuators_applied",
        "energy",       "spectrum",       "intensities", "shape",     "cutoff",
        "geometry",     "geometry_error", "t_singular",  "flow",      "from_points"};
    static const char *const causes[] = {"none",     "unbounded", "singular", "actuator",
                                         "rounding", "stalled",   "strength", "unresolved"};
    const struct digits timing = {0, FAST_DIGITS};
    report_ending(run);
    for (size_t k = 0; k < sizeof of_earlier_runs / sizeof of_earlier_runs[0]; k++)
        stream_remove(stream, of_earlier_runs[k]);
    put_states(stream, run, s);
    stream_put_string(stream, "outcome", run->ending == ENDED_ON_TIME ? "finished" : "blow-up");
    stream_put_string(stream, "cause", causes[run->ending]);
    stream_put_double(stream, "t_end", run->t_end, timing);
    stream_put_string(stream, "feedback", FEEDBACK_NAMES[s->feedback]);
    stream_put_double(stream, "control_from", s->control_from, timing);
    if (s->given.from_points || s->given.began_with_points)
        stream_put_count(stream, "from_points", 1);
    if (scenario_has_cutoff(s))
        stream_put_word(stream, "cutoff", s->cutoff, 0);
    if (sheet_system_is_finer(&s->system))
        stream_put_count(stream, "modes", s->system.modes);
    stream_put_string(stream, "arith", run->bits == PREC_DOUBLE ? "double" : "mpfr");
    stream_put_count(stream, "bits", (size_t)run->bits);
    stream_put_count(stream, "steps", run->steps);
    stream_put_magnitude(stream, "energy_error", run->energy_error.about);
    const struct mag intensity = run->intensity_error.about, least = mag_10exp(1 - MAX_EXPONENT);
    stream_put_magnitude(stream, "intensity_error",
                         mag_is_zero(intensity) ? intensity : mag_max(intensity, least));
    put_devices(stream, &run->loop, s);
}
