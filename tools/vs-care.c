/* vs-care: adds the stabilizing solution of a continuous algebraic Riccati equation. */
#include "ball/claim.h"
#include "cli/cli.h"
#include "riccati/care.h"
#include "stream/put.h"

static void put_figures(struct stream *stream, const struct care_solution *solution,
                        struct digits digits, const struct system_kind *kind) {
    const struct mag printing = mag_scale(mag_10exp(-(double)digits.written), 5);
    stream_put_magnitude(stream, kind->figures.residual, solution->residual);
    stream_put_magnitude(stream, kind->figures.error, mag_add(solution->error, printing));
    stream_put_magnitude(stream, kind->figures.data_error, solution->data_error);
    stream_put_count(stream, kind->figures.blocks, solution->blocks);
    stream_put_count(stream, kind->figures.start_digits,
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

    struct linear_system problem;
    struct care_solution solution;
    struct digits claim;
    struct error err;
    cli_check(system_read(&problem, &stream, filter,
                          SYSTEM_A | SYSTEM_Q | SYSTEM_R_AND_S | SYSTEM_STATES_EX, &err),
              &err);
    const struct system_kind *kind = problem.kind;
    const long digits = digits_wanted(asked, system_digits(&problem));
    cli_check(care_solve(&solution, &problem, digits, most_digits, &err), &err);
    cli_check(
        digits_claim_plain(&claim, kind->solution, digits, asked, solution.data_error.log2, &err),
        &err);
    system_clear(&problem);

    stream_put_ballmat(&stream, kind->solution, &solution.p, claim);
    put_figures(&stream, &solution, claim, kind);
    ballmat_clear(&solution.p);
    return cli_write(&stream);
}
