/* Whether the first column of a plain table numbers or names its rows, as R and pandas add one. */
#ifndef IO_IMPORT_TABLES_INDEX_H
#define IO_IMPORT_TABLES_INDEX_H

#include "io/import/text/cells.h"

/* The rows of the sample, and the columns that are empty in all of them. */
struct rows {
    const struct row *row;
    size_t count, margin;
    enum separator separator;
};

enum index_evidence {
    INDEX_NONE,
    INDEX_POSSIBLE, /* the column is kept, with a note */
    INDEX_IN_DOUBT, /* the table is refused */
    INDEX_CERTAIN,
};

/* What row `header` shows about the first column of the rows from `first` on. */
enum index_evidence index_under(struct rows rows, size_t header, size_t first);

/* Whether the first column looks like an index although no header shows it to be one. `name` is the
 * cell above it, or NULL. */
bool index_suspected(struct rows rows, size_t first, const struct cell *name);

/* Whether the cells from `first` on are 0, 1, 2 …, as pandas names columns that have no names. */
bool row_counts_up(const struct row *row, size_t first);

#endif
