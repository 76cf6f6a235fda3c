/* Blocks as people read them. */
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

/* One line: the name, the shape, and the value of a scalar or a string. */
void display_line(FILE *out, const struct block *block, long digits);

/* The entries, under their labels if the block has any. */
bool display_table(FILE *out, const struct block *block, const struct display *how,
                   struct error *err);

#endif
