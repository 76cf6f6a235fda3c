/* Tells whether a stream is waiting on standard input, without taking a byte from it. */
#ifndef UI_CLI_WAITING_H
#define UI_CLI_WAITING_H

#include <stdbool.h>

/* Whether what has arrived so far begins like a stream. It never blocks. */
bool waiting_stream_has_arrived(void);

/* The same, but if the pipe is still empty and a command of our own pipeline is about to write to
 * it, this waits for up to a second. */
bool waiting_stream_is_coming(void);

/* Whether the parent process has the same standard input, as the shell that runs a script has. */
bool waiting_input_is_inherited(void);

/* Whether this process runs inside a process substitution, as in `... | vs-cmp - <(vs-care FILE)`.
 * It then inherits a standard input that is meant for the outer command. */
bool waiting_input_is_for_another(void);

#endif
