/* Reads a matrix as people save or type it, exactly. vs-pack(1) lists the forms. */
#ifndef IO_IMPORT_TABLE_H
#define IO_IMPORT_TABLE_H

#include "arith/number/decimals.h"
#include "io/import/text/hints.h"
#include "io/stream/stream.h"

/* Reads a matrix from a file in any form, from FILE:VARIABLE, or from standard input if `path` is
 * "-". The matrix owns its words. Whatever is skipped, such as a title, a header or an index, is
 * reported as a note. */
bool table_load(struct decimals *d, const char *path, struct import_hints hints, struct error *err);

/* Reads text or a .npy file from memory in the same way. `source` names it in messages. */
bool table_parse(struct decimals *d, const char *bytes, size_t length, const char *source,
                 struct import_hints hints, struct error *err);

/* Adds every matrix in a file of named variables, such as a MAT file, to the stream. */
bool table_load_all(struct stream *stream, const char *path, long digits, struct error *err);

/* Whether an argument spells out a number or a matrix, rather than naming a file. */
bool table_is_literal(const char *argument);

#endif
