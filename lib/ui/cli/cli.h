/* The frame of every tool: arguments, input, messages, output and the exit status. */
#ifndef UI_CLI_CLI_H
#define UI_CLI_CLI_H

#include "io/stream/stream.h"
#include "ui/cli/options.h"

struct tool {
    const char *name, *operands, *purpose;
    const struct option *options;
};

/* Sets the process up and parses the arguments. Exits on --help, --version or wrong usage. Returns
 * the operands, which stay valid to the end. */
struct word_list cli_start(const struct tool *tool, int argc, char **argv);

/* Whether the option of this long name was given. */
bool cli_given(const char *name);

/* Exits with status 2 if `clash` holds, saying that the two options do not go together, and why. */
void cli_refuse(bool clash, const char *first, const char *second, const char *reason);

/* Sorts operands, in place, into names of blocks and files. A word that could be either is a file
 * only if it exists and nothing is piped in. */
void cli_split_operands(struct word_list *names, struct word_list *files,
                        struct word_list operands);

/* Reads the files named ("-" is standard input), or standard input if there are none. From then on
 * the stream records what the tool looks up. That is all it takes to warn of stale and unused
 * blocks, and to give each new block its sources. */
void cli_read(struct stream *stream, struct word_list files);

/* The same for a tool that only shows blocks. It calls cli_check_shown for each of them.
 * Where there are several streams, `file` says in a warning which is meant, and is otherwise NULL.
 */
void cli_read_to_view(struct stream *stream, struct word_list files);
void cli_check_shown(const struct stream *stream, const struct block *block, const char *file);
void cli_check_all_shown(const struct stream *stream, const char *file);

/* Under --strict, exits with status 2 if there has been a warning of stale or ignored input. */
void cli_enforce_strict(void);

/* Notes the values of all the tool's options in a comment of this block, for vs-show --settings.
 * Those in `unused`, a list that is separated by spaces or NULL, are left out. */
void cli_record_settings(struct stream *stream, const char *block, const char *unused);

/* Writes the stream with this command in its history, or a summary at a terminal, and clears it.
 * Returns the exit status. */
int cli_write(struct stream *stream);

/* Ends a tool that prints something other than a stream. It checks that all the output was written,
 * and returns `status`. */
int cli_finish(enum status status);

_Noreturn void cli_fail(const struct error *err);
_Noreturn void cli_usage_error(const char *format, ...) PRINTF_LIKE(1, 2);

static inline void cli_check(bool ok, const struct error *err) {
    if (!ok)
        cli_fail(err);
}

#endif
