/* A growing string. One that is initialised with {0} is empty. Once it has been written to, `data`
 * ends with a NUL. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/error.h"

#include <stddef.h>
#include <string.h>

struct text {
    char *data;
    size_t length, capacity;
};

void text_clear(struct text *text);

/* Makes room for `extra` more bytes and a NUL, and returns where they go. */
char *text_reserve(struct text *text, size_t extra);

/* Adds to the string the first `used` bytes of the room that text_reserve returned. */
void text_commit(struct text *text, size_t used);

void text_append(struct text *text, const char *bytes, size_t length);
void text_puts(struct text *text, const char *string);
void text_putc(struct text *text, char c);
void text_printf(struct text *text, const char *format, ...) PRINTF_LIKE(2, 3);

/* Returns the contents, which are "" if nothing has been written. */
const char *text_string(const struct text *text);

/* Appends `word` quoted as a shell would need it, on one line whatever it holds. */
void text_shell_word(struct text *text, const char *word);

static inline bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

#endif
