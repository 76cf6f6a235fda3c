#include "cli/cli.h"
#include "control/accuracy.h"
#include "control/care.h"

/* The filter's figures get names of their own, so that they do not replace the controller's. */
static void put_figures(struct stream *stream, const struct care_solution *solution,
                        struct digits digits, bool filter) {
    const double printing = log2(5) - (double)digits.written * BITS_PER_DIGIT;
    stream_put_magnitude(stream, filter ? "filter_residual" : "care_residual", solution->residual);
    stream_put_magnitude(stream, filter ? "filter_error" : "care_error",
                         magnitude_add(solution->error, printing));
    stream_put_magnitude(stream, filter ? "filter_data_error" : "care_data_error",
                         solution->data_error);
    stream_put_count(stream, filter ? "filter_blocks" : "care_blocks", solution->blocks);
    stream_put_count(stream, filter ? "filter_start_digits" : "care_start_digits",
                     (size_t)lround((double)solution->start_prec / BITS_PER_DIGIT));
}

int main(int argc, char **argv) {
    bool filter = false;
    long asked = 0, most_digits = 0;
    const struct option options[] = {
        {"filter", NULL, "solve for the Kalman filter: Sigma from A, H, W and V", .flag = &filter},
        OPTION_DIGITS(&asked, "correct digits of the solution (those of the input, or 32)"),
        {"max-digits", "D", "give up rather than work with more digits than this",
         .integer = &most_digits, .min = 1, .max = 6 * MAX_DIGITS},
        {0},
    };
    const struct tool tool = {
        "vs-care", "[FILE...]",
        "Adds P, the stabilizing solution of the Riccati equation in A, B, Q, R and S.", options};
    struct stream stream;
    cli_read(&stream, cli_start(&tool, argc, argv));

    const char *name = filter ? "Sigma" : "P";
    struct problem problem;
    struct care_solution solution;
    struct digits claim;
    struct error err;
    cli_check(
        problem_read(&problem, &stream, filter, PROBLEM_A | PROBLEM_Q | PROBLEM_R_AND_S, &err),
        &err);
    const long digits = digits_wanted(asked, problem_digits(&problem));
    cli_check(care_solve(&solution, &problem, digits, most_digits, &err), &err);
    cli_check(digits_claim(&claim, name, digits, asked, solution.data_error, &err), &err);
    problem_clear(&problem);

    stream_put_sparse(&stream, name, &solution.p, claim);
    put_figures(&stream, &solution, claim, filter);
    sparse_clear(&solution.p);
    return cli_write(&stream);
}
