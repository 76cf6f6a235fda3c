/* Finds the blocks whose sources have changed since they were computed, directly or further up. */
#ifndef IO_PROVENANCE_STALE_H
#define IO_PROVENANCE_STALE_H

#include "io/stream/stream.h"

/* Remembers the verdicts on the blocks of one stream, which must not change meanwhile. */
struct audit {
    const struct stream *stream;
    struct verdict *verdicts;
};

void audit_init(struct audit *audit, const struct stream *stream);
void audit_clear(struct audit *audit);

/* A block that names no sources is never stale, and neither is one whose source is merely missing
 * from the stream. */
bool audit_is_stale(struct audit *audit, const struct block *block);

/* For a stale block, appends a sentence such as "K is stale: R has changed since P was computed;
 * rerun vs-care, then vs-gain". */
void audit_explain(struct text *out, struct audit *audit, const struct block *block);

/* The largest of the blocks that were made together with a stale one, from the same sources. It is
 * the one that the user knows: X, say, and not the number of steps. */
const struct block *stale_principal(const struct stream *stream, const struct block *block);

/* Appends the command that made a stale block. */
void stale_append_maker(struct text *out, const struct block *block);

#endif
