/* Collects the numbers of a table, within the limits. */
#ifndef IMPORT_BUILDER_H
#define IMPORT_BUILDER_H

#include "import/cells.h"

enum { MAX_TABLE_CELLS = 100000000 };

/* All zeros is an empty one. */
struct table_builder {
    struct decimals matrix; /* its entries get their words at the end */
    struct text words;      /* one for each entry, in order, each with its NUL */
    size_t cells;
    size_t filled; /* cells in the open row */
    bool transposed;
};

void table_builder_clear(struct table_builder *builder);

/* Sets entry (i, j), or its negative. The caller sets the shape. */
bool table_builder_put(struct table_builder *builder, size_t i, size_t j, struct cell cell,
                       struct notation notation, bool negate, struct error *err);

/* Or row by row, where the first row sets the width. Ending an empty row does nothing. */
bool table_builder_add(struct table_builder *builder, struct cell cell, struct notation notation,
                       struct error *err);
bool table_builder_end_row(struct table_builder *builder, struct error *err);

/* Moves the matrix into `d`. */
bool table_builder_finish(struct decimals *d, struct table_builder *builder, struct error *err);

#endif
