/* Matrix Market files, which have a banner, a line of sizes, and then one entry on each line. */
#ifndef IO_IMPORT_TABLES_MARKET_H
#define IO_IMPORT_TABLES_MARKET_H

#include "io/import/text/builder.h"
#include "io/import/text/input.h"

/* Whether the input begins with the banner. */
bool market_detect(const struct input *input);

/* Reads the whole input. On failure, input->number is the line at fault. */
bool market_read(struct builder *out, struct input *input, struct error *err);

#endif
