#ifndef IO_IMPORT_TYPED_STATEMENT_H
#define IO_IMPORT_TYPED_STATEMENT_H

#include "arith/number/decimals.h"
#include "io/import/text/input.h"

/* Reads the rest of the input as one statement, and evaluates it. */
bool statement_read(struct decimals *d, struct input *input, long digits, struct error *err);

#endif
