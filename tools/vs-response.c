/* vs-response: adds the responses of a linear system in time and in frequency. */
#include "base/report.h"
#include "control/response/frequency.h"
#include "control/response/growth.h"
#include "control/response/margins.h"
#include "control/response/peak.h"
#include "control/response/phase.h"
#include "control/response/transient.h"
#include "ui/cli/loop_options.h"

struct results {
    bool growth, phase, peak, margins;
    const char *frequencies;
};

static void need(bool missing, const char *option, const char *other) {
    if (missing && cli_given(option))
        cli_usage_error("--%s needs %s", option, other);
}

static void check_options(const struct response_request *how, const struct results *want) {
    cli_refuse(how->step && how->impulse, "--step", "--impulse", "each gives the block response");
    need(!how->step && !how->impulse && !want->phase && !want->margins, "input",
         "--step, --impulse, --phase or --margins");
    need(!want->phase, "output", "--phase");
    need(!want->frequencies, "phase", "--frequencies");
    need(!want->growth, "norm", "--growth");
    need(!want->growth, "worst-start", "--growth");
}

static bool put_results(struct stream *stream, const struct response_request *how,
                        const struct results *want, const struct frequency_grid *grid,
                        struct error *err) {
    /* Beside other results, the response to x0 is added if there is one and a time is given. */
    const bool others = want->growth || want->frequencies || want->peak || want->margins;
    const bool response = how->step || how->impulse || !others ||
                          (how->time && (!want->growth || stream_peek(how->source->plant, "x0")));
    return (!want->growth || growth_put(stream, how, err)) &&
           (!want->frequencies || frequency_put(stream, how, grid, err)) &&
           (!want->phase || phase_put(stream, how, grid, err)) &&
           (!want->peak || peak_put(stream, how, err)) &&
           (!want->margins || margins_put(stream, how, err)) &&
           (!response || transient_put(stream, how, err));
}

int main(int argc, char **argv) {
    struct loop_request loop = LOOP_REQUEST;
    struct response_request how = {&loop.source};
    struct results want = {0};
    const struct option options[] = {
        {"time", "T", "when to stop (10); for a discrete design, the number of steps",
         .decimal = &how.time, .above_min = true, .min = 0, .max = 1e300},
        {"samples", "S", "rows after the first (100, or one for each step of a digital loop)",
         .integer = &how.samples, .min = 1, .max = MAX_SAMPLES},
        {"step", NULL, "respond to a unit step of the inputs, instead of to x0", .flag = &how.step},
        {"impulse", NULL, "respond to a unit impulse of the inputs", .flag = &how.impulse},
        {"input", "J", "the one input of the step, impulse, phase or margins",
         .integer = &how.input, .min = 1, .max = MAX_DIMENSION},
        {"growth", NULL, "add the squared norm of the propagator", .flag = &want.growth},
        {"norm", NULL, "measure the growth in the 2-norm, or in that of Q",
         .choice = AS_CHOICE(&how.norm), .choices = (const char *const[]){"2", "Q", NULL}},
        {"worst-start", NULL, "add the initial condition that attains the largest growth",
         .flag = &how.worst_start},
        {"frequencies", "LOW:HIGH", "add the extreme singular values of the transfer matrix",
         .text = &want.frequencies},
        {"phase", NULL, "add the complex value and the phase, from one input to one output",
         .flag = &want.phase},
        {"output", "I", "that output", .integer = &how.output, .min = 1, .max = MAX_DIMENSION},
        {"peak", NULL, "add the H-infinity norm and its frequency", .flag = &want.peak},
        {"margins", NULL, "add the margins of gain, phase and delay at each input",
         .flag = &want.margins},
        OPTIONS_OF_A_LOOP(&loop),
        OPTION_DIGITS(&how.digits, "correct digits of the results (32, or those of the input)"),
        {0},
    };
    const struct tool tool = {
        "vs-response", "[FILE...]",
        "Adds responses in time and in frequency, the transient growth, the peak or the margins.",
        options};
    const struct word_list files = cli_start(&tool, argc, argv);
    struct frequency_range range = {0};
    struct frequency_grid grid = {0};
    struct stream stream;
    struct error err;
    check_options(&how, &want);
    if (want.frequencies) {
        cli_check(frequency_range_init(&range, want.frequencies, &err), &err);
        frequency_grid_init(&grid, &range, how.samples);
        how.negative_frequencies = mat_sign(&grid.omegas, 0, 0) < 0;
    }
    cli_read_loop(&loop, &stream, files, false);
    if (stream_peek(&stream, "P") && !stream_peek(&stream, "K"))
        report_note("the loop is open, since the input has a P but no gain K; vs-gain adds one");
    cli_check(put_results(&stream, &how, &want, &grid, &err), &err);
    frequency_grid_clear(&grid);
    frequency_range_clear(&range);
    return cli_write_loop(&loop, &stream);
}
