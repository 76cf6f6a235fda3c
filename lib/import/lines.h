/* The lines of a table that say something: no comments, blank lines or rows of empty cells. The
 * first few are read ahead, to tell the table's form from. */
#ifndef IMPORT_LINES_H
#define IMPORT_LINES_H

#include "import/decode.h"

#define MARKET_BANNER "%%MatrixMarket"

enum { SAMPLE_LINES = 200 };

struct sample_line {
    char *text;
    size_t number;
};

struct table_lines {
    const char *source;
    const char *line; /* the present one; NULL after the last */
    size_t number;    /* of the line that a message is about */
    struct sample_line sample[SAMPLE_LINES];
    size_t sampled, served;
    struct decoder decoder;
    struct text buffer;
    size_t decoded, first_line;
    size_t octave_types; /* "# type:" comments seen */
};

/* Reads the sample, leaving out the lines before `first_line`. Clear it even if this fails. */
bool table_lines_init(struct table_lines *lines, FILE *file, const char *source, size_t first_line,
                      struct error *err);
void table_lines_clear(struct table_lines *lines);

/* Moves to the next line, starting with those of the sample. */
bool table_lines_next(struct table_lines *lines, struct error *err);

/* Passes over the next line of the sample, with a note that calls it `what`. */
void table_lines_skip(struct table_lines *lines, const char *what);

#endif
