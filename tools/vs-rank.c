/* vs-rank: adds the controllability or observability rank, and the eigenvalues that it lacks. */
#include "control/analysis/authority.h"
#include "control/analysis/kalman.h"
#include "control/analysis/loop.h"
#include "control/analysis/poles_put.h"
#include "io/stream/put.h"
#include "ui/cli/cli.h"

int main(int argc, char **argv) {
    bool dual = false, require_full = false, authority = false, kalman = false;
    long asked = 0;
    const struct option options[] = {
        {"observability", NULL, "of A and H, in place of controllability", .flag = &dual},
        {"require-full", NULL, "fail with status 1 unless the rank is full", .flag = &require_full},
        {"authority", NULL, "add the control's hold on each eigenvalue", .flag = &authority},
        {"kalman-digits", NULL, "add the digits that the Kalman matrix would need",
         .flag = &kalman},
        OPTION_DIGITS(&asked, "correct digits of the eigenvalues (those of the input, or 32)"),
        {0},
    };
    const struct tool tool = {
        "vs-rank", "[FILE...]",
        "Adds the controllability rank of A and B, and the uncontrollable eigenvalues.", options};
    struct stream stream;
    cli_read(&stream, cli_start(&tool, argc, argv));

    struct linear_system plant;
    struct rank rank;
    struct poles lost;
    struct error err;
    cli_check(system_read_as(&plant, &stream, dual, SYSTEM_A, (struct formulation){0}, &err), &err);
    cli_check(rank_init(&rank, &plant, &err), &err);
    const size_t width = system_state_width(&plant);
    cli_check(rank_tell(&rank, require_full, &err), &err);
    const struct digits_goal goal = digits_goal(tool.name, asked, system_input_digits(&plant));
    cli_check(rank_uncontrollable(&lost, &rank, digits_goal_bits(&goal), &err), &err);

    stream_put_count(&stream, "rank", rank.rank / width);
    stream_put_count(&stream, "states", system_states(&plant) / width);
    cli_check(poles_put(&stream, plant.kind->uncontrollable, &lost, &goal, UNRESOLVED_NAN, &err),
              &err);
    cli_check(!authority || authority_put(&stream, &rank, &goal, &err), &err);
    cli_check(!kalman || kalman_digits_put(&stream, &rank, &err), &err);
    poles_clear(&lost);
    rank_clear(&rank);
    system_clear(&plant);
    return cli_write(&stream);
}
