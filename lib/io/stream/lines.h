/* Reads a file a line at a time, and gives up early on one that is plainly not a stream. */
#ifndef IO_STREAM_LINES_H
#define IO_STREAM_LINES_H

#include "base/text.h"

#include <stdio.h>

/* Start from {.file = file}; release with lines_clear. */
struct lines {
    FILE *file;
    struct text buffer;
    size_t next;   /* where in the buffer the next line starts */
    size_t number; /* of the present line */
    char *line;    /* NUL-terminated, without its line end; NULL after the last */
    size_t length;
    bool unterminated; /* the present line had no line end */
    bool held;
};

void lines_clear(struct lines *lines);

/* Moves to the next line. */
bool lines_next(struct lines *lines, struct error *err);

/* Makes the next call of lines_next stay on the present line. */
void lines_hold(struct lines *lines);

/* Appends the present line and a line end. */
void lines_append_to(struct text *text, const struct lines *lines);

#endif
