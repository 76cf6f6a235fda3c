/* Supplies the lines of a table, without its comments, blank lines and rows of empty cells. The
 * first lines are read ahead as a sample, from which the form of the table is judged. */
#ifndef IO_IMPORT_TEXT_INPUT_H
#define IO_IMPORT_TEXT_INPUT_H

#include "io/import/text/decoder.h"
#include "io/import/text/headings.h"
#include "io/stream/header.h"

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
    size_t open_comments;       /* the depth of block comments around this line */
    const char *comment_end;    /* what closes them */

    /* The names of columns that the caller expects, or NULL. If a line above the numbers has
     * `named` them, column j is columns[place[j]]. */
    const char *const *columns;
    size_t place[MOST_NAMED_COLUMNS];
    bool named;
};

/* Reads the first bytes, which are then in the decoder's buffer. */
void input_init(struct input *input, FILE *file, const char *source, struct import_hints hints);
void input_clear(struct input *input);

/* Reads the sample. It fails if there is no line in it. */
bool input_read_sample(struct input *input, struct error *err);

/* Moves to the next line, starting with those of the sample. */
bool input_next(struct input *input, struct error *err);

enum heading { HEADING_TITLE, HEADING_HEADER };

/* Reports that the present line is passed over. */
void input_note_skipped(struct input *input, enum heading heading);

/* Passes over the next line of the sample, with that report. */
void input_skip(struct input *input, enum heading heading);

/* The text of the line that input->number stands for, or "". */
const char *input_line_at_fault(const struct input *input);

/* Returns what follows the first word of a Matrix Market banner, or NULL if the line is none. The
 * word should be %%MatrixMarket, but printf and hand edits often lose a sign. */
const char *line_after_market_banner(const char *line);

#endif
