/* Collects the numbers of a table, within the limits. */
#ifndef IO_IMPORT_TEXT_BUILDER_H
#define IO_IMPORT_TEXT_BUILDER_H

#include "calc/decimal.h"
#include "io/import/text/cells.h"

/* What to say of a text that is more than one expression. */
#define ONLY_ONE_EXPRESSION                                                                        \
    "vs-pack reads one expression without variables; for more, use vs-calc, or run it in Octave "  \
    "and use save -text"

/* A builder that is initialised with {0} is empty. */
struct builder {
    struct decimals matrix; /* builder_finish points its entries at their words */

    /* The text of each entry in turn, ended by a NUL, for the real and the imaginary parts. A
     * formula stands among the first. */
    struct text words[2];
    struct text factor; /* of every entry, as a formula, or empty */
    size_t cells;       /* the numbers seen so far, zeros included */
    size_t filled;      /* the cells so far in the present row */
    bool has_formula;
    bool has_vanishing; /* a formula cannot be told from zero */
    long marked_digits; /* the fewest that one of Mathematica's marks gave, or 0 */
};

void builder_clear(struct builder *builder);

enum { KEEP_SIGNS = 0, NEGATE_REAL = 1, NEGATE_IMAGINARY = 2 };

/* Sets entry (i, j) to the number in the cell, with the parts in `negate` negated. A caller that
 * places entries in this way must also set the shape of the matrix. */
bool builder_put(struct builder *builder, size_t i, size_t j, struct cell cell,
                 struct notation notation, unsigned negate, struct error *err);

/* The same for a plain number that is the imaginary part of the entry. */
bool builder_put_imaginary(struct builder *builder, size_t i, size_t j, struct cell cell,
                           unsigned negate, struct error *err);

/* These two fill the matrix row by row instead, and the first row sets its width. Ending an empty
 * row does nothing. */
bool builder_add(struct builder *builder, struct cell cell, struct notation notation,
                 struct error *err);
bool builder_end_row(struct builder *builder, struct error *err);

/* Moves the matrix into `d`, with its formulas as they are. */
bool builder_take(struct decimals *d, struct builder *builder, struct error *err);

/* The same with the formulas and the factor worked out, as right to `digits`. If that is 0, it is
 * exact unless an entry has no finite decimal. */
bool builder_finish(struct decimals *d, struct builder *builder, long digits, struct error *err);

/* Evaluates a text of the expression language, and labels it in the same way. */
bool formula_evaluate(struct decimals *d, const char *text, struct scope scope, long digits,
                      struct error *err);

#endif
