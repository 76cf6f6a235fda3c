/* A matrix as people type it: in brackets, or as eye, zeros, ones or diag, times a scalar. */
#ifndef IO_IMPORT_TYPED_EXPRESSION_H
#define IO_IMPORT_TYPED_EXPRESSION_H

#include "io/import/text/builder.h"
#include "io/import/text/input.h"

/* Whether such a matrix begins on this line. */
bool expression_opens(const char *line);

/* Whether one follows any titles at the start of the input, or the input is a single scalar that is
 * not a plain number. */
bool expression_detect(const struct input *input);

/* Reads the whole input. On failure, input->number is the line at fault. */
bool expression_read(struct builder *out, struct input *input, struct error *err);

#endif
