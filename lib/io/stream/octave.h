/* Reads one value in Octave's text format, of any type that `save -text` writes. */
#ifndef IO_STREAM_OCTAVE_H
#define IO_STREAM_OCTAVE_H

#include "io/stream/lines.h"
#include "io/stream/stream.h"

/* Reads from the "# type:" line to the end of the value, and checks it without converting a number.
 * It appends the lines to the block's text, and sets the block's type, form and shape.
 *
 * A program ends every line that it writes, while a person may leave the last one open. So with
 * `machine_made`, a line without a line end means that the input was truncated. */
bool octave_read_value(struct block *block, struct lines *lines, bool machine_made,
                       struct error *err);

bool octave_type_is_object(const char *type);

#endif
