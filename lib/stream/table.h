/* Reads a matrix as people save it, exactly. vs-pack(1) lists the forms. */
#ifndef STREAM_TABLE_H
#define STREAM_TABLE_H

#include "linalg/decimals.h"

/* `path` may be "-" for standard input. The matrix owns its words. What is skipped (a title, a
 * header, an index) goes to report_note. */
bool table_read_file(struct decimals *d, const char *path, struct error *err);

/* The same from memory. `source` names it in messages. */
bool table_read_bytes(struct decimals *d, const char *bytes, size_t length, const char *source,
                      struct error *err);

#endif
