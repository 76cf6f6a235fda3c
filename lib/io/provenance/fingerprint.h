/* A short hash of the values in a block. */
#ifndef IO_PROVENANCE_FINGERPRINT_H
#define IO_PROVENANCE_FINGERPRINT_H

#include "io/stream/stream.h"

#include <stdint.h>

/* In hexadecimal digits. A change goes unnoticed about once in 10^14 times. */
enum { FINGERPRINT_LENGTH = 12 };

/* Blocks of the same shape and values have the same fingerprint, whether they are dense or sparse
 * and however their numbers are written. Comments do not count. It guards against accidents, not
 * against forgery, and it is never 0. `block` belongs to `stream`, which remembers the result. */
uint64_t fingerprint_of(const struct stream *stream, const struct block *block);

#endif
