/* Reads a matrix as people save it, exactly. vs-pack(1) lists the forms. */
#ifndef IMPORT_TABLE_H
#define IMPORT_TABLE_H

#include "base/error.h"
#include "import/hints.h"
#include "number/decimals.h"

/* Reads a table from a file, or from standard input if `path` is "-". The matrix owns its words.
 * Whatever is skipped, such as a title, a header or an index, is reported as a note. */
bool table_load(struct decimals *d, const char *path, struct import_hints hints, struct error *err);

/* Reads a table from memory in the same way. `source` names it in messages. */
bool table_parse(struct decimals *d, const char *bytes, size_t length, const char *source,
                 struct import_hints hints, struct error *err);

/* Whether an argument spells out a number or a matrix in brackets, rather than naming a file. */
bool table_is_literal(const char *argument);

#endif
