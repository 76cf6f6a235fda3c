/* vs-show lists the blocks of a stream, or prints some as tables, or saves them as doubles. */
#include "base/memory.h"
#include "base/report.h"
#include "io/binary/export.h"
#include "io/binary/loss.h"
#include "io/stream/accuracy.h"
#include "io/stream/get.h"
#include "ui/cli/cli.h"
#include "ui/cli/view.h"
#include "ui/show/listing.h"
#include "ui/show/overview.h"

#include <stdlib.h>
#include <unistd.h>

static bool misses(struct range range, size_t size) {
    const struct span span = range_apply(range, size);
    return span.first == span.end && (size > 0 || (!range.first.from_end && range.first.count > 1));
}

/* A clean pipeline is silent, so the note is only for a person who is watching. */
static void check_block(const struct stream *stream, const struct block *block, const char *file) {
    cli_check_shown(stream, block, file);
    if (block_is_estimated(block) && isatty(STDERR_FILENO))
        report_note("%s%sthe accuracy of %s, %ld digit%s, is estimated and not proved",
                    file ? file : "", file ? ": " : "", block->name, block->digits,
                    block->digits == 1 ? "" : "s");
}

static void check_named(const struct stream *stream, struct word_list names,
                        const struct display *how) {
    struct error err;
    for (size_t k = 0; k < names.count; k++) {
        const struct block *block = stream_require(stream, names.items[k], &err);
        cli_check(block != NULL, &err);
        check_block(stream, block, NULL);
        if (block_has_numbers(block) &&
            (misses(how->rows, block->rows) || misses(how->cols, block->cols)))
            cli_usage_error("the range lies outside %s, which is %zu x %zu", block->name,
                            block->rows, block->cols);
    }
}

static void save(const char *path, const struct stream *stream, struct word_list names,
                 const struct display *how) {
    struct export what = {
        .names = names.items, .count = names.count, .rows = how->rows, .cols = how->cols};
    struct error err;
    cli_check(export_format_of(&what.format, path, &err), &err);
    cli_refuse(cli_given("digits") && how->digits != ALL_DIGITS, "-o", "--digits",
               "each value is saved as the nearest double");
    if (names.count == 0 && (cli_given("rows") || cli_given("columns")))
        cli_usage_error("name the blocks that --rows and --columns are to cut");
    if (names.count == 0)
        cli_check_all_shown(stream, NULL);
    check_named(stream, names, how);
    cli_check(export_save(path, stream, &what, &err), &err);
    cli_check(loss_report(stream, &what, &err), &err);
}

static void show_tables(const struct stream *stream, struct word_list names,
                        const struct display *how) {
    struct error err;
    check_named(stream, names, how);
    for (size_t k = 0; k < names.count; k++) {
        if (names.count > 1)
            printf("%s# %s\n", k > 0 ? "\n" : "", names.items[k]);
        cli_check(display_table(stdout, stream_find(stream, names.items[k]), how, &err), &err);
    }
}

/* Scripts read the list as one line for each block, so only a terminal gets the history too. */
static void show_list(const struct stream *stream, long digits) {
    listing_blocks(stdout, stream, digits);
    if (isatty(STDOUT_FILENO) && stream->history.length > 0) {
        puts("\nhistory (see also --settings):");
        listing_history(stdout, stream);
    }
    fflush(stdout);
    cli_check_all_shown(stream, NULL);
}

static void add_run(struct overview *table, bool *found, struct word_list names,
                    struct word_list files, size_t run) {
    struct stream stream;
    struct error err;
    const char *file = view_read_run(&stream, files, run);
    cli_check(overview_add_text(table, run, "file", file, &err), &err);
    if (names.count == 0) {
        cli_check_all_shown(&stream, file);
        cli_check(overview_add_all(table, run, &stream, &err), &err);
    }
    for (size_t k = 0; k < names.count; k++) {
        const struct block *block = stream_find(&stream, names.items[k]);
        found[k] = found[k] || block;
        if (block)
            check_block(&stream, block, file);
        cli_check(block
                      ? overview_add_block(table, run, block, &err)
                      : overview_add_setting(table, &found[k], run, &stream, names.items[k], &err),
                  &err);
        if (!found[k] && run + 1 == table->runs) /* no file has it */
            cli_check(stream_require(&stream, names.items[k], &err) != NULL, &err);
    }
    stream_clear(&stream);
}

static void show_each(struct word_list names, struct word_list files, const struct display *how) {
    struct overview table = {*how, cli_given("rows"), view_count_runs(files)};
    bool *found = memory_alloc(names.count, sizeof *found);
    for (size_t run = 0; run < table.runs; run++)
        add_run(&table, found, names, files, run);
    if (names.count == 0)
        overview_keep_differences(&table);
    else if (table.count == 1 && (cli_given("rows") || cli_given("columns")))
        cli_usage_error("the range lies outside %s in every file", names.items[0]);
    overview_print(stdout, &table);
    overview_clear(&table);
    free(found);
}

int main(int argc, char **argv) {
    struct display how = {.digits = CLAIMED_DIGITS};
    const char *rows = NULL, *cols = NULL, *output = NULL;
    bool each = false, history = false, settings = false;
    const struct option options[] = {
        {"digits", "D", "significant digits to show, or all (up to 6)", .integer = &how.digits,
         .min = 1, .max = MAX_DIGITS, .unlimited = "all"},
        {"output", "FILE", "save as doubles in FILE.mat or FILE.npy", 'o', .text = &output},
        {"csv", NULL, "separate by commas, for a spreadsheet", .flag = &how.csv},
        {"rows", "I:J", "only these rows, from 1 to end", .text = &rows},
        {"columns", "I:J", "only these columns", .text = &cols},
        {"each", NULL, "one table, with a row for each file", .flag = &each},
        {"history", NULL, "list the commands that made the stream", .flag = &history},
        {"settings", NULL, "list the options of the model and of the run", .flag = &settings},
        {0},
    };
    const struct tool tool = {"vs-show", "[NAME...] [FILE...]",
                              "Lists the blocks of a stream, or shows those named as tables.",
                              options};
    struct word_list names, files;
    cli_split_operands(&names, &files, cli_start(&tool, argc, argv));
    how.rows = view_range("--rows", rows);
    how.cols = view_range("--columns", cols);
    cli_refuse(each && (history || settings), "--each", history ? "--history" : "--settings",
               "without names, --each already tabulates the settings that differ");
    cli_refuse(output && (each || how.csv), "-o", each ? "--each" : "--csv",
               "redirect the table with > FILE");
    if (each) {
        show_each(names, files, &how);
        return cli_finish(STATUS_DONE);
    }

    struct stream stream;
    view_read(&stream, files, names);
    if (history)
        listing_history(stdout, &stream);
    if (settings)
        listing_settings(stdout, &stream, how.digits);
    if (output)
        save(output, &stream, names, &how);
    else if (names.count > 0)
        show_tables(&stream, names, &how);
    else if (!history && !settings)
        show_list(&stream, how.digits);
    stream_clear(&stream);
    return cli_finish(STATUS_DONE);
}
