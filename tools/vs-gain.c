/* vs-gain: adds the gain of a controller or of a filter, from its Riccati solution. */
#include "control/riccati/design.h"
#include "ui/cli/cli.h"

int main(int argc, char **argv) {
    struct design_request request = {"vs-gain"};
    const struct option options[] = {
        {"filter", NULL, "the Kalman filter's gain: L from Sigma, H and V",
         .flag = &request.filter},
        OPTION_DIGITS(&request.digits, "correct digits of the gain (those of the input, or 32)"),
        {0},
    };
    const struct tool tool = {"vs-gain", "[FILE...]",
                              "Adds the feedback gain K, from the P of vs-care or vs-dare.",
                              options};
    struct stream stream;
    struct error err;
    cli_read(&stream, cli_start(&tool, argc, argv));
    cli_check(design_add_gain(&stream, &request, &err), &err);
    return cli_write(&stream);
}
