/* Notes and progress lines from the library. They are dropped until lib/ui/cli sets a listener. */
#ifndef BASE_REPORT_H
#define BASE_REPORT_H

#include "base/error.h"

enum report_kind { REPORT_PROGRESS, REPORT_NOTE, REPORT_IGNORED };

void report_listen(void (*listener)(enum report_kind kind, const char *message));

/* Reports how far a long computation has come, on a line that the next report replaces. Any thread
 * may call it. */
void report_progress(const char *format, ...) PRINTF_LIKE(1, 2);

/* Names the part of the work that later progress lines belong to, or with NULL none. The text is
 * copied. Only the main thread may call this, while no other works. */
void report_stage(const char *stage);

/* Reports a warning or remark that the user should see. */
void report_note(const char *format, ...) PRINTF_LIKE(1, 2);

/* Warns that the result may not be what the user meant, because some input is stale or is not used.
 * Under --strict the tool then fails. */
void report_ignored(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
