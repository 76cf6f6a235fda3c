/* The input of the tools that show blocks and compute nothing from them. */
#ifndef UI_CLI_VIEW_H
#define UI_CLI_VIEW_H

#include "io/stream/span.h"
#include "io/stream/stream.h"
#include "ui/cli/options.h"

/* Reads several files as one stream. If more than one of them has a block that is in `shown`, or
 * any block if `shown` is empty, a note says that the last one wins. */
void view_read(struct stream *stream, struct word_list files, struct word_list shown);

/* Under --each, every file is a run, and so is standard input if no file is named. */
size_t view_count_runs(struct word_list files);

/* Reads one of them, and returns its name. */
const char *view_read_run(struct stream *stream, struct word_list files, size_t run);

/* Parses the value of an option, which may be NULL, or exits. */
struct range view_range(const char *option, const char *text);

#endif
