/* How the numbers of a plain table are written, and whether there is more than one answer. */
#ifndef IO_IMPORT_TABLES_NOTATION_H
#define IO_IMPORT_TABLES_NOTATION_H

#include "io/import/tables/layout.h"

/* Fails if the table could be read two ways; `line` then receives where. */
bool notation_find(struct notation *notation, size_t *line, const struct layout *layout,
                   struct import_hints hints, struct error *err);

#endif
