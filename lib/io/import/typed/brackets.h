/* Matrices in brackets: MATLAB's and Julia's [1, 2; 3, 4], the nested rows of NumPy, Python and
 * JSON, and Mathematica's braces. */
#ifndef IO_IMPORT_TYPED_BRACKETS_H
#define IO_IMPORT_TYPED_BRACKETS_H

#include "io/import/text/builder.h"
#include "io/import/text/input.h"

/* A place in the present line of the input. */
struct cursor {
    struct input *input;
    const char *c, *end;
};

/* Moves to the start of the next line, and fails if there is none. */
bool cursor_next_line(struct cursor *at, struct error *err);

/* Whether `c` is a bracket or a brace that opens a matrix, and not a header such as "[m] [s]". */
bool brackets_open(const char *c);

/* What stands before the brackets tells what a line end inside them means. */
enum bracket_place { BRACKETS_ALONE, BRACKETS_IN_STATEMENT, BRACKETS_IN_PYTHON };

/* Reads from the opening bracket at the cursor, and leaves the cursor after the closing one. */
bool brackets_read(struct builder *out, struct cursor *at, enum bracket_place place,
                   struct error *err);

#endif
