/* Prints errors and notes on standard error, and a progress line if that is a terminal. */
#include "ui/cli/messages.h"

#include "base/memory.h"
#include "base/report.h"
#include "base/text.h"

#include <pthread.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

/* A quick run shows no progress line, and a long one changes it slowly enough to be read. */
static const double FIRST_PROGRESS_S = 1, PROGRESS_EVERY_S = 0.2;

/* The one kind of line that may follow a message: an expression, or the mark of a place in it. */
static const char INDENTED_LINE[] = "\n    ";

static const char *name = "";
static bool at_terminal, progress_shown, any_ignored;
static double next_progress;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void messages_settle(void) {
    if (progress_shown)
        fputs("\r\033[K", stderr);
    progress_shown = false;
}

void messages_print(const char *message) {
    char line[2048];
    snprintf(line, sizeof line, "%s: %s", name, message);
    for (char *c = line; *c; c++)
        if (((unsigned char)*c < ' ' && !starts_with(c, INDENTED_LINE)) || *c == 0x7f)
            *c = '?';
    messages_settle();
    fprintf(stderr, "%s\n", line);
}

static void listen_to_library(enum report_kind kind, const char *message) {
    if (kind == REPORT_PROGRESS && !at_terminal)
        return;
    pthread_mutex_lock(&lock);
    if (kind != REPORT_PROGRESS) {
        any_ignored = any_ignored || kind == REPORT_IGNORED;
        messages_print(message);
    } else if (seconds() >= next_progress) {
        fprintf(stderr, "\r%s: %.64s\033[K", name, message);
        progress_shown = true;
        next_progress = seconds() + PROGRESS_EVERY_S;
    }
    pthread_mutex_unlock(&lock);
}

bool messages_any_ignored(void) {
    return any_ignored;
}

static void out_of_memory(double bytes) {
    char message[100];
    snprintf(message, sizeof message, "out of memory: cannot get another %.3g MB", bytes / 1e6);
    messages_print(message);
    _exit(STATUS_BAD_INPUT);
}

void messages_start(const char *tool_name) {
    name = tool_name;
    at_terminal = isatty(STDERR_FILENO);
    next_progress = seconds() + FIRST_PROGRESS_S;
    report_listen(listen_to_library);
    memory_on_exhaustion(out_of_memory);
}
