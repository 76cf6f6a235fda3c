/* vs-pack makes a stream from tables and from matrices on the command line. */
#include "base/memory.h"
#include "cli/cli.h"
#include "import/table.h"
#include "stream/put.h"

#include <stdlib.h>
#include <string.h>

static const char *const SEPARATORS[] = {"auto", "semicolon", "tab", "comma", "space", NULL};
static const char *const DECIMALS[] = {"auto", "point", "comma", NULL};

/* Returns the NAME of NAME=VALUE, which the caller frees. */
static char *name_of(const char *operand, const struct stream *so_far) {
    const size_t length = strcspn(operand, "=");
    if (!operand[length] || !operand[length + 1])
        cli_usage_error("expected NAME=FILE or NAME='[0 1; 0 0]', not '%.60s'", operand);
    char *name = memory_strndup(operand, length);
    if (!stream_name_is_valid(name))
        cli_usage_error("'%.60s' cannot be the name of a block: use up to %d letters, digits and "
                        "underscores, with no digit first",
                        name, MAX_NAME);
    if (stream_find(so_far, name))
        cli_usage_error("%s is given twice", name);
    return name;
}

static void pack(struct stream *stream, const char *operand, struct import_hints hints,
                 long digits) {
    struct decimals table;
    struct error err;
    char *name = name_of(operand, stream);
    const char *value = operand + strlen(name) + 1;
    const bool literal = table_is_literal(value);
    cli_check(literal ? table_parse(&table, value, strlen(value), name, NO_HINTS, &err)
                      : table_load(&table, value, hints, &err),
              &err);
    table.digits = digits;
    stream_put_decimals(stream, name, &table);
    decimals_clear(&table);
    free(name);
}

int main(int argc, char **argv) {
    long digits = 0, skip = -1;
    int separator = SEPARATOR_AUTO, decimal = DECIMAL_AUTO;
    const struct option options[] = {
        OPTION_DIGITS(&digits, "the numbers are right to only D digits (they are exact)"),
        {"separator", NULL, "what separates cells", .choice = &separator, .choices = SEPARATORS},
        {"decimal", NULL, "the decimal mark", .choice = &decimal, .choices = DECIMALS},
        {"skip", "N", "the numbers begin after N lines (after any title and header)",
         .integer = &skip, .min = 0, .max = MAX_DIMENSION},
        {0},
    };
    const struct tool tool = {"vs-pack", "NAME=FILE|NAME='[0 1; 0 0]'|NAME=NUMBER...",
                              "Makes a stream from tables, keeping every digit.", options};
    const struct word_list operands = cli_start(&tool, argc, argv);
    if (operands.count == 0)
        cli_usage_error("nothing to pack: give NAME=FILE or NAME='[0 1; 0 0]'; see vs-pack --help");
    if (operands.count > MAX_BLOCKS)
        cli_usage_error("there are more blocks than the limit of %d", MAX_BLOCKS);

    const struct import_hints hints = {(enum separator)separator, (enum decimal_mark)decimal,
                                       (size_t)(skip + 1)};
    struct stream stream = {0};
    for (size_t k = 0; k < operands.count; k++)
        pack(&stream, operands.items[k], hints, digits);
    return cli_write(&stream);
}
