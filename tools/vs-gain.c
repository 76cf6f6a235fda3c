#include "cli/cli.h"
#include "control/accuracy.h"
#include "control/gain.h"
#include "stream/get.h"

int main(int argc, char **argv) {
    bool filter = false;
    long asked = 0;
    const struct option options[] = {
        {"filter", NULL, "the Kalman filter's gain: L from Sigma, H and V", .flag = &filter},
        OPTION_DIGITS(&asked, "correct digits of the gain (those of the input, or 32)"),
        {0},
    };
    const struct tool tool = {"vs-gain", "[FILE...]",
                              "Adds the feedback gain K, from P, B, R and S.", options};
    struct stream stream;
    cli_read(&stream, cli_start(&tool, argc, argv));

    struct problem problem;
    struct decimals p;
    struct error err;
    cli_check(problem_read(&problem, &stream, filter, PROBLEM_R_AND_S, &err), &err);
    cli_check(stream_get_shaped(&p, &stream, filter ? "Sigma" : "P", problem.b.rows, problem.b.rows,
                                filter ? "to match H" : "to match B", &err),
              &err);
    const long digits = digits_wanted(asked, digits_fewer(problem_digits(&problem), p.digits));

    const char *name = filter ? "L" : "K";
    struct sparse gain;
    struct digits claim;
    double data_error;
    cli_check(gain_compute(&gain, &data_error, &problem, &p, digits, &err), &err);
    cli_check(digits_claim(&claim, name, digits, asked, data_error, &err), &err);
    decimals_clear(&p);
    problem_clear(&problem);
    if (filter) {
        struct sparse transposed;
        sparse_init_transpose(&transposed, &gain);
        sparse_replace(&gain, &transposed);
    }
    stream_put_sparse(&stream, name, &gain, claim);
    sparse_clear(&gain);
    return cli_write(&stream);
}
