/* vs-eig: adds the poles of the open loop, of the closed loop and of the estimator. */
#include "base/report.h"
#include "control/analysis/loop.h"
#include "control/analysis/poles_put.h"
#include "numerics/eigen/stability.h"
#include "ui/cli/cli.h"

static void add_poles(struct stream *stream, const char *name, struct system_loop loop, long asked,
                      enum unresolved_poles unresolved) {
    const bool discrete = system_is_discrete(loop.system);
    struct input_digits input = system_input_digits(loop.system);
    struct poles poles;
    struct error err;
    size_t which;
    if (loop.gain)
        input_digits_add(&input, loop.gain);
    const struct digits_goal goal = digits_goal("vs-eig", asked, input);
    const mpfr_prec_t bits = digits_goal_bits(&goal);
    cli_check(system_loop_poles(&poles, &loop, bits, &err), &err);
    poles_sort(&poles, discrete, bits);
    cli_check(
        poles_put(stream, name, &poles, &goal, discrete ? UNRESOLVED_IN_DISC : unresolved, &err),
        &err);
    if (loop.gain && input.claimed &&
        poles_stability(&which, &poles, discrete) == STABILITY_UNKNOWN)
        report_note("the rounding of the input leaves open whether row %zu of %s is stable",
                    which + 1, name);
    poles_clear(&poles);
}

/* The estimator's poles are those of the dual loop. */
static void add_closed_loop(struct stream *stream, const char *name, bool dual, long asked) {
    struct linear_system system;
    struct decimals gain;
    struct error err;
    cli_check(system_read(&system, stream, dual, SYSTEM_A, &err), &err);
    cli_check(system_read_gain(&gain, &system, stream, &err), &err);
    add_poles(stream, name, (struct system_loop){&system, &gain}, asked, UNRESOLVED_FAIL);
    decimals_clear(&gain);
    system_clear(&system);
}

int main(int argc, char **argv) {
    bool filter = false;
    long asked = 0;
    const struct option options[] = {
        {"filter", NULL, "also add the estimator's poles, those of A - LH", .flag = &filter},
        OPTION_DIGITS(&asked, "correct digits of the poles (those of the input, or 32)"),
        {0},
    };
    const struct tool tool = {"vs-eig", "[FILE...]",
                              "Adds the eigenvalues of A and, given K, those of A - BK.", options};
    struct stream stream;
    cli_read(&stream, cli_start(&tool, argc, argv));

    struct linear_system plant;
    struct error err;
    const bool closed = stream_peek(&stream, "K");
    cli_check(system_read(&plant, &stream, false, SYSTEM_A | SYSTEM_NO_B, &err), &err);
    add_poles(&stream, "poles_open", (struct system_loop){&plant}, asked,
              closed || filter ? UNRESOLVED_NAN : UNRESOLVED_FAIL);
    system_clear(&plant);
    if (closed)
        add_closed_loop(&stream, "poles_closed", false, asked);
    if (filter)
        add_closed_loop(&stream, "poles_filter", true, asked);
    return cli_write(&stream);
}
