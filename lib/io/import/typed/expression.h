/* A matrix as people type it: an expression, in Octave's notation or in that of Python, Julia or
 * Mathematica. */
#ifndef IO_IMPORT_TYPED_EXPRESSION_H
#define IO_IMPORT_TYPED_EXPRESSION_H

#include "arith/number/decimals.h"
#include "io/import/text/input.h"

/* Whether such a matrix begins on this line. */
bool typed_opens(const char *line);

/* Whether the text is an expression of numbers alone, such as 1+2i or pi/2. */
bool typed_is_scalar(const char *text);

/* Whether a matrix follows any titles at the start of the input, or the input is a single scalar
 * that is not a plain number. */
bool typed_detect(const struct input *input);

/* Reads the whole input, as builder_finish would. On failure, input->number is the line at fault.
 */
bool typed_read(struct decimals *d, struct input *input, long digits, struct error *err);

#endif
