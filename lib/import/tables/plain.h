/* Plain tables, which have one row on each line: CSV and its relatives. */
#ifndef IMPORT_PLAIN_H
#define IMPORT_PLAIN_H

#include "import/text/builder.h"
#include "import/text/input.h"

/* Reads the whole input. On failure, input->number is the line at fault. */
bool plain_read(struct builder *out, struct input *input, struct import_hints hints,
                struct error *err);

#endif
