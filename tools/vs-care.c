#include "ball/claim.h"
#include "base/report.h"
#include "cli/cli.h"
#include "riccati/care.h"
#include "stream/put.h"

/* The filter's figures get names of their own, so that they do not replace the controller's. */
static void put_figures(struct stream *stream, const struct care_solution *solution,
                        struct digits digits, bool filter) {
    const double printing = log2(5) - (double)digits.written * BITS_PER_DIGIT;
    stream_put_magnitude(stream, filter ? "filter_residual" : "care_residual",
                         mag_2exp(solution->residual));
    stream_put_magnitude(stream, filter ? "filter_error" : "care_error",
                         mag_2exp(magnitude_add(solution->error, printing)));
    stream_put_magnitude(stream, filter ? "filter_data_error" : "care_data_error",
                         mag_2exp(solution->data_error));
    stream_put_count(stream, filter ? "filter_blocks" : "care_blocks", solution->blocks);
    stream_put_count(stream, filter ? "filter_start_digits" : "care_start_digits",
                     (size_t)lround((double)solution->start_prec / BITS_PER_DIGIT));
}

/* Blocks that are passed on, but that a user may think were used or brought up to date. */
static void note_leftovers(const struct stream *stream, const struct linear_system *problem) {
    const char *solution = problem->dual ? "Sigma" : "P", *gain = problem->dual ? "L" : "K";
    const struct block *cross = stream_find(stream, "N"), *mass = stream_find(stream, "E");
    if (stream_find(stream, solution) && stream_find(stream, gain))
        report_note("%s is still that of the earlier %s; rerun vs-gain", gain, solution);
    if (cross && !problem->dual && !stream_find(stream, "S") && cross->rows == problem->s.rows &&
        cross->cols == problem->s.cols)
        report_note("the block N is not used; a cross term must be named S");
    if (mass && mass->rows == problem->a.rows && mass->cols == mass->rows)
        report_note("the block E is not used; descriptor systems are not supported");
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
    struct linear_system problem;
    struct care_solution solution;
    struct digits claim;
    struct error err;
    cli_check(system_read(&problem, &stream, filter, SYSTEM_A | SYSTEM_Q | SYSTEM_R_AND_S, &err),
              &err);
    const long digits = digits_wanted(asked, system_digits(&problem));
    cli_check(care_solve(&solution, &problem, digits, most_digits, &err), &err);
    cli_check(digits_claim(&claim, name, digits, asked, solution.data_error, &err), &err);
    note_leftovers(&stream, &problem);
    system_clear(&problem);

    stream_put_ballmat(&stream, name, &solution.p, claim);
    put_figures(&stream, &solution, claim, filter);
    ballmat_clear(&solution.p);
    return cli_write(&stream);
}
