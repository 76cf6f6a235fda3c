/* vs-gain: adds the gain of a controller or of a filter, from its Riccati solution. */
#include "ball/claim.h"
#include "cli/cli.h"
#include "riccati/gain.h"
#include "stream/put.h"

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

    struct linear_system problem;
    struct decimals p;
    struct error err;
    cli_check(system_read(&problem, &stream, filter, SYSTEM_R_AND_S, &err), &err);
    cli_check(system_read_solution(&p, &problem, &stream, &err), &err);
    const long digits = digits_wanted(asked, digits_fewer(system_digits(&problem), p.digits));

    const char *name = problem.kind->gain;
    struct ballmat gain;
    struct digits claim;
    double data_error;
    cli_check(gain_compute(&gain, &data_error, &problem, &p, digits, &err), &err);
    cli_check(digits_claim_plain(&claim, name, digits, asked, data_error, &err), &err);
    decimals_clear(&p);
    system_orient_gain(&gain, &problem);
    system_clear(&problem);
    stream_put_ballmat(&stream, name, &gain, claim);
    ballmat_clear(&gain);
    return cli_write(&stream);
}
