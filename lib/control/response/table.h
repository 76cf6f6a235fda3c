/* What the tables of vs-response share: each is computed at a precision that rises until our own
 * rounding does not matter, and is written with the digits that the input supports. */
#ifndef CONTROL_RESPONSE_TABLE_H
#define CONTROL_RESPONSE_TABLE_H

#include "control/system/loop.h"

struct table;

/* Initialises a row of values for each key, from the matrices of loop_load and at their precision.
 * Whatever is found by iteration must have `bits` bits right. It fails on overflow, or for lack of
 * memory. */
typedef bool table_function(struct ballmat *values, const struct ballmat *matrices,
                            const struct table *table, mpfr_prec_t bits, struct error *err);

struct table {
    const char *name, *labels;
    const struct mat *keys; /* a column of times or frequencies */
    size_t cols;            /* of the values */
    table_function *compute;
    const void *context;

    /* Whether a row can be all zeros through cancellation. If not, a row that is not resolved is
     * never written. */
    bool may_vanish;

    /* Whether a row can be infinite. Such a row is left out, with a note. */
    bool may_be_infinite;

    /* Adds a further block from the rows that were written. It may be NULL. */
    bool (*derive)(struct stream *stream, const struct mat *keys, const struct ballmat *values,
                   const struct digits_goal *goal, struct error *err);
};

/* Computes the table and adds it to the stream. */
bool table_put(struct stream *stream, const struct table *table, const struct loop *loop,
               const struct digits_goal *goal, struct error *err);

/* Fails because a value is out of range. */
bool table_overflow(const struct table *table, struct error *err);

/* The row that the rounding of the input leaves least accurate. It is values->rows if that row has
 * the digits wanted, or has lost no more than `loss_bits` of those of the input. */
size_t table_loosest_row(const struct ballmat *values, const struct digits_goal *goal,
                         double loss_bits);

/* The digits to aim at. `asked` is the user's --digits, or 0. */
struct digits_goal table_goal(struct input_digits input, long asked);

/* A table with every entry stored, and zero for now. Threads may fill different rows. */
void table_init_values(struct ballmat *values, size_t rows, size_t cols, mpfr_prec_t prec);

/* Sets one of its entries to entry k of `from`. */
void table_copy_entry(struct ballmat *table, size_t row, size_t col, const struct ballmat *from,
                      size_t k);

#endif
