/* Writes a shell's completion script for a tool from its tables of options. */
#ifndef UI_CLI_COMPLETION_H
#define UI_CLI_COMPLETION_H

#include "ui/cli/options.h"

enum shell { SHELL_BASH, SHELL_ZSH };
extern const char *const SHELL_NAMES[];

/* `operands` is the tool's usage line, which tells whether it takes files and names of blocks.
 * `tables` ends with NULL. */
void completion_print(FILE *out, enum shell shell, const char *tool, const char *operands,
                      const struct option *const *tables);

#endif
