#include "ball/claim.h"
#include "cli/cli.h"
#include "stream/put.h"
#include "system/rank.h"

static void put_authority(struct stream *stream, const struct linear_system *problem,
                          const struct poles *stuck, long digits) {
    struct mat table;
    struct error err;
    cli_check(rank_authority(&table, problem, stuck, digits, &err), &err);
    stream_put_table(stream, "authority", &table, digits_guarded(digits), "Re Im sigma");
    mat_clear(&table);
}

static void put_kalman_digits(struct stream *stream, const struct linear_system *problem,
                              bool full) {
    double digits = INFINITY;
    struct error err;
    cli_check(!full || rank_kalman_digits(&digits, problem, &err), &err);
    stream_put_double(stream, "kalman_digits", digits, (struct digits){8, 10});
}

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
        "Adds the controllability rank of A and B, and the eigenvalues out of reach.", options};
    struct stream stream;
    cli_read(&stream, cli_start(&tool, argc, argv));

    struct linear_system problem;
    struct rank rank;
    struct poles stuck;
    struct error err;
    cli_check(system_read(&problem, &stream, dual, SYSTEM_A, &err), &err);
    cli_check(rank_find(&rank, &problem, &err), &err);
    const bool full = rank.rank == problem.a.rows;
    cli_check(full || !require_full ||
                  FAIL_NO(&err, "not %s: the rank is %zu of %zu",
                          dual ? "observable" : "controllable", rank.rank, problem.a.rows),
              &err);
    const long digits = digits_wanted(asked, system_digits(&problem));
    cli_check(rank_uncontrollable(&stuck, &rank, &problem, digits, &err), &err);

    stream_put_count(&stream, "rank", rank.rank);
    stream_put_count(&stream, "states", problem.a.rows);
    poles_put(&stream, dual ? "unobservable" : "uncontrollable", &stuck, digits, asked);
    if (authority)
        put_authority(&stream, &problem, &stuck, digits);
    if (kalman)
        put_kalman_digits(&stream, &problem, full);
    poles_clear(&stuck);
    system_clear(&problem);
    return cli_write(&stream);
}
