/* Warns of blocks that the user probably meant a tool to use, but that it did not use. */
#ifndef IO_PROVENANCE_UNUSED_H
#define IO_PROVENANCE_UNUSED_H

#include "io/stream/stream.h"

/* Judges the blocks by the stream's record of lookups, and calls report_ignored for each finding.
 * `complete` is false if the tool failed before it had read all that it would have. */
void unused_report(const struct stream *stream, bool complete);

/* Reports a block that the user packed under the name of one of the tool's options. */
void unused_report_option(const struct stream *stream, const char *tool, const char *option);

/* For vs-model: notes on each matrix the settings that it was built with, so that a setting that is
 * replaced later can be told. */
void unused_record_settings(struct stream *stream);

/* Whether that note vouches for the matrix: neither it nor one of its settings has changed. */
bool unused_is_as_built(const struct stream *stream, const struct block *matrix);

#endif
