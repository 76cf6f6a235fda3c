/* vs-response: adds the responses of a linear system in time and in frequency. */
#include "base/report.h"
#include "control/response/frequency.h"
#include "control/response/transient.h"
#include "ui/cli/cli.h"

int main(int argc, char **argv) {
    struct transient_options how = {0};
    bool growth = false;
    const char *frequencies = NULL;
    const struct option options[] = {
        {"time", "T", "when to stop (10); for a discrete design, the number of steps",
         .decimal = &how.time, .above_min = true, .min = 0, .max = 1e300},
        {"samples", "S", "rows after the first (100, or one for each step of a digital loop)",
         .integer = &how.samples, .min = 1, .max = MAX_SAMPLES},
        {"step", NULL, "respond to a unit step of the inputs, instead of to x0", .flag = &how.step},
        {"input", "J", "apply the step to this input alone", .integer = &how.input, .min = 1,
         .max = MAX_DIMENSION},
        {"growth", NULL, "add the squared 2-norm of the propagator", .flag = &growth},
        {"frequencies", "LOW:HIGH", "add the extreme singular values of the transfer matrix",
         .text = &frequencies},
        {"discrete", NULL, "take A and B as discrete, even if vs-dare has not recorded that",
         .flag = &how.discrete},
        OPTION_DIGITS(&how.digits, "correct digits of the results (32, or those of the input)"),
        {0},
    };
    const struct tool tool = {
        "vs-response", "[FILE...]",
        "Adds the response to x0 or to a step, the transient growth or the frequency response.",
        options};
    const struct word_list files = cli_start(&tool, argc, argv);
    struct frequency_range range = {0};
    struct error err;
    if (how.input && !how.step)
        cli_usage_error("--input chooses the input of a step, so it needs --step");
    cli_check(!frequencies || frequency_range_init(&range, frequencies, &err), &err);
    struct stream stream;
    cli_read(&stream, files);
    if (stream_peek(&stream, "P") && !stream_peek(&stream, "K"))
        report_note("the loop is open, since the input has a P but no gain K; vs-gain adds one");

    /* Beside other results, the response to x0 is added if there is one and a time is given. */
    const bool others = growth || frequencies;
    const bool response =
        how.step || !others || (how.time && (!growth || stream_peek(&stream, "x0")));
    if (growth)
        cli_check(transient_put_growth(&stream, &how, &err), &err);
    if (frequencies)
        cli_check(frequency_put(&stream, &range, how.samples, how.digits, how.discrete, &err),
                  &err);
    if (response)
        cli_check(transient_put_response(&stream, &how, &err), &err);
    frequency_range_clear(&range);
    return cli_write(&stream);
}
