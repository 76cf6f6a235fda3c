/* Collects the numbers of a table, within the limits. */
#ifndef IMPORT_BUILDER_H
#define IMPORT_BUILDER_H

#include "import/cells.h"
#include "number/decimals.h"

/* The limit on the numbers in a table, zeros included, which stops an endless input. */
enum { MAX_TABLE_CELLS = 100000000 };

/* A builder that is initialised with {0} is empty and ready for use. */
struct builder {
    struct decimals matrix; /* builder_finish points its entries at their words */
    struct text words;      /* the text of each entry in turn, ended by a NUL */
    size_t cells;           /* the numbers seen so far, zeros included */
    size_t filled;          /* the cells so far in the present row */
    bool transposed;
};

void builder_clear(struct builder *builder);

/* Sets entry (i, j) to the number in the cell, or to its negative. A caller that places entries in
 * this way must also set the shape of the matrix. */
bool builder_put(struct builder *builder, size_t i, size_t j, struct cell cell,
                 struct notation notation, bool negate, struct error *err);

/* These two fill the matrix row by row instead, and the first row sets its width. Ending an empty
 * row does nothing. */
bool builder_add(struct builder *builder, struct cell cell, struct notation notation,
                 struct error *err);
bool builder_end_row(struct builder *builder, struct error *err);

/* Moves the matrix into `d`. */
bool builder_finish(struct decimals *d, struct builder *builder, struct error *err);

#endif
