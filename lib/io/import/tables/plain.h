/* Plain tables, which have one row on each line: CSV and its relatives. */
#ifndef IO_IMPORT_TABLES_PLAIN_H
#define IO_IMPORT_TABLES_PLAIN_H

#include "io/import/text/builder.h"
#include "io/import/text/input.h"

/* Reads the whole input. On failure, input->number is the line at fault. */
bool plain_read(struct builder *out, struct input *input, struct import_hints hints,
                struct error *err);

#endif
