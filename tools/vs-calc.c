/* vs-calc computes blocks from expressions in Octave's notation. */
#include "base/memory.h"
#include "calc/program.h"
#include "ui/cli/cli.h"
#include "ui/cli/waiting.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static void read_script(struct text *script, const char *path) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    size_t got = 1;
    while (file && got > 0 && script->length <= MAX_EXPRESSION_LENGTH)
        text_commit(script, got = fread(text_reserve(script, BUFSIZ), 1, BUFSIZ, file));
    if (!file || ferror(file))
        cli_usage_error("cannot read %s: %s", path, strerror(errno));
    if (strlen(script->data) != script->length)
        cli_usage_error("%s is not text", path);
    if (file != stdin)
        fclose(file);
}

/* What looks like arithmetic and is no file was meant as one too, and gets the parser's message. */
static bool is_assignment(const char *operand) {
    return expression_is_assignment(operand) ||
           (strpbrk(operand, "=([*^+") && !strstr(operand, ".vs") && access(operand, F_OK) != 0);
}

/* A calculator must not wait on a pipe that make or ssh has left open, and a filter must not drop
 * its input. So a pipe that is shared with the parent is read only if it is needed, or a stream is
 * on its way. */
static bool reads_standard_input(bool is_needed) {
    struct stat input;
    if (fstat(STDIN_FILENO, &input) != 0 || S_ISCHR(input.st_mode) || feof(stdin))
        return false;
    if (is_needed)
        return true;
    if (waiting_input_is_for_another())
        return false;
    if (S_ISFIFO(input.st_mode) && !waiting_input_is_inherited())
        return ungetc(getc(stdin), stdin) != EOF;
    return waiting_stream_is_coming();
}

static void check_use(const struct stream *stream, const struct block *block) {
    cli_check_shown(stream, block, NULL);
}

int main(int argc, char **argv) {
    long digits = 0;
    struct word_list paths = {0};
    const struct option options[] = {
        OPTION_DIGITS(&digits, "digits of a result that is not exact (those of the input, or 32)"),
        {"file", "FILE", "read assignments from FILE, before the others", 'f', .list = &paths},
        {0},
    };
    const struct tool tool = {"vs-calc", "NAME=EXPRESSION... [FILE...]",
                              "Computes blocks from expressions in Octave's notation.", options};
    const struct word_list operands = cli_start(&tool, argc, argv);

    struct program program = {0};
    struct text *scripts = memory_alloc(paths.count, sizeof *scripts);
    struct word_list files = {operands.items, 0};
    struct error err;
    for (size_t k = 0; k < paths.count; k++) {
        read_script(&scripts[k], paths.items[k]);
        if (!program_add(&program, scripts[k].data, &err))
            cli_usage_error("%s: %s", paths.items[k], err.message);
    }
    for (size_t k = 0; k < operands.count; k++)
        if (is_assignment(operands.items[k]))
            cli_check(program_add(&program, operands.items[k], &err), &err);
        else
            files.items[files.count++] = operands.items[k];
    if (program.count == 0)
        cli_usage_error("nothing to compute: give NAME=EXPRESSION; see vs-calc --help");

    struct stream stream = {0};
    if (files.count > 0 || reads_standard_input(program_needs_input(&program)))
        cli_read_to_view(&stream, files);
    cli_check(program_run(&program, &stream, digits, check_use, &err), &err);
    program_clear(&program);
    for (size_t k = 0; k < paths.count; k++)
        text_clear(&scripts[k]);
    free(scripts);
    free(paths.items);
    return cli_write(&stream);
}
