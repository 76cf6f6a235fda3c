/* Restores the order of a stream's blocks after stream_append. */
#ifndef IO_STREAM_ORDER_H
#define IO_STREAM_ORDER_H

#include "io/stream/stream.h"

/* Keeps the last block of each name, and puts each before those whose names extend its own, as
 * stream_adopt does. It takes a time of order n log n for n blocks. */
void stream_settle(struct stream *stream);

#endif
