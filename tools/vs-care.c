/* vs-care: adds the stabilizing solution of a continuous algebraic Riccati equation. */
#include "control/riccati/design.h"
#include "ui/cli/cli.h"

int main(int argc, char **argv) {
    struct design_request request = {"vs-care"};
    const struct option options[] = {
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
        "vs-care", "[FILE...]",
        "Adds P, the stabilizing solution of the Riccati equation in A, B, Q, R, S and E.",
        options};
    struct stream stream;
    struct error err;
    cli_read(&stream, cli_start(&tool, argc, argv));
    cli_check(design_add_solution(&stream, &request, &err), &err);
    return cli_write(&stream);
}
