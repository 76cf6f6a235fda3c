/* vs-simulate: the motion of the sheet under a feedback gain. */
#include "base/choice.h"
#include "base/report.h"
#include "io/provenance/settings.h"
#include "io/stream/conventions.h"
#include "io/stream/get.h"
#include "io/stream/put.h"
#include "plants/sheet/loop/points.h"
#include "plants/sheet/loop/timing.h"
#include "plants/sheet/model/plant_check.h"
#include "plants/sheet/model/positions.h"
#include "plants/sheet/results/resume.h"
#include "plants/sheet/results/trajectory_put.h"
#include "plants/sheet/run/simulate.h"
#include "ui/cli/cli.h"

#include <stdlib.h>
#include <string.h>

static const char *const QUADRATURES[] = {"alternate", "point-vortex", NULL};
static const char *const NYQUISTS[] = {"drop", "keep", NULL};
static const char *const ARITHMETICS[] = {"auto", "double", "mpfr", NULL};
static const char *const FEEDBACKS[] = {"state", "output", NULL};

static void refuse_clashes(const struct scenario *s, bool open_loop) {
    const char *no_grid = "a linear run follows A and has no grid", *idle = "no actuator acts";
    const bool displaced = s->actuation != ACTUATION_LINEAR;
    const char *actuation =
        s->actuation == ACTUATION_EXACT ? "--actuation exact" : "--actuation matched";
    cli_refuse(s->linear && s->quadrature != QUADRATURE_ALTERNATE, "--linear", "--quadrature",
               no_grid);
    cli_refuse(s->linear && s->nyquist == NYQUIST_KEEP, "--linear", "--nyquist keep", no_grid);
    cli_refuse(s->linear && displaced, "--linear", actuation, "B is its linearisation");
    cli_refuse(open_loop && displaced, "--open-loop", actuation, idle);
    cli_refuse(open_loop && s->feedback == FEEDBACK_OUTPUT, "--open-loop", "--feedback output",
               idle);
    cli_refuse(open_loop && cli_given("control-from"), "--open-loop", "--control-from", idle);
    cli_refuse(open_loop && cli_given("positions"), "--open-loop", "--positions", idle);
    cli_refuse(open_loop && cli_given("misplace"), "--open-loop", "--misplace", idle);
    cli_refuse(open_loop && cli_given("fail"), "--open-loop", "--fail", idle);
    cli_refuse(scenario_has_noise(s) && s->feedback != FEEDBACK_OUTPUT, "--sensor-noise",
               open_loop ? "--open-loop" : "--feedback state",
               "the sensors are read only under --feedback output");
    const char *given = cli_given("resume") ? "--resume" : cli_given("start") ? "--start" : NULL;
    const char *twice = "each sets the initial condition";
    cli_refuse(cli_given("resume") && cli_given("start"), "--resume", "--start", twice);
    cli_refuse(given && cli_given("amplitude"), given, "--amplitude", twice);
    cli_refuse(given && cli_given("wavenumbers"), given, "--wavenumbers", twice);
    cli_refuse(cli_given("digits") && cli_given("tol"), "--digits", "--tol", "each sets the other");
}

static void refuse_quadrature(const struct scenario *s) {
    const struct physics_ops *law = physics_self_induction(&s->system.physics);
    if (law->fixed_quadrature && s->quadrature != QUADRATURE_ALTERNATE) {
        struct text model = {0};
        text_printf(&model, "a model with --%s", law->name);
        cli_refuse(true, "--quadrature", model.data, law->fixed_quadrature);
    }
}

static unsigned parts_needed(const struct scenario *s) {
    const bool output = s->feedback == FEEDBACK_OUTPUT;
    return (cli_given("start") || cli_given("resume") ? 0 : SHEET_INITIAL) |
           (s->linear || output ? SHEET_A : 0) | (s->feedback != FEEDBACK_NONE ? SHEET_GAIN : 0) |
           (output ? SHEET_ESTIMATOR : 0) | (output && !s->linear ? SHEET_SENSORS : 0) |
           (s->actuation != ACTUATION_LINEAR || scenario_is_misplaced(s) ? SHEET_ACTUATORS : 0);
}

/* A resumed run follows its own options. These change the equations, so their absence is noted. */
static void note_dropped_options(const struct stream *stream) {
    static const char EQUATIONS[] = "linear open-loop quadrature nyquist actuation feedback "
                                    "positions misplace fail sensor-noise seed cutoff";
    struct setting earlier;
    for (struct settings_cursor cursor = {0}; settings_next(&earlier, &cursor, stream);) {
        char name[MAX_NAME + 1];
        snprintf(name, sizeof name, "%.*s", earlier.name_length, earlier.name);
        const bool own =
            strncmp(earlier.tool, "vs-simulate;", (size_t)earlier.tool_length + 1) == 0;
        if (own && !earlier.is_default && *name && name_is_listed(name, EQUATIONS) &&
            !cli_given(name)) {
            const bool flag = name_is_listed(name, "linear open-loop");
            report_note("the earlier run had --%s%s%.*s, and this one goes on without it; repeat "
                        "the option to keep it",
                        name, flag ? "" : " ", flag ? 0 : earlier.value_length, earlier.value);
        }
    }
}

/* Records the options that had a bearing on the run. */
static void record_settings(struct stream *stream, const struct scenario *s) {
    const bool resumed = cli_given("resume");
    const struct {
        bool holds;
        const char *options;
    } idle[] = {
        {resumed || cli_given("start") || stream_peek(stream, "x0"), "amplitude wavenumbers"},
        {resumed && !cli_given("control-from"), "control-from"},
        {s->linear, "quadrature nyquist actuation"},
        {s->feedback == FEEDBACK_NONE, "actuation feedback control-from misplace"},
        {s->feedback != FEEDBACK_OUTPUT, "sensor-noise"},
        {s->misplacement == 0 && !scenario_has_noise(s), "seed"},
    };
    struct text unused = {0};
    for (size_t k = 0; k < sizeof idle / sizeof *idle; k++)
        if (idle[k].holds)
            text_printf(&unused, "%s ", idle[k].options);
    cli_record_settings(stream, "X", unused.data);
    text_clear(&unused);
}

static void run_scenario(struct stream *stream, struct scenario *s, const char *wavenumbers,
                         size_t modes, const char *fail, const char *start) {
    struct trajectory run;
    struct saved_run earlier = {0};
    struct error err;
    cli_check(plant_check_mass(stream, &err), &err);
    if (cli_given("resume")) {
        cli_check(resume_check(stream, &err), &err);
        cli_check(saved_run_read(&earlier, stream, 0, &err), &err);
        note_dropped_options(stream);
        modes = modes || !sheet_system_is_finer(&earlier.system) ? modes : earlier.system.modes;
    }
    cli_check(sheet_system_read(&s->system, stream, modes ? PER_WAVENUMBER * modes : ANY_SIZE,
                                parts_needed(s) | (modes ? SHEET_FINER : 0), &err),
              &err);
    refuse_quadrature(s);
    if (!s->linear)
        plant_check_dynamics(&s->system, stream);
    if (s->actuation != ACTUATION_LINEAR || scenario_is_misplaced(s))
        plant_check_actuators(&s->system, stream);
    if (!s->linear && s->feedback == FEEDBACK_OUTPUT)
        plant_check_sensors(&s->system, stream);
    cli_check(scenario_read_timing(s, stream, &err), &err);
    if (s->system.x0.rows > 0 && (cli_given("amplitude") || cli_given("wavenumbers")))
        report_note("starting from the block x0, so --amplitude and --wavenumbers have no effect");
    if (start && stream_peek(stream, "x0"))
        report_ignored("starting from the points of --start, so the block x0 has no effect");
    cli_check(!start || points_read(s, start, &err), &err);
    cli_check(!cli_given("resume") || resume_scenario(s, &earlier, cli_given("control-from"), &err),
              &err);
    saved_run_clear(&earlier);
    bool *chosen = options_parse_set(wavenumbers, s->system.modes, &err);
    if (!chosen)
        cli_usage_error("--wavenumbers: %s", err.message);
    s->wavenumbers = chosen;
    bool *failed = fail ? options_parse_set(fail, s->system.b.cols, &err) : NULL;
    if (fail && !failed)
        cli_usage_error("--fail: %s", err.message);
    s->failed = failed ? failed + 1 : NULL; /* the user counts from 1 */
    cli_check(simulate(&run, s, &err), &err);
    trajectory_put(stream, &run, s);
    trajectory_clear(&run);
    sheet_system_clear(&s->system);
    MAT_CLEAR(&s->given.state, &s->given.radius);
    free(chosen);
    free(failed);
}

int main(int argc, char **argv) {
    struct scenario s = {.amplitude = "0.2",
                         .sensor_noise = "0",
                         .cutoff = "0",
                         .time = 10,
                         .samples = 200,
                         .tolerance = 1e-10,
                         .seed = 1};
    const char *wavenumbers = "1", *positions = NULL, *fail = NULL, *start = NULL;
    bool open_loop = false, resume = false;
    long digits = 0, modes = 0;
    const struct option options[] = {
        {"linear", NULL, "follow the linear model", .flag = &s.linear},
        {"open-loop", NULL, "leave the control off", .flag = &open_loop},
        {"amplitude", "A", "of the initial condition (0.2)", .decimal = &s.amplitude,
         .max = INFINITY},
        {"wavenumbers", "LIST", "of the initial condition, as in 1,2,5-8 (1)",
         .text = &wavenumbers},
        {"start", "FILE", "the initial sheet: x y of points over one period", .text = &start},
        {"resume", NULL, "go on from the last state of the input, for --time more",
         .flag = &resume},
        {"time", "T", "when to stop (10)", .real = &s.time, .min = 1e-100, .max = 1e6},
        {"samples", "S", "to keep after t = 0 (200)", .integer = &s.samples, .min = 1,
         .max = MAX_SAMPLES},
        {"tol", "TOL", "relative error of a step (1e-10)", .real = &s.tolerance, .min = 1e-15,
         .max = 1e-2},
        {"digits", "D", "correct digits of the energies (7)", .integer = &digits, .min = 1,
         .max = 12},
        {"modes", "M", "wavenumbers of the sheet, at least those of the design (N)",
         .integer = &modes, .min = 1, .max = MAX_MODES},
        {"quadrature", NULL, "of the Birkhoff-Rott integral (alternate)",
         .choice = AS_CHOICE(&s.quadrature), .choices = QUADRATURES},
        {"nyquist", NULL, "the grid's highest mode (drop)", .choice = AS_CHOICE(&s.nyquist),
         .choices = NYQUISTS},
        {"cutoff", "LEVEL", "set wavenumbers smaller than this to zero (off)", .decimal = &s.cutoff,
         .max = 1},
        {"arith", NULL, "mpfr also keeps the intensities right (auto)",
         .choice = AS_CHOICE(&s.arith), .choices = ARITHMETICS},
        {"actuation", NULL, "on the flat or on the displaced sheet (linear)",
         .choice = AS_CHOICE(&s.actuation), .choices = ACTUATION_NAMES},
        {"feedback", NULL, "from the state or from the sensors (state)",
         .choice = AS_CHOICE(&s.feedback), .choices = FEEDBACKS},
        {"control-from", "T", "when the control is switched on (0)", .real = &s.control_from,
         .max = 1e6},
        {"positions", "FILE", "where the actuators really stand", .text = &positions},
        {"misplace", "D", "move each actuator by up to D in x and in y (0)",
         .real = &s.misplacement, .max = 1e3},
        {"fail", "LIST", "actuators that stay off, as in 1,2,5-8", .text = &fail},
        {"sensor-noise", "S", "white noise in each reading, of spectral density S^2 (0)",
         .decimal = &s.sensor_noise, .max = 1e6},
        {"seed", "S", "of the random moves and of the noise (1)", .integer = &s.seed, .max = 1e9},
        {0},
    };
    const struct tool tool = {"vs-simulate", "[FILE...]",
                              "Adds a trajectory of the sheet under the feedback gain K.", options};
    const struct word_list files = cli_start(&tool, argc, argv);
    refuse_clashes(&s, open_loop);
    s.feedback = open_loop ? FEEDBACK_NONE : s.feedback;
    s.accuracy_asked = cli_given("digits") || cli_given("tol");
    s.tolerance = digits ? pow(10, -(double)(digits + GUARD_DIGITS)) : s.tolerance;

    struct stream stream;
    struct error err;
    cli_check(!positions || positions_read(&s.positions, positions, &err), &err);
    cli_read(&stream, files);
    struct scenario run = s; /* a copy, so that the options are recorded as they were given */
    run_scenario(&stream, &run, wavenumbers, (size_t)modes, fail, start);
    decimals_clear(&run.positions);
    record_settings(&stream, &s);
    return cli_write(&stream);
}
