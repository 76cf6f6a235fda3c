/* The comments in which a computed block tells the next tool how accurate it is, beyond its
 * "digits": see vs-stream(5). A comment that is malformed or does not fit its block is somebody's
 * remark, and is ignored, which only ever widens the radii. */
#ifndef IO_STREAM_ACCURACY_H
#define IO_STREAM_ACCURACY_H

#include "arith/ball/claim.h"
#include "arith/ball/load.h"
#include "io/stream/stream.h"

/* The values of the comment "zeros". Without it, a written 0 is exact. */
#define ZEROS_ROUNDED "rounded"
#define ZEROS_ROUNDED_WHERE_LISTED "rounded where listed"

/* The value of the comment "accuracy". */
#define ACCURACY_ESTIMATED "estimated"

/* Whether the block's digits are an estimate, and not proved. */
bool block_is_estimated(const struct block *block);

/* Whether a 0 that the block's text holds is rounded like any other entry. */
bool block_has_rounded_zeros(const struct block *block);

/* Adds to `d`, which holds the words of `block`, what those comments say. */
bool accuracy_read(struct decimals *d, const struct block *block, struct error *err);

#endif
