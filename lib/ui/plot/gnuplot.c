/* Runs gnuplot as a child process, and quotes text for its scripts. */
#include "ui/plot/gnuplot.h"

#include "base/memory.h"

#include <ctype.h>
#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* gnuplot's standard input, output and error are temporary files, so neither side waits on a
 * pipe. */
enum { CHANNELS = 3 };

static const char VERSION_CHECK[] =
    "if (GPVAL_VERSION < 5.4) { print sprintf('this is version %.1f, and 5.4 or later is needed', "
    "GPVAL_VERSION); exit }\n";

static bool read_back(struct text *text, FILE *file) {
    enum { CHUNK = 1 << 16 };
    rewind(file);
    for (size_t got = CHUNK; got == CHUNK;) {
        got = fread(text_reserve(text, CHUNK), 1, CHUNK, file);
        text_commit(text, got);
    }
    return !ferror(file);
}

/* Returns our environment without the user's choice of terminal and language, which would change
 * the picture or, with a window system that is missing, crash gnuplot. Free the list only. */
static char **plain_environment(void) {
    static const char *const DROPPED[] = {"GNUTERM=", "LANG", "LC_", "PANGO_LANGUAGE="};
    static char locale[] = "LC_ALL=C", terminal[] = "GNUTERM=unknown",
                plain_pdf[] = "CAIRO_DEBUG_PDF=1"; /* see blank_date */
    size_t count = 0, kept = 0;
    while (environ[count])
        count++;
    char **plain = memory_alloc(count + 4, sizeof *plain);
    for (size_t k = 0; k < count; k++) {
        bool dropped = false;
        for (size_t m = 0; m < sizeof DROPPED / sizeof *DROPPED; m++)
            dropped = dropped || starts_with(environ[k], DROPPED[m]);
        if (!dropped)
            plain[kept++] = environ[k];
    }
    plain[kept++] = locale;
    plain[kept++] = plain_pdf;
    plain[kept] = terminal;
    return plain;
}

static bool spawn_and_wait(int *status, FILE *const files[CHANNELS], struct error *err) {
    char program[] = "gnuplot", no_startup_files[] = "--default-settings";
    char *const arguments[] = {program, no_startup_files, NULL};
    posix_spawn_file_actions_t actions;
    pid_t child;
    posix_spawn_file_actions_init(&actions);
    for (int k = 0; k < CHANNELS; k++)
        posix_spawn_file_actions_adddup2(&actions, fileno(files[k]), k);
    char **environment = plain_environment();
    const int cause = posix_spawnp(&child, program, &actions, NULL, arguments, environment);
    free(environment);
    posix_spawn_file_actions_destroy(&actions);
    if (cause)
        return FAIL_INPUT(err, "cannot run gnuplot: %s; install it, or put it on PATH",
                          strerror(cause));
    while (waitpid(child, status, 0) < 0)
        if (errno != EINTR)
            return FAIL_INPUT(err, "cannot wait for gnuplot: %s", strerror(errno));
    return true;
}

/* gnuplot gives the reason on its last line. */
static bool complain(FILE *messages, struct error *err) {
    struct text said = {0};
    read_back(&said, messages);
    while (said.length > 0 && isspace((unsigned char)said.data[said.length - 1]))
        said.data[--said.length] = '\0';
    const char *last = strrchr(said.data, '\n');
    last = last ? last + 1 : said.data;
    error_set(err, STATUS_BAD_INPUT, "gnuplot failed: %.200s",
              *last ? last + strspn(last, " \t") : "it drew no picture and gave no reason");
    text_clear(&said);
    return false;
}

static bool converse(struct text *output, const struct text *script, FILE *const files[CHANNELS],
                     struct error *err) {
    const size_t before = output->length;
    int status;
    if (!files[0] || !files[1] || !files[2] || fputs(VERSION_CHECK, files[0]) < 0 ||
        fwrite(script->data, 1, script->length, files[0]) < script->length ||
        fseek(files[0], 0, SEEK_SET) != 0 || lseek(fileno(files[0]), 0, SEEK_SET) != 0)
        return FAIL_INPUT(err, "cannot write a temporary file: %s", strerror(errno));
    if (!spawn_and_wait(&status, files, err))
        return false;
    if (WIFSIGNALED(status))
        return FAIL_INPUT(err, "gnuplot failed: %s", strsignal(WTERMSIG(status)));
    return (status == 0 && read_back(output, files[1]) && output->length > before) ||
           complain(files[2], err);
}

/* A PDF would differ from run to run by its date. Spaces take its place, so that no offset moves.
 * From version 1.18 on, cairo compresses the date unless it is asked for a plain PDF. */
static void blank_date(struct text *picture) {
    static const char KEY[] = "/CreationDate (";
    if (!starts_with(picture->data, "%PDF"))
        return;
    char *date = memmem(picture->data, picture->length, KEY, strlen(KEY));
    if (date)
        memset(date, ' ', strcspn(date, "\n"));
}

bool gnuplot_run(struct text *output, const struct text *script, struct error *err) {
    FILE *files[CHANNELS];
    for (int k = 0; k < CHANNELS; k++)
        files[k] = tmpfile();
    const bool ok = converse(output, script, files, err);
    for (int k = 0; k < CHANNELS; k++)
        if (files[k])
            fclose(files[k]);
    if (ok)
        blank_date(output);
    return ok;
}

/* Returns the length in bytes of the UTF-8 character at `c`, or 0 unless it is a printable
 * character of at most 16 bits. */
static size_t character_length(const unsigned char *c, size_t left) {
    if (*c < 0x80)
        return isprint(*c) != 0;
    const size_t length = *c >= 0xC2 && *c < 0xE0 ? 2 : *c > 0xE0 && *c < 0xED ? 3 : 0;
    for (size_t k = 1; k < length; k++)
        if (k == left || (c[k] & 0xC0) != 0x80)
            return 0;
    return *c == 0xC2 && c[1] < 0xA0 ? 0 : length;
}

/* Every character but a letter is written in octal, which gnuplot decodes only after it has looked
 * for quotes, backticks and macros. */
void gnuplot_quote(struct text *script, const char *bytes, size_t length) {
    enum { LONGEST = 200 }; /* bytes; a longer title would not fit in the picture */
    const unsigned char *c = (const unsigned char *)bytes;
    text_putc(script, '"');
    for (size_t k = 0; k < length && k < LONGEST;) {
        const size_t end = k + character_length(c + k, length - k);
        if (end == k) {
            text_putc(script, '?');
            k++;
        }
        for (; k < end; k++)
            text_printf(script, isalpha(c[k]) ? "%c" : "\\%03o", c[k]);
    }
    text_putc(script, '"');
}
