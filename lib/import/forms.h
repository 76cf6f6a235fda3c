/* The three forms of table. On failure, lines->number is the line at fault. */
#ifndef IMPORT_FORMS_H
#define IMPORT_FORMS_H

#include "import/builder.h"
#include "import/lines.h"

bool table_is_market(const struct table_lines *lines);
bool table_read_market(struct table_builder *out, struct table_lines *lines, struct error *err);

/* MATLAB's, NumPy's and JSON's. */
bool table_is_bracketed(const struct table_lines *lines);
bool table_read_brackets(struct table_builder *out, struct table_lines *lines, struct error *err);

/* The bracket that opens a matrix on this line, or NULL. */
const char *table_opening_bracket(const char *line);

/* A row to a line, with its cells separated. */
bool table_read_plain(struct table_builder *out, struct table_lines *lines,
                      struct table_hints hints, struct error *err);

#endif
