/* vs-simulate: the motion of the sheet under a feedback gain. */
#include "base/report.h"
#include "plants/sheet/model/positions.h"
#include "plants/sheet/plant/points.h"
#include "plants/sheet/results/resume.h"
#include "plants/sheet/results/trajectory_put.h"
#include "sim/run_blocks.h"
#include "sim/simulate.h"
#include "ui/cli/run_options.h"

#include <stdlib.h>

static const char *const QUADRATURES[] = {"alternate", "point-vortex", NULL};
static const char *const NYQUISTS[] = {"drop", "keep", NULL};
static const char *const ARITHMETICS[] = {"auto", "double", "mpfr", NULL};

static void refuse_clashes(const struct run_request *r, const struct sheet_options *how) {
    const char *no_grid = "a linear run follows A and has no grid";
    const char *twice = "each sets the initial condition";
    const bool displaced = how->actuation != ACTUATION_LINEAR;
    const char *actuation =
        how->actuation == ACTUATION_EXACT ? "--actuation exact" : "--actuation matched";
    cli_refuse(r->linear && how->quadrature != QUADRATURE_ALTERNATE, "--linear", "--quadrature",
               no_grid);
    cli_refuse(r->linear && how->nyquist == NYQUIST_KEEP, "--linear", "--nyquist keep", no_grid);
    cli_refuse(r->linear && displaced, "--linear", actuation, "B is its linearisation");
    cli_refuse(r->open_loop && displaced, "--open-loop", actuation, "no actuator acts");
    cli_refuse(cli_given("start") && cli_given("amplitude"), "--start", "--amplitude", twice);
    cli_refuse(cli_given("start") && cli_given("wavenumbers"), "--start", "--wavenumbers", twice);
    cli_refuse(cli_given("digits") && cli_given("tol"), "--digits", "--tol", "each sets the other");
}

static void record_settings(struct stream *stream, const struct run_request *r,
                            const struct sheet_options *how, bool has_start) {
    struct text idle = {0};
    text_printf(&idle, "%s %s %s %s", has_start ? "amplitude wavenumbers" : "",
                r->linear ? "quadrature nyquist actuation" : "",
                r->open_loop ? "actuation misplace" : "",
                how->misplacement == 0 && !controller_has_noise(&r->controller) ? "seed" : "");
    run_request_record(r, stream, "X", idle.data);
    text_clear(&idle);
}

static void run_sheet(struct stream *stream, const struct run_request *r, struct sheet_options how,
                      const char *start) {
    struct run_options options = r->options;
    struct controller controller;
    struct sheet sheet;
    struct trajectory run;
    struct saved_run earlier = {0};
    struct plant_stream other;
    struct error err;
    const struct stream *plant = run_request_read_plant(&other, r, stream);
    if (r->resume) {
        cli_check(resume_check(stream, &err) && saved_run_read(&earlier, stream, 0, &err), &err);
        run_request_note_dropped(r, stream,
                                 "quadrature nyquist actuation positions misplace cutoff");
        if (!how.modes && sheet_system_is_finer(&earlier.system))
            how.modes = (long)earlier.system.modes;
    }
    how.linear = r->linear, how.amplitude = r->amplitude, how.seed = r->controller.seed;
    how.has_start = start || r->resume;
    cli_check(sheet_read(&sheet, &how, plant, r->controller.feedback, &err), &err);
    bool *failed =
        run_request_read_controller(&controller, r, stream, how.actuation == ACTUATION_MATCHED);
    bool *wavenumbers = run_request_wavenumbers(r, sheet.system.modes);
    sheet.how.wavenumbers = wavenumbers;
    cli_check(sheet_connect(&sheet, &controller, stream, &err), &err);
    const bool has_x0 = stream_peek(plant, "x0");
    if (has_x0 && (cli_given("amplitude") || cli_given("wavenumbers")))
        report_note("starting from the block x0, so --amplitude and --wavenumbers have no effect");
    if (has_x0 && start)
        report_ignored("starting from the points of --start, so the block x0 has no effect");
    cli_check(!start || points_read(&sheet, start, &controller, options.tolerance, &err), &err);
    cli_check(!r->resume || resume_sheet(&options, &controller, &sheet, &earlier,
                                         cli_given("control-from"), &err),
              &err);
    saved_run_clear(&earlier);

    cli_check(trajectory_init(&run, &options, &sheet.plant, &controller, &err), &err);
    points_check_rounding(&sheet, &run.loop);
    cli_check(simulate(&run, &err), &err);
    cli_check(saved_run_carry_plant(stream, r->plant ? &other : NULL, &err), &err);
    trajectory_put(stream, &run, &sheet);
    record_settings(stream, r, &how, has_x0 || start);
    trajectory_clear(&run);
    sheet_clear(&sheet);
    controller_clear(&controller);
    plant_stream_clear(&other);
    MAT_CLEAR(&options.earlier.state, &options.earlier.radius);
    free(wavenumbers);
    free(failed);
}

int main(int argc, char **argv) {
    struct run_request r = RUN_DEFAULTS("vs-simulate", 1e-10);
    struct sheet_options how = {.cutoff = "0"};
    const char *positions = NULL, *start = NULL;
    long digits = 0;
    const struct option options[] = {
        RUN_OPTIONS(&r),
        {"start", "FILE", "the initial sheet: x y of points over one period", .text = &start},
        {"modes", "M", "wavenumbers of the sheet, at least those of its model (N)",
         .integer = &how.modes, .min = 1, .max = MAX_MODES},
        {"quadrature", NULL, "of the Birkhoff-Rott integral (alternate)",
         .choice = AS_CHOICE(&how.quadrature), .choices = QUADRATURES},
        {"nyquist", NULL, "the grid's highest mode (drop)", .choice = AS_CHOICE(&how.nyquist),
         .choices = NYQUISTS},
        {"cutoff", "LEVEL", "set wavenumbers smaller than this to zero (off)",
         .decimal = &how.cutoff, .max = 1},
        {"actuation", NULL, "on the flat or on the displaced sheet (linear)",
         .choice = AS_CHOICE(&how.actuation), .choices = ACTUATION_NAMES},
        {"positions", "FILE", "where the actuators really stand", .text = &positions},
        {"misplace", "D", "move each actuator by up to D in x and in y (0)",
         .real = &how.misplacement, .max = 1e3},
        {"digits", "D", "correct digits of the energies (7)", .integer = &digits, .min = 1,
         .max = 12},
        {"tol", "TOL", "relative error of a step (1e-10)", .real = &r.options.tolerance,
         .min = 1e-15, .max = 1e-2},
        {"arith", NULL, "mpfr also keeps the intensities right (auto)",
         .choice = AS_CHOICE(&r.options.arith), .choices = ARITHMETICS},
        {0},
    };
    const struct tool tool = {"vs-simulate", "[FILE...]",
                              "Adds a trajectory of the sheet under the feedback gain K.", options};
    const struct word_list files = cli_start(&tool, argc, argv);
    refuse_clashes(&r, &how);
    run_request_settle(&r, "positions misplace", "start");
    r.options.accuracy_asked = cli_given("digits") || cli_given("tol");
    r.options.tolerance = digits ? pow(10, -(double)(digits + GUARD_DIGITS)) : r.options.tolerance;

    struct stream stream;
    struct error err;
    cli_check(!positions || positions_read(&how.positions, positions, &err), &err);
    cli_read(&stream, files);
    run_sheet(&stream, &r, how, start);
    decimals_clear(&how.positions);
    return cli_write(&stream);
}
