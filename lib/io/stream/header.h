/* Takes apart the comment lines, such as "# rows: 3", that head a block or frame a stream. */
#ifndef IO_STREAM_HEADER_H
#define IO_STREAM_HEADER_H

#include "base/error.h"
#include "base/text.h"

#include <stddef.h>
#include <string.h>

static inline const char *skip_blanks(const char *c) {
    while (*c == ' ' || *c == '\t')
        c++;
    return c;
}

/* Returns what follows the comment sign, or NULL if the line is not a comment. */
const char *header_comment(const char *line);

/* Returns the value in "# keyword: value", or NULL if the line is anything else. */
const char *header_value(const char *line, const char *keyword);

/* Copies a value without its trailing blanks. The caller frees the copy. */
char *header_copy_value(const char *value);

/* Reads a whole number from 0 to `limit`, and moves `c` past it. An error calls it `what`. */
bool header_parse_count(const char **c, size_t *count, size_t limit, const char *what,
                        struct error *err);

#endif
