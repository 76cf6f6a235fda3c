/* The comments in which a computed block names the blocks that it came from:
 *
 *     # made-by: vs-care
 *     # sources: A=5f0c19e2b7a1 B=0d4e77a09c33 Q=9b1f02c6e845 R=c2a8d3f4016b S=none
 *
 * A tool needs no code for this. Its sources are what the stream saw it look up. */
#ifndef IO_PROVENANCE_SOURCES_H
#define IO_PROVENANCE_SOURCES_H

#include "base/bounds.h"
#include "io/stream/stream.h"

#include <stdint.h>

enum { LONGEST_MAKER = 80 }; /* characters of "made-by" that a warning quotes */

struct source {
    char name[MAX_NAME + 1];
    uint64_t fingerprint; /* 0 if there was no such block */
};

/* Adds the comments to each fresh block. `maker` is the command to name for a rerun. */
void sources_record(struct stream *stream, const char *maker);

/* Appends "NAME=FINGERPRINT" for the block of this name, or "NAME=none", to a list. */
void sources_append(struct text *list, const struct stream *stream, const char *name);

/* Takes the next item of a list, which may be NULL, and moves past it. It returns false at the end,
 * or at anything malformed, which is taken for somebody's remark. */
bool sources_next(struct source *source, const char **list);

/* Whether the block was computed by a tool, and says from what. */
bool sources_are_known(const struct block *block);

#endif
