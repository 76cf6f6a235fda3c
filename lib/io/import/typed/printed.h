/* A matrix as MATLAB, Octave, Julia or R prints it at the prompt. */
#ifndef IO_IMPORT_TYPED_PRINTED_H
#define IO_IMPORT_TYPED_PRINTED_H

#include "io/import/text/builder.h"
#include "io/import/text/input.h"

/* Whether the input has one of the marks by which those programs' output differs from a plain
 * table. */
bool printed_detect(const struct input *input);

/* Reads the whole input. On failure, input->number is the line at fault. */
bool printed_read(struct builder *out, struct input *input, struct error *err);

#endif
