/* vs-dare: adds the stabilizing solution of a discrete algebraic Riccati equation. */
#include "control/riccati/design.h"
#include "ui/cli/cli.h"

int main(int argc, char **argv) {
    struct design_request request = {"vs-dare"};
    const struct option options[] = {
        {"period", "H", "the blocks are continuous, and the control is held for this time",
         .decimal = &request.formulation.period, .above_min = true, .max = INFINITY},
        {"filter", NULL, "solve for the Kalman filter: Sigma from A, H, W and V",
         .flag = &request.filter},
        {"output-weight", NULL, "Q weighs the outputs y = Cx, and is the identity if absent",
         .flag = &request.formulation.output_weight},
        OPTION_DIGITS(&request.digits,
                      "correct digits of the solution (those of the input, or 32)"),
        {"max-digits", "D", "give up rather than work with more digits than this",
         .integer = &request.most_digits, .min = 1, .max = 6 * MAX_DIGITS},
        {0},
    };
    const struct tool tool = {
        "vs-dare", "[FILE...]",
        "Adds P, the stabilizing solution of the discrete Riccati equation in A, B, Q, R, S and E.",
        options};
    struct stream stream;
    struct error err;
    cli_read(&stream, cli_start(&tool, argc, argv));
    request.formulation.timing = request.formulation.period ? TIMING_SAMPLED : TIMING_DISCRETE;
    cli_check(design_add_solution(&stream, &request, &err), &err);
    return cli_write(&stream);
}
