/* Reads lines through a buffer, and enforces the limits on the length of words and lines. */
#include "io/stream/lines.h"

#include "base/bounds.h"

#include <errno.h>
#include <string.h>

/* The bytes read at a time, which is what a pipe holds on Linux. */
enum { CHUNK = 1 << 16 };

/* A row holds at most MAX_DIMENSION words, which this many spaces and tabs is ample for. */
static const size_t MOST_BLANKS = 64 * (size_t)MAX_DIMENSION;

void lines_clear(struct lines *lines) {
    text_clear(&lines->buffer);
}

void lines_hold(struct lines *lines) {
    lines->held = true;
}

void lines_append_to(struct text *text, const struct lines *lines) {
    text_append(text, lines->line, lines->length);
    text_putc(text, '\n');
}

/* The progress of the checks on a long line whose end has not yet been read: the bytes scanned, the
 * length of the present word, and the number of words. */
struct watch {
    size_t scanned, word, words;
};

/* Checks an unfinished line against the limits, so that one that never ends cannot fill the
 * memory. */
static bool watch_line(struct watch *watch, const char *line, size_t length, struct error *err) {
    for (; watch->scanned < length; watch->scanned++) {
        const bool blank = line[watch->scanned] == ' ' || line[watch->scanned] == '\t';
        watch->words += !blank && watch->word == 0;
        watch->word = blank ? 0 : line[watch->scanned] == ',' ? 1 : watch->word + 1;
        if (watch->word > MAX_WORD)
            return FAIL_INPUT(err, "a word is longer than the limit of %d characters", MAX_WORD);
    }
    if (watch->words > MAX_DIMENSION || length > MOST_BLANKS + watch->words * 2 * MAX_WORD)
        return FAIL_INPUT(err, "the line is longer than the limit of %d numbers", MAX_DIMENSION);
    return true;
}

static const char *advice_on_binary(const char *head) {
    if (starts_with(head, "MATLAB "))
        return "this is a MAT file; read it with vs-pack FILE, and pipe that to this tool";
    if (starts_with(head, "\x93NUMPY"))
        return "this is a NumPy file; read it with vs-pack NAME=FILE, and pipe that to this tool";
    return "this is not text; in Octave use save -text, and for a table in UTF-16 use vs-pack";
}

/* Drops the lines already taken and reads on. `got` is 0 at the end of the file. */
static bool refill(struct lines *lines, size_t *got, struct error *err) {
    struct text *buffer = &lines->buffer;
    if (lines->next > 0) {
        buffer->length -= lines->next;
        memmove(buffer->data, buffer->data + lines->next, buffer->length);
        lines->next = 0;
    }
    char *room = text_reserve(buffer, CHUNK);
    *got = fread(room, 1, CHUNK, lines->file);
    text_commit(buffer, *got);
    if (ferror(lines->file))
        return FAIL_INPUT(err, "cannot read: %s", strerror(errno));
    if (memchr(room, '\0', *got))
        return FAIL_INPUT(err, "%s", advice_on_binary(buffer->data));
    return true;
}

bool lines_next(struct lines *lines, struct error *err) {
    if (lines->held) {
        lines->held = false;
        return true;
    }
    struct text *buffer = &lines->buffer;
    struct watch watch = {0};
    size_t searched = 0, got = 1;
    char *end = NULL;
    lines->number++;
    text_reserve(buffer, 0);
    while (got > 0) {
        char *start = buffer->data + lines->next;
        const size_t available = buffer->length - lines->next;
        if ((end = memchr(start + searched, '\n', available - searched)))
            break;
        searched = available;
        if ((available > MAX_WORD && !watch_line(&watch, start, available, err)) ||
            !refill(lines, &got, err))
            return false;
    }
    lines->line = buffer->data + lines->next;
    lines->unterminated = !end;
    lines->length = end ? (size_t)(end - lines->line) : buffer->length - lines->next;
    lines->next += lines->length + (end != NULL);
    if (!end && lines->length == 0) {
        lines->line = NULL;
        return true;
    }
    while (lines->length > 0 && lines->line[lines->length - 1] == '\r')
        lines->length--;
    lines->line[lines->length] = '\0';
    return true;
}
