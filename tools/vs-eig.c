/* vs-eig: adds the poles of the open loop, of the closed loop and of the estimator. */
#include "control/analysis/loop_poles.h"
#include "ui/cli/loop_options.h"

int main(int argc, char **argv) {
    struct poles_request request = {0};
    struct loop_request loop = LOOP_REQUEST;
    const struct option options[] = {
        {"filter", NULL, "also add the estimator's poles, those of A - LH",
         .flag = &request.filter},
        OPTIONS_OF_A_LOOP(&loop),
        OPTION_DIGITS(&request.digits, "correct digits of the poles (those of the input, or 32)"),
        {0},
    };
    const struct tool tool = {
        "vs-eig", "[FILE...]",
        "Adds the eigenvalues of A and, given K, the poles of the closed loop.", options};
    struct stream stream;
    struct error err;
    cli_read_loop(&loop, &stream, cli_start(&tool, argc, argv), false);
    cli_check(loop_poles_put(&stream, &loop.source, request, &err), &err);
    return cli_write_loop(&loop, &stream);
}
