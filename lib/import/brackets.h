/* Matrices in brackets: MATLAB's [1, 2; 3, 4], and the nested rows of NumPy, Python and JSON. */
#ifndef IMPORT_BRACKETS_H
#define IMPORT_BRACKETS_H

#include "import/builder.h"
#include "import/input.h"

/* Returns the bracket that opens a matrix on this line, or NULL if there is none. */
const char *brackets_opening(const char *line);

/* Whether a matrix in brackets follows any titles at the start of the input. */
bool brackets_detect(const struct input *input);

/* Reads the whole input. On failure, input->number is the line at fault. */
bool brackets_read(struct builder *out, struct input *input, struct error *err);

#endif
