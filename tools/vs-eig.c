/* vs-eig: adds the poles of the open loop, of the closed loop and of the estimator. */
#include "control/analysis/loop_poles.h"
#include "ui/cli/cli.h"

/* The estimator's poles are those of the dual loop. */
static void add_closed_loop(struct stream *stream, const char *name, bool dual,
                            struct poles_request *request) {
    struct linear_system system;
    struct decimals gain;
    struct error err;
    cli_check(system_read(&system, stream, dual, SYSTEM_A, &err), &err);
    cli_check(system_read_gain(&gain, &system, stream, &err), &err);
    cli_check(loop_poles_put(stream, name, &(struct system_loop){&system, &gain}, request, &err),
              &err);
    decimals_clear(&gain);
    system_clear(&system);
}

int main(int argc, char **argv) {
    bool filter = false;
    struct poles_request request = {0};
    const struct option options[] = {
        {"filter", NULL, "also add the estimator's poles, those of A - LH", .flag = &filter},
        OPTION_DIGITS(&request.digits, "correct digits of the poles (those of the input, or 32)"),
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
    request.unresolved = closed || filter ? UNRESOLVED_NAN : UNRESOLVED_FAIL;
    cli_check(loop_poles_put(&stream, "poles_open", &(struct system_loop){&plant}, &request, &err),
              &err);
    request.unresolved = UNRESOLVED_FAIL;
    system_clear(&plant);
    if (closed)
        add_closed_loop(&stream, "poles_closed", false, &request);
    if (filter)
        add_closed_loop(&stream, "poles_filter", true, &request);
    return cli_write(&stream);
}
