/* The checks on a tool's input that every tool gets: stale blocks, blocks that are not used, and a
 * stream that is left waiting. Each finding is a warning through report_ignored. */
#ifndef UI_CLI_CHECKS_H
#define UI_CLI_CHECKS_H

#include "io/stream/stream.h"
#include "ui/cli/options.h"

/* Names the stream whose unused blocks are to be reported, and the tool that reads it. All must
 * stay in place until checks_conclude. */
void checks_watch(const struct stream *stream, const char *tool, const struct option *options);

/* For a block that the tool computes from: warns if it is stale, unless another block of the same
 * command has been found stale already. */
void checks_use(const struct stream *stream, const struct block *block);
void checks_use_all(const struct stream *stream, const char *file);

/* Warns if the block is stale, whatever has been said before. */
void checks_warn_if_stale(const struct stream *stream, const struct block *block, const char *file);

/* Says that the tool will leave standard input unread, because it was given files or because it
 * reads no stream at all. */
void checks_skip_standard_input(bool has_files);

/* Makes the checks that need the tool to have ended, once. `complete` is false if it failed before
 * it had read all its blocks. */
void checks_conclude(bool complete);

#endif
