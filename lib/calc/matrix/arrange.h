/* Operations that only move entries. */
#ifndef CALC_MATRIX_ARRANGE_H
#define CALC_MATRIX_ARRANGE_H

#include "arith/ball/partition.h"
#include "calc/matrix/entrywise.h"

unary_function value_transposed, value_adjoint;

enum joining { JOIN_BESIDE, JOIN_ABOVE, JOIN_DIAGONALLY };
const struct value *value_join(struct calculation *c, enum joining how,
                               const struct value *const *parts, size_t count);

/* Here the indices of a selection may come in any order, and may repeat. */
const struct value *value_select(struct calculation *c, const struct value *v,
                                 struct selection rows, struct selection cols);

/* The entries with these numbers, counted down the columns, as a matrix with so many rows. */
const struct value *value_pick(struct calculation *c, const struct value *v,
                               struct selection entries, size_t rows, size_t cols);

/* A diagonal as a column, and the matrix with a vector on that diagonal. The main one is 0. */
const struct value *value_diagonal(struct calculation *c, const struct value *v, long offset);
const struct value *value_on_diagonal(struct calculation *c, const struct value *v, long offset);

/* The decoupled blocks of a matrix. With `square`, the indices are its states. Otherwise the rows
 * come first and the columns after them. */
void value_partition(struct partition *parts, const struct value *v, bool square);

/* The strongly connected blocks of a square matrix. */
void value_cycles(struct partition *parts, const struct value *a);

/* Block k, which may have no rows or no columns. It keeps the denominator of the whole. */
const struct value *value_block(struct calculation *c, const struct value *v,
                                const struct partition *parts, size_t k);

/* For a matrix whose row k belongs to the index members[k]: the rows in their own order. */
const struct value *value_unsorted(struct calculation *c, const struct value *v,
                                   const size_t *members);

/* The matrix that has f of each decoupled block of a square one in its place. */
const struct value *value_by_blocks(struct calculation *c, unary_function *f,
                                    const struct value *v);

#endif
