/* vs-cmp tells to how many digits the blocks of two streams agree. */
#include "base/report.h"
#include "io/stream/compare.h"
#include "io/stream/get.h"
#include "ui/cli/cli.h"
#include "ui/cli/view.h"

#include <string.h>

static const char *const SCALES[] = {"local", "largest", "entry", NULL};

struct demand {
    long digits; /* 0 for as many as the blocks claim */
    int scale;
};

/* Prints a line, and returns whether the two agree. */
static bool judge(const struct block *a, const struct block *b, struct demand demand) {
    struct comparison found;
    struct error err;
    cli_check(compare_blocks(&found, a, b, (enum compare_scale)demand.scale, &err), &err);
    const long needed = demand.digits ? demand.digits : compare_claimed_digits(a, b);
    const bool enough = found.likeness == LIKE_NEAR && needed > 0 && found.digits >= needed;
    printf("%-17s ", a->name);
    if (found.likeness == LIKE_SHAPES)
        printf("differs in shape: %zu x %zu and %zu x %zu", a->rows, a->cols, b->rows, b->cols);
    else if (found.likeness != LIKE_NEAR)
        fputs(found.likeness == LIKE_EQUAL ? "equal" : "differs", stdout);
    else
        printf("%ld digit%s", found.digits, found.digits == 1 ? "" : "s");
    if (found.likeness == LIKE_NEAR && !enough) {
        printf(needed ? ", not %ld" : ", not equal", needed);
        printf(": differs most at (%zu,%zu)", found.row + 1, found.col + 1);
    }
    putchar('\n');
    return enough || found.likeness == LIKE_EQUAL;
}

/* Judges the blocks of one file, and returns how many differ. For the second file it takes only the
 * blocks that the first lacks, since the rest have been judged already. */
static size_t judge_all(const struct stream streams[2], int side, struct demand demand) {
    size_t differing = 0;
    for (size_t k = 0; k < streams[side].count; k++) {
        const struct block *block = &streams[side].blocks[k];
        const struct block *other = stream_find(&streams[!side], block->name);
        if (other && side == 1)
            continue;
        if (compare_is_diagnostic(block->name)) {
            printf("%-17s not compared: a diagnostic\n", block->name);
        } else if (other) {
            differing += !judge(block, other, demand);
        } else {
            printf("%-17s only in the %s file\n", block->name, side ? "second" : "first");
            differing++;
        }
    }
    return differing;
}

static void read_side(struct stream *stream, struct word_list operands, size_t side) {
    struct error err;
    const char *file = view_read_run(stream, operands, side);
    for (size_t k = 2; k < operands.count; k++)
        if (!stream_require(stream, operands.items[k], &err))
            cli_usage_error("%s: %s", file, err.message);
    for (size_t k = 2; k < operands.count; k++)
        cli_check_shown(stream, stream_find(stream, operands.items[k]), file);
    if (operands.count == 2)
        cli_check_all_shown(stream, file);
}

int main(int argc, char **argv) {
    struct demand demand = {0, COMPARE_LOCAL};
    const struct option options[] = {
        OPTION_DIGITS(&demand.digits, "digits that must agree (the fewest either block claims)"),
        {"scale", NULL, "what differences are relative to", .choice = &demand.scale,
         .choices = SCALES},
        {0},
    };
    const struct tool tool = {"vs-cmp", "FILE1 FILE2 [NAME...]",
                              "Tells to how many digits the blocks of two streams agree.", options};
    const struct word_list operands = cli_start(&tool, argc, argv);
    if (operands.count < 2)
        cli_usage_error("two files are needed; see vs-cmp --help");
    if (strcmp(operands.items[0], "-") == 0 && strcmp(operands.items[1], "-") == 0)
        cli_usage_error("only one of the files can be standard input");

    struct stream streams[2];
    size_t differing = 0;
    for (size_t side = 0; side < 2; side++)
        read_side(&streams[side], operands, side);
    for (int side = 0; operands.count == 2 && side < 2; side++)
        differing += judge_all(streams, side, demand);
    for (size_t k = 2; k < operands.count; k++)
        differing += !judge(stream_find(&streams[0], operands.items[k]),
                            stream_find(&streams[1], operands.items[k]), demand);
    fflush(stdout);
    if (differing)
        report_note("the streams differ in %zu block%s", differing, differing == 1 ? "" : "s");
    stream_clear(&streams[0]);
    stream_clear(&streams[1]);
    return cli_finish(differing ? STATUS_NO : STATUS_DONE);
}
