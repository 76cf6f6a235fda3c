/* The lists that vs-show prints about a whole stream. */
#ifndef UI_SHOW_LISTING_H
#define UI_SHOW_LISTING_H

#include "io/stream/stream.h"

/* A line for each block, with a mark if it is stale. */
void listing_blocks(FILE *out, const struct stream *stream, long digits);

/* The commands that made the stream, one to a line. */
void listing_history(FILE *out, const struct stream *stream);

/* The recorded options under the name of each tool. A stream that records none has its scalars and
 * strings listed instead. */
void listing_settings(FILE *out, const struct stream *stream, long digits);

#endif
