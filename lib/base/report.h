/* What the library has to say while it works. It goes nowhere until lib/cli listens. */
#ifndef BASE_REPORT_H
#define BASE_REPORT_H

#include "base/error.h"

enum report_kind { REPORT_PROGRESS, REPORT_NOTE };

void report_listen(void (*listener)(enum report_kind kind, const char *message));

/* A passing line on how far long work has come. Any thread may call it. */
void report_progress(const char *format, ...) PRINTF_LIKE(1, 2);

/* A warning or remark that the user should see. */
void report_note(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
