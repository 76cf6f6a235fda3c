/* Tells the lines that may be skipped above a matrix from those that may hold data. */
#ifndef IO_IMPORT_TEXT_HEADINGS_H
#define IO_IMPORT_TEXT_HEADINGS_H

#include "io/import/text/cells.h"

bool line_begins_with_word(const char *line);

/* Whether the row reads as the start of a sentence, such as "State matrix", and not as names. */
bool row_is_prose(const struct row *row);

/* Whether a line, which `row` holds split, is a title or a header above rows of `width` cells. It
 * is not if it could be one of those rows with a slip or a label in it, or if it gives a factor. */
bool row_is_heading(const struct row *row, const char *line, enum separator separator,
                    size_t width);

/* The same for a line above a matrix whose width is not known yet. */
bool line_is_title(const char *line);

enum { MOST_NAMED_COLUMNS = 8 };

/* If the line has one cell for each of the `names`, sets place[j] to the position in `names` of the
 * name of column j. In a line that is `surely` a header, one of the names may be missing. */
bool line_names_columns(size_t place[MOST_NAMED_COLUMNS], const char *line,
                        const char *const *names, bool surely);

#endif
