/* vs-lyap: adds the cost matrix or the steady covariance of a stable loop. */
#include "control/response/steady.h"
#include "ui/cli/loop_options.h"

int main(int argc, char **argv) {
    struct steady_options how = {0};
    struct loop_request loop = LOOP_REQUEST;
    bool covariance = false;
    const struct option options[] = {
        {"covariance", NULL, "add the steady covariance under the noise W, instead of J",
         .flag = &covariance},
        {"output-weight", NULL, "Q weighs the outputs y = Cx, and is the identity if absent",
         .flag = &how.output_weight},
        OPTIONS_OF_A_LOOP(&loop),
        OPTION_DIGITS(&how.digits, "correct digits of the result (those of the input, or 32)"),
        {"max-digits", "D", "give up rather than work with more digits than this",
         .integer = &how.most_digits, .min = 1, .max = 6 * MAX_DIGITS},
        {0},
    };
    const struct tool tool = {"vs-lyap", "[FILE...]",
                              "Adds J, the cost matrix of the gain K, or of the open loop.",
                              options};
    const struct word_list files = cli_start(&tool, argc, argv);
    cli_refuse(covariance && how.output_weight, "--covariance", "--output-weight",
               "a block G carries the process noise");
    struct stream stream;
    struct error err;
    cli_read_loop(&loop, &stream, files, covariance);
    cli_check(
        (covariance ? steady_put_covariance : steady_put_cost)(&stream, &loop.source, &how, &err),
        &err);
    return cli_write_loop(&loop, &stream);
}
