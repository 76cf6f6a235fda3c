/* Formats notes and progress lines, and passes them to the listener if there is one. */
#include "base/report.h"

#include <stdarg.h>
#include <stdio.h>

static void (*current_listener)(enum report_kind kind, const char *message);

void report_listen(void (*listener)(enum report_kind kind, const char *message)) {
    current_listener = listener;
}

static char stage_prefix[80];

void report_stage(const char *stage) {
    snprintf(stage_prefix, sizeof stage_prefix, stage ? "%s: " : "%s", stage ? stage : "");
}

PRINTF_LIKE(2, 0) static void send(enum report_kind kind, const char *format, va_list args) {
    char message[1024];
    if (!current_listener)
        return;
    const int used =
        snprintf(message, sizeof message, "%s", kind == REPORT_PROGRESS ? stage_prefix : "");
    vsnprintf(message + used, sizeof message - (size_t)used, format, args);
    current_listener(kind, message);
}

void report_progress(const char *format, ...) {
    va_list args;
    va_start(args, format);
    send(REPORT_PROGRESS, format, args);
    va_end(args);
}

void report_note(const char *format, ...) {
    va_list args;
    va_start(args, format);
    send(REPORT_NOTE, format, args);
    va_end(args);
}

void report_ignored(const char *format, ...) {
    va_list args;
    va_start(args, format);
    send(REPORT_IGNORED, format, args);
    va_end(args);
}
