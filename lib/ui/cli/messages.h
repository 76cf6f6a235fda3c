/* Everything that goes to standard error: one line each, beginning with the tool's name. */
#ifndef UI_CLI_MESSAGES_H
#define UI_CLI_MESSAGES_H

#include <stdbool.h>

/* From now on, prints the library's notes and progress, and ends the program if memory runs out. */
void messages_start(const char *tool_name);

void messages_print(const char *message);

/* Wipes the progress line, if there is one. */
void messages_settle(void);

/* Whether report_ignored has been called. */
bool messages_any_ignored(void);

#endif
