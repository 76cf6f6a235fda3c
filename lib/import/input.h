/* Supplies the lines of a table, without its comments, blank lines and rows of empty cells. The
 * first lines are read ahead as a sample, from which the form of the table is judged. */
#ifndef IMPORT_INPUT_H
#define IMPORT_INPUT_H

#include "import/decoder.h"

#define MARKET_BANNER "%%MatrixMarket"

/* This is enough to reach well past any titles and headers into the numbers. */
enum { SAMPLE_LINES = 200 };

struct sample_line {
    char *text;
    size_t number;
};

struct input {
    const char *source;
    const char *line; /* the present one; NULL after the last */
    size_t number;    /* of the line that a message is about */
    struct sample_line sample[SAMPLE_LINES];
    size_t sampled, served; /* the lines in the sample, and how many have been supplied */
    struct decoder decoder;
    struct text buffer;
    size_t decoded, first_line; /* the lines read from the file, and the first that counts */
    size_t octave_types;        /* "# type:" comments seen */
};

/* Reads the sample, leaving out the lines before `first_line`. Clear it even if this fails. */
bool input_init(struct input *input, FILE *file, const char *source, size_t first_line,
                struct error *err);
void input_clear(struct input *input);

/* Moves to the next line, starting with those of the sample. */
bool input_next(struct input *input, struct error *err);

/* Passes over the next line of the sample, with a note that calls it `what`. */
void input_skip(struct input *input, const char *what);

#endif
