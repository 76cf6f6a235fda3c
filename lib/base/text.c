/* Appends to a growing string, and quotes words for a shell. */
#include "base/text.h"

#include "base/memory.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void text_clear(struct text *text) {
    free(text->data);
    *text = (struct text){0};
}

char *text_reserve(struct text *text, size_t extra) {
    const size_t needed = text->length + extra + 1;
    if (!text->data || needed > text->capacity) {
        text->capacity = needed + text->capacity / 2 + 64;
        text->data = memory_resize(text->data, text->capacity, 1);
    }
    return text->data + text->length;
}

void text_commit(struct text *text, size_t used) {
    text->length += used;
    text->data[text->length] = '\0';
}

void text_append(struct text *text, const char *bytes, size_t length) {
    char *room = text_reserve(text, length);
    if (length)
        memcpy(room, bytes, length);
    text_commit(text, length);
}

void text_puts(struct text *text, const char *string) {
    text_append(text, string, strlen(string));
}

void text_putc(struct text *text, char c) {
    *text_reserve(text, 1) = c;
    text_commit(text, 1);
}

void text_printf(struct text *text, const char *format, ...) {
    va_list args;
    va_start(args, format);
    const int length = vsnprintf(NULL, 0, format, args);
    va_end(args);
    if (length < 0)
        return;
    va_start(args, format);
    vsnprintf(text_reserve(text, (size_t)length), (size_t)length + 1, format, args);
    va_end(args);
    text_commit(text, (size_t)length);
}

const char *text_string(const struct text *text) {
    return text->data ? text->data : "";
}

void text_shell_word(struct text *text, const char *word) {
    bool plain = *word != '\0', printable = true;
    for (const unsigned char *c = (const unsigned char *)word; *c; c++) {
        plain = plain && (isalnum(*c) || strchr("+,-./:=@_", *c));
        printable = printable && isprint(*c) && *c != '\'';
    }
    if (plain || printable) {
        text_printf(text, plain ? "%s" : "'%s'", word);
        return;
    }
    text_puts(text, "$'");
    for (const unsigned char *c = (const unsigned char *)word; *c; c++) {
        if (isprint(*c) && *c != '\'' && *c != '\\')
            text_putc(text, (char)*c);
        else
            text_printf(text, "\\%03o", *c);
    }
    text_putc(text, '\'');
}
