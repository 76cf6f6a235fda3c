/* Prints blocks for people to read. */
#ifndef IO_STREAM_DISPLAY_H
#define IO_STREAM_DISPLAY_H

#include "arith/number/decimals.h"
#include "io/stream/span.h"
#include "io/stream/stream.h"

#include <limits.h>

/* In place of a number of digits, this shows each number as the stream has it. */
#define ALL_DIGITS LONG_MAX

/* This shows USUAL_DIGITS, or fewer if the block claims fewer. */
enum { CLAIMED_DIGITS = 0, USUAL_DIGITS = 6 };

struct display {
    long digits;
    bool csv;
    struct range rows, cols;
    size_t most_rows; /* if not 0, a longer table shows only its head and tail */
};

/* Whether the block is a scalar or a string. */
bool display_is_one_value(const struct block *block);

/* Sets `cell` to entry (i, j) of the block, whose words are `entries`, rounded to `digits`. A
 * complex one is written as 1.5-2i. */
void display_entry(struct text *cell, const struct decimals *entries, const struct block *block,
                   size_t i, size_t j, long digits);

/* Prints text from a stream so that neither a terminal nor, as CSV, a spreadsheet acts on it. */
void display_text(FILE *out, const char *text, size_t length, bool csv);

/* Prints one line with the name and either the shape or, for a scalar or a string, the value,
 * and then the remark. */
void display_line(FILE *out, const struct block *block, long digits, const char *remark);

/* Prints the entries, under their labels if the block has any. */
bool display_table(FILE *out, const struct block *block, const struct display *how,
                   struct error *err);

#endif
