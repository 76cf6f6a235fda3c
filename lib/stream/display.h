/* Prints blocks for people to read. */
#ifndef STREAM_DISPLAY_H
#define STREAM_DISPLAY_H

#include "stream/stream.h"

/* Rows or columns first … end − 1, counted from 0 and cut to the block's size. */
struct span {
    size_t first, end;
};

#define WHOLE_SPAN ((struct span){0, (size_t)-1})

struct display {
    long digits;
    bool csv;
    struct span rows, cols;
    size_t most_rows; /* if not 0, a longer table shows only its head and tail */
};

/* Prints one line with the name and either the shape or, for a scalar or a string, the value,
 * and then the remark. */
void display_line(FILE *out, const struct block *block, long digits, const char *remark);

/* Prints the entries, under their labels if the block has any. */
bool display_table(FILE *out, const struct block *block, const struct display *how,
                   struct error *err);

#endif
