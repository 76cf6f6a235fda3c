/* Turns a file's bytes into lines of UTF-8, whatever its encoding and line ends. */
#ifndef IO_IMPORT_TEXT_DECODER_H
#define IO_IMPORT_TEXT_DECODER_H

#include "base/text.h"

#include <stdio.h>

struct decoder {
    FILE *file;
    unsigned char buffer[1 << 14];
    size_t next, filled;
    size_t unit; /* bytes in a code unit: 1, 2 or 4 */
    bool big_endian;
    bool after_return; /* the last line ended in CR, so an LF that follows belongs to it */
    bool ended;
};

/* Finds the encoding from the first bytes. */
void decoder_init(struct decoder *decoder, FILE *file);

/* Replaces `line` by the next one, and sets `ended` if it is the last. Typographic minus signs and
 * spaces become those of ASCII, and a no-break space that may group digits an apostrophe. */
bool decoder_line(struct decoder *decoder, struct text *line, struct error *err);

#endif
