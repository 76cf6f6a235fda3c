/* vs-pack makes a stream from tables, MAT and NumPy files, and matrices on the command line. */
#include "base/memory.h"
#include "io/import/table.h"
#include "io/stream/put.h"
#include "ui/cli/cli.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const SEPARATORS[] = {"auto", "semicolon", "tab", "comma", "space", NULL};
static const char *const DECIMALS[] = {"auto", "point", "comma", NULL};

static void check_name(const char *name, const struct stream *so_far) {
    if (!stream_name_is_valid(name))
        cli_usage_error("'%.60s' cannot be the name of a block: use up to %d letters, digits and "
                        "underscores, with no digit first",
                        name, MAX_NAME);
    if (stream_peek(so_far, name))
        cli_usage_error("%s is given twice", name);
    if (so_far->count == MAX_BLOCKS)
        cli_usage_error("there are more blocks than the limit of %d", MAX_BLOCKS);
}

static void pack_value(struct stream *stream, const char *name, const char *value,
                       struct import_hints hints) {
    const struct import_hints in_place = {
        .digits = hints.digits, .may_be_complex = true, .is_typed = true};
    struct decimals table;
    struct error err;
    check_name(name, stream);
    hints.variable = name;
    cli_check(table_is_literal(value)
                  ? table_parse(&table, value, strlen(value), name, in_place, &err)
                  : table_load(&table, value, hints, &err),
              &err);
    stream_put_decimals(stream, name, &table);
    decimals_clear(&table);
}

/* An operand is NAME=VALUE, or a file of named variables, whose path may have a "=" in it. */
static void pack(struct stream *stream, const char *operand, struct import_hints hints) {
    const size_t length = strcspn(operand, "=");
    char *name = memory_strndup(operand, length);
    const bool named =
        operand[length] && (stream_name_is_valid(name) || access(operand, F_OK) != 0);
    struct error err;
    if (named ? !operand[length + 1] : access(operand, F_OK) != 0)
        cli_usage_error("expected NAME=FILE, NAME='[0 1; 0 0]' or a MAT file, but '%.200s' %s",
                        operand, named ? "has no value" : "is not a file");
    if (named)
        pack_value(stream, name, operand + length + 1, hints);
    else
        cli_check(table_load_all(stream, operand, hints.digits, &err), &err);
    free(name);
}

static enum presence presence_of(bool present, bool absent, const char *option,
                                 const char *opposite) {
    cli_refuse(present && absent, option, opposite, "give one of them");
    return present ? PRESENT : absent ? ABSENT : PRESENCE_AUTO;
}

int main(int argc, char **argv) {
    long digits = 0, skip = -1;
    int separator = SEPARATOR_AUTO, decimal = DECIMAL_AUTO;
    bool header = false, no_header = false, index = false, no_index = false;
    const struct option options[] = {
        OPTION_DIGITS(&digits, "the numbers are right to only D digits (they are exact)"),
        {"separator", NULL, "what separates cells", .choice = &separator, .choices = SEPARATORS},
        {"decimal", NULL, "the decimal mark", .choice = &decimal, .choices = DECIMALS},
        {"header", NULL, "the first row names the columns", .flag = &header},
        {"no-header", NULL, "the first row is numbers of the matrix", .flag = &no_header},
        {"index", NULL, "the first column names the rows", .flag = &index},
        {"no-index", NULL, "the first column is numbers of the matrix", .flag = &no_index},
        {"skip", "N", "the numbers begin after N lines (after any title and header)",
         .integer = &skip, .min = 0, .max = MAX_DIMENSION},
        {0},
    };
    const struct tool tool = {"vs-pack", "NAME=FILE|NAME='[0 1; 0 0]'|NAME=NUMBER|FILE.mat...",
                              "Makes a stream from tables and matrix files, keeping every digit.",
                              options};
    const struct word_list operands = cli_start(&tool, argc, argv);
    if (operands.count == 0)
        cli_usage_error("nothing to pack: give NAME=FILE or NAME='[0 1; 0 0]'; see vs-pack --help");

    const struct import_hints hints = {
        .separator = (enum separator)separator,
        .decimal = (enum decimal_mark)decimal,
        .first_line = (size_t)(skip + 1),
        .header = presence_of(header, no_header, "--header", "--no-header"),
        .index = presence_of(index, no_index, "--index", "--no-index"),
        .digits = digits,
        .may_be_complex = true,
    };
    struct stream stream = {0};
    for (size_t k = 0; k < operands.count; k++)
        pack(&stream, operands.items[k], hints);
    return cli_write(&stream);
}
