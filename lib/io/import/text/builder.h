/* Collects the numbers of a table, within the limits. */
#ifndef IO_IMPORT_TEXT_BUILDER_H
#define IO_IMPORT_TEXT_BUILDER_H

#include "arith/number/decimals.h"
#include "io/import/text/cells.h"
#include "io/import/text/formula.h"

/* What to say when an expression is more than the readers evaluate. */
#define ONLY_SIMPLE_EXPRESSIONS                                                                    \
    "vs-pack reads one matrix, eye, zeros, ones or diag, times a number; for more, run it in "     \
    "Octave and use save -text"

struct builder {
    struct decimals matrix; /* builder_finish points its entries at their words */
    struct text words;      /* the text of each entry in turn, ended by a NUL */
    size_t cells;           /* the numbers seen so far, zeros included */
    size_t filled;          /* the cells so far in the present row */
    bool transposed;
    struct scalar factor;  /* of every entry */
    bool needs_arithmetic; /* there is a factor, or a word is a formula */
};

void builder_init(struct builder *builder);
void builder_clear(struct builder *builder);

/* Multiplies or divides the whole matrix by a formula, at any time before it is finished. */
bool builder_scale(struct builder *builder, const char *formula, const char *end, bool divide,
                   struct error *err);

/* Sets entry (i, j) to the number in the cell, or to its negative. A caller that places entries in
 * this way must also set the shape of the matrix. */
bool builder_put(struct builder *builder, size_t i, size_t j, struct cell cell,
                 struct notation notation, bool negate, struct error *err);

/* These two fill the matrix row by row instead, and the first row sets its width. Ending an empty
 * row does nothing. */
bool builder_add(struct builder *builder, struct cell cell, struct notation notation,
                 struct error *err);
bool builder_end_row(struct builder *builder, struct error *err);

/* Moves the matrix into `d`, as right to `digits`. If that is 0, it is exact unless an entry has no
 * finite decimal. */
bool builder_finish(struct decimals *d, struct builder *builder, long digits, struct error *err);

#endif
