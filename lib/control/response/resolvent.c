/* Each decoupled block is factorised once, and solved for just the columns that reach it. */
#include "control/response/resolvent.h"

#include "arith/ball/algebra.h"
#include "arith/ball/partition.h"
#include "arith/dense/lu.h"
#include "base/memory.h"

#include <stdlib.h>

/* The rows of a matrix that belong to one block, without the columns that are empty in them. */
struct slice {
    struct mat values;
    size_t *columns;
};

/* `place` has a zero for each column of `from`, and has again afterwards. */
static void slice_init(struct slice *slice, const struct ballmat *from, size_t *place,
                       const struct partition *parts, size_t part, mpfr_prec_t prec) {
    const size_t *member = partition_members(parts, part), order = partition_order(parts, part);
    size_t count = 0;
    for (size_t i = 0; i < order; i++)
        for (size_t k = from->start[member[i]]; k < from->start[member[i] + 1]; k++)
            place[from->col[k]] = 1;
    for (size_t j = 0; j < from->cols; j++)
        place[j] = place[j] ? ++count : 0;
    mat_init(&slice->values, order, count, prec);
    slice->columns = memory_alloc(count, sizeof *slice->columns);
    for (size_t i = 0; i < order; i++)
        for (size_t k = from->start[member[i]]; k < from->start[member[i] + 1]; k++) {
            const size_t j = place[from->col[k]] - 1;
            slice->columns[j] = from->col[k];
            mat_set_mpfr(&slice->values, i, j, ballmat_value(from, k));
        }
    for (size_t j = 0; j < count; j++)
        place[slice->columns[j]] = 0;
}

/* Joins the slices into a matrix with `cols` columns, and frees them. */
static void init_from_slices(struct ballmat *x, struct slice *slices, const struct partition *parts,
                             size_t cols, mpfr_prec_t prec) {
    size_t count = 0;
    for (size_t k = 0; k < parts->count; k++)
        count += slices[k].values.rows * slices[k].values.cols;
    ballmat_init(x, parts->size, cols, count, prec);
    for (size_t i = 0; i < parts->size; i++) {
        const struct slice *slice = &slices[parts->part_of[i]];
        for (size_t j = 0; j < slice->values.cols; j++)
            if (!mpfr_zero_p(mat_at(&slice->values, parts->local[i], j)))
                ballmat_push_value(x, i, slice->columns[j],
                                   mat_at(&slice->values, parts->local[i], j), ZERO_RADIUS);
    }
    ballmat_finish(x);
    for (size_t k = 0; k < parts->count; k++) {
        mat_clear(&slices[k].values);
        free(slices[k].columns);
    }
    free(slices);
}

static bool factorise_part(struct lu *lu, const struct ballmat *m, const struct partition *parts,
                           size_t part) {
    struct ballmat block;
    struct mat dense;
    ballmat_init_part(&block, m, parts, part);
    mat_init_midpoints(&dense, &block, m->values.prec);
    ballmat_clear(&block);
    return lu_init(lu, &dense);
}

bool resolvent_init_solutions(struct ballmat *x, struct ballmat *y, const struct ballmat *m,
                              const struct ballmat *b, const struct ballmat *c) {
    const mpfr_prec_t prec = m->values.prec;
    struct partition parts;
    struct ballmat c_transpose;
    partition_init(&parts, m->rows);
    partition_join_entries(&parts, m);
    partition_finish(&parts);
    ballmat_init_transpose(&c_transpose, c);
    struct slice *right = memory_alloc(parts.count, sizeof *right);
    struct slice *left = memory_alloc(parts.count, sizeof *left);
    size_t *place = memory_alloc(b->cols + c->rows, sizeof *place);
    bool regular = true;
    for (size_t k = 0; regular && k < parts.count; k++) {
        struct lu lu;
        regular = factorise_part(&lu, m, &parts, k);
        if (regular) {
            slice_init(&right[k], b, place, &parts, k, prec);
            slice_init(&left[k], &c_transpose, place, &parts, k, prec);
            lu_solve(&right[k].values, &lu);
            lu_solve_transposed(&left[k].values, &lu);
        }
        lu_clear(&lu);
    }
    init_from_slices(x, right, &parts, b->cols, prec);
    init_from_slices(y, left, &parts, c->rows, prec);
    ballmat_transpose(y);
    if (!regular)
        BALLMAT_CLEAR(x, y);
    free(place);
    ballmat_clear(&c_transpose);
    partition_clear(&parts);
    return regular;
}
