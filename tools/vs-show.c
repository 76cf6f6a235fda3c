/* vs-show lists the blocks of a stream, or prints some of them as tables. */
#include "cli/cli.h"
#include "provenance/stale.h"
#include "stream/display.h"
#include "stream/get.h"

#include <ctype.h>
#include <stdlib.h>

static size_t take_bound(const char **c, size_t otherwise) {
    char *end;
    if (!isdigit((unsigned char)**c))
        return otherwise;
    const size_t bound = strtoul(*c, &end, 10);
    *c = end;
    return bound;
}

/* Parses a range such as "3", "3:8", "3:" or ":8", which counts from 1. */
static struct span parse_span(const char *option, const char *range) {
    if (!range)
        return WHOLE_SPAN;
    const char *c = range;
    const size_t first = take_bound(&c, 1);
    size_t last = first;
    if (*c == ':' || (*c == '-' && c > range)) {
        c++;
        last = take_bound(&c, SIZE_MAX);
    }
    if (*c || c == range || first == 0 || last < first)
        cli_usage_error("%s: '%.40s' is not a range such as 3, 3:8 or 3:", option, range);
    return (struct span){first - 1, last};
}

static void show(const struct block *block, const struct display *how, bool titled) {
    struct error err;
    if (block_is_numeric(block) && ((how->rows.first > 0 && how->rows.first >= block->rows) ||
                                    (how->cols.first > 0 && how->cols.first >= block->cols)))
        cli_usage_error("the range lies outside %s, which is %zu x %zu", block->name, block->rows,
                        block->cols);
    if (titled)
        printf("# %s\n", block->name);
    cli_check(display_table(stdout, block, how, &err), &err);
}

static void list(const struct stream *stream, long digits) {
    struct audit audit;
    audit_init(&audit, stream);
    for (size_t k = 0; k < stream->count; k++) {
        const struct block *block = &stream->blocks[k];
        display_line(stdout, block, digits, audit_is_stale(&audit, block) ? "  (stale)" : "");
    }
    audit_clear(&audit);
    fflush(stdout);
    cli_check_all_shown(stream);
}

int main(int argc, char **argv) {
    struct display how = {.digits = 6};
    const char *rows = NULL, *cols = NULL;
    const struct option options[] = {
        OPTION_DIGITS(&how.digits, "significant digits to show (6)"),
        {"csv", NULL, "separate by commas, for a spreadsheet", .flag = &how.csv},
        {"rows", "I:J", "only these rows, counted from 1", .text = &rows},
        {"columns", "I:J", "only these columns", .text = &cols},
        {0},
    };
    const struct tool tool = {"vs-show", "[NAME...] [FILE...]",
                              "Lists the blocks of a stream, or shows those named as tables.",
                              options};
    struct word_list names, files;
    cli_split_operands(&names, &files, cli_start(&tool, argc, argv));
    how.rows = parse_span("--rows", rows);
    how.cols = parse_span("--columns", cols);

    struct stream stream;
    struct error err;
    cli_read_to_view(&stream, files);
    for (size_t k = 0; k < names.count; k++)
        cli_check(stream_require(&stream, names.items[k], &err) != NULL, &err);
    for (size_t k = 0; k < names.count; k++)
        cli_check_shown(&stream, stream_find(&stream, names.items[k]));
    if (names.count == 0)
        list(&stream, how.digits);
    for (size_t k = 0; k < names.count; k++) {
        fputs(k > 0 ? "\n" : "", stdout);
        show(stream_find(&stream, names.items[k]), &how, names.count > 1);
    }
    stream_clear(&stream);
    return cli_finish(STATUS_DONE);
}
