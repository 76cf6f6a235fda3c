/* A table with a row for each of several runs, for vs-show --each. */
#ifndef UI_SHOW_OVERVIEW_H
#define UI_SHOW_OVERVIEW_H

#include "io/stream/display.h"

/* Set `how` and `runs`, and leave the rest zero. */
struct overview {
    struct display how;
    bool rows_chosen; /* otherwise a table that follows time shows its last row */
    size_t runs, count;
    struct column *columns;
};

/* Each of these fills cells of the row `run`, and adds any columns that are new. */
bool overview_add_text(struct overview *table, size_t run, const char *heading, const char *text,
                       struct error *err);
bool overview_add_block(struct overview *table, size_t run, const struct block *block,
                        struct error *err);

/* Adds the setting of this name, if the stream has one, and says whether it has. */
bool overview_add_setting(struct overview *table, bool *found, size_t run,
                          const struct stream *stream, const char *name, struct error *err);

/* Adds every scalar, string and setting. */
bool overview_add_all(struct overview *table, size_t run, const struct stream *stream,
                      struct error *err);

/* Drops the columns after the first in which all runs agree, unless that would leave none. */
void overview_keep_differences(struct overview *table);

void overview_print(FILE *out, const struct overview *table);
void overview_clear(struct overview *table);

#endif
