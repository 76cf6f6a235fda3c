/* Each operation lists where the entries go, and one function then builds the matrix. */
#include "calc/matrix/arrange.h"

#include "arith/ball/algebra.h"
#include "base/memory.h"
#include "calc/matrix/exact.h"

#include <stdlib.h>

struct move {
    uint32_t row, col; /* in the result */
    uint32_t i, j;
    const struct value *from;
};

struct moves {
    struct move *list;
    size_t count;
};

static void add_move(struct moves *m, size_t row, size_t col, const struct value *from, size_t i,
                     size_t j) {
    if ((m->count & (m->count - 1)) == 0) /* the room doubles at each power of two */
        m->list = memory_resize(m->list, 2 * m->count + 1, sizeof *m->list);
    m->list[m->count++] =
        (struct move){(uint32_t)row, (uint32_t)col, (uint32_t)i, (uint32_t)j, from};
}

static int compare_moves(const void *left, const void *right) {
    const struct move *a = left, *b = right;
    if (a->row != b->row)
        return a->row > b->row ? 1 : -1;
    return (a->col > b->col) - (a->col < b->col);
}

/* It frees the list. */
static const struct value *moved(struct calculation *c, size_t rows, size_t cols, struct moves m) {
    bool is_complex = false;
    for (size_t k = 0; k < m.count; k++)
        is_complex = is_complex || !value_is_real(m.list[k].from);
    if (m.count > 1)
        qsort(m.list, m.count, sizeof *m.list, compare_moves);
    struct value *result = value_new(c, rows, cols, m.count, is_complex);
    struct cball z;
    cball_init(&z, c->prec);
    for (size_t k = 0; result && k < m.count; k++) {
        value_get(&z, m.list[k].from, m.list[k].i, m.list[k].j);
        value_push(result, m.list[k].row, m.list[k].col, &z);
    }
    cball_clear(&z);
    free(m.list);
    return value_finish(result);
}

static const struct value *rearranged(struct calculation *c, ball_operation *operation,
                                      const void *detail, const struct value *v) {
    return v ? value_apply(c, operation, denominator_common, (double)value_stored(v),
                           OPERANDS(detail, v))
             : NULL;
}

const struct value *value_transposed(struct calculation *c, const struct value *a) {
    struct ballmat re, im;
    if (!a)
        return NULL;
    ballmat_init_transpose(&re, &a->re);
    ballmat_init_transpose(&im, &a->im);
    struct value *result = value_of_parts(c, &re, &im);
    mpz_set(result->denominator, a->denominator);
    return result;
}

const struct value *value_adjoint(struct calculation *c, const struct value *a) {
    return value_conj(c, value_transposed(c, a));
}

/* An empty part that would not fit is passed over, as [] is in Octave. */
static bool add_part(struct calculation *c, size_t *rows, size_t *cols, enum joining how,
                     const struct value *part) {
    size_t *along = how == JOIN_ABOVE ? rows : cols, *across = how == JOIN_ABOVE ? cols : rows;
    const size_t length = how == JOIN_ABOVE ? value_rows(part) : value_cols(part),
                 width = how == JOIN_ABOVE ? value_cols(part) : value_rows(part);
    if (how != JOIN_DIAGONALLY && *along > 0 && length > 0 && width != *across)
        return calculation_refuse(c, "the shapes do not fit: %zu x %zu %s %zu x %zu", *rows, *cols,
                                  how == JOIN_ABOVE ? "above" : "beside", SHAPE_OF(part)) != NULL;
    *across = how == JOIN_DIAGONALLY ? *across + width : *along == 0 ? width : *across;
    *along += length;
    return true;
}

static const struct value *join_balls(struct calculation *c, struct operands in) {
    const enum joining how = *(const enum joining *)in.detail;
    struct moves m = {0};
    size_t rows = 0, cols = 0;
    for (size_t k = 0; k < in.count; k++) {
        const size_t top = how == JOIN_BESIDE ? 0 : rows, left = how == JOIN_ABOVE ? 0 : cols;
        if (!add_part(c, &rows, &cols, how, in.of[k])) {
            free(m.list);
            return NULL;
        }
        EACH_ENTRY (in.of[k], i, j)
            add_move(&m, top + i, left + j, in.of[k], i, j);
    }
    return moved(c, rows, cols, m);
}

const struct value *value_join(struct calculation *c, enum joining how,
                               const struct value *const *parts, size_t count) {
    double stored = 0;
    for (size_t k = 0; k < count; k++) {
        if (!parts[k])
            return NULL;
        stored += (double)value_stored(parts[k]);
    }
    if (count == 1)
        return parts[0];
    return calculation_has_room(c, 1, 1, stored)
               ? value_apply(c, join_balls, denominator_common, stored,
                             (struct operands){parts, count, &how})
               : NULL;
}

struct choice {
    struct selection rows, cols;
};

/* The places of column j in the result are first[j] − 1, next[first[j] − 1] − 1 and so on. */
static const struct value *select_balls(struct calculation *c, struct operands in) {
    const struct choice *chosen = in.detail;
    const struct value *v = in.of[0];
    size_t *first = memory_alloc(2 * value_cols(v) + chosen->cols.count, sizeof *first);
    size_t *repeats = first + value_cols(v), *next = repeats + value_cols(v);
    for (size_t q = chosen->cols.count; q-- > 0;) {
        const size_t j = selection_at(chosen->cols, q);
        next[q] = first[j];
        first[j] = q + 1;
        repeats[j]++;
    }
    struct moves m = {0};
    double count = 0;
    for (int pass = 0; pass < 2; pass++) {
        if (pass == 1 && !calculation_has_room(c, 1, 1, count)) {
            free(first);
            return NULL;
        }
        for (size_t p = 0; p < chosen->rows.count; p++) {
            const size_t i = selection_at(chosen->rows, p);
            for (size_t j = 0; (j = value_next(v, i, j)) < value_cols(v); j++) {
                count += (double)repeats[j];
                for (size_t q = first[j]; pass == 1 && q; q = next[q - 1])
                    add_move(&m, p, q - 1, v, i, j);
            }
        }
    }
    free(first);
    return moved(c, chosen->rows.count, chosen->cols.count, m);
}

const struct value *value_select(struct calculation *c, const struct value *v,
                                 struct selection rows, struct selection cols) {
    return rearranged(c, select_balls, &(struct choice){rows, cols}, v);
}

struct picking {
    struct selection entries;
    size_t rows, cols;
};

static const struct value *pick_balls(struct calculation *c, struct operands in) {
    const struct picking *p = in.detail;
    const struct value *v = in.of[0];
    struct moves m = {0};
    for (size_t k = 0; k < p->entries.count; k++) {
        const size_t number = selection_at(p->entries, k);
        const size_t i = number % value_rows(v), j = number / value_rows(v);
        if (value_next(v, i, j) == j)
            add_move(&m, k % p->rows, k / p->rows, v, i, j);
    }
    return moved(c, p->rows, p->cols, m);
}

const struct value *value_pick(struct calculation *c, const struct value *v,
                               struct selection entries, size_t rows, size_t cols) {
    return v && calculation_has_room(c, (double)rows, (double)cols, (double)entries.count)
               ? rearranged(c, pick_balls, &(struct picking){entries, rows, cols}, v)
               : NULL;
}

const struct value *value_diagonal(struct calculation *c, const struct value *v, long offset) {
    if (!v)
        return NULL;
    size_t *numbers = memory_alloc(value_rows(v), sizeof *numbers), count = 0;
    for (size_t i = offset < 0 ? (size_t)-offset : 0, j = offset > 0 ? (size_t)offset : 0;
         i < value_rows(v) && j < value_cols(v); i++, j++)
        numbers[count++] = i + j * value_rows(v);
    const struct value *result = value_pick(c, v, (struct selection){numbers, count}, count, 1);
    free(numbers);
    return result;
}

static const struct value *spread_balls(struct calculation *c, struct operands in) {
    const long offset = *(const long *)in.detail;
    const size_t down = offset < 0 ? (size_t)-offset : 0, right = offset > 0 ? (size_t)offset : 0;
    const size_t order = value_rows(in.of[0]) * value_cols(in.of[0]) + down + right;
    struct moves m = {0};
    EACH_ENTRY (in.of[0], i, j)
        add_move(&m, i + j + down, i + j + right, in.of[0], i, j);
    return moved(c, order, order, m);
}

const struct value *value_on_diagonal(struct calculation *c, const struct value *v, long offset) {
    return rearranged(c, spread_balls, &offset, v);
}

void value_partition(struct partition *parts, const struct value *v, bool square) {
    const size_t first_column = square ? 0 : value_rows(v);
    partition_init(parts, first_column + value_cols(v));
    EACH_ENTRY (v, i, j)
        partition_join(parts, i, first_column + j);
    partition_finish(parts);
}

void value_cycles(struct partition *parts, const struct value *a) {
    struct ballmat pattern;
    ballmat_init_add(&pattern, &a->re, 1, &a->im);
    partition_init(parts, value_rows(a));
    partition_join_cycles(parts, &pattern);
    partition_finish(parts);
    ballmat_clear(&pattern);
}

const struct value *value_block(struct calculation *c, const struct value *v,
                                const struct partition *parts, size_t k) {
    const bool square = parts->size == value_rows(v) && value_cols(v) > 0;
    const size_t order = partition_order(parts, k);
    if (parts->count == 1)
        return v;
    struct selection rows = partition_selection(parts, k), cols = rows;
    size_t *columns = memory_alloc(order, sizeof *columns);
    if (!square) {
        for (rows.count = 0; rows.count < order && rows.indices[rows.count] < value_rows(v);)
            rows.count++;
        for (size_t m = rows.count; m < order; m++)
            columns[m - rows.count] = rows.indices[m] - value_rows(v);
        cols = (struct selection){columns, order - rows.count};
    }
    struct ballmat re, im;
    ballmat_init_selection(&re, &v->re, rows, cols);
    ballmat_init_selection(&im, &v->im, rows, cols);
    free(columns);
    struct value *block = value_of_parts(c, &re, &im);
    mpz_set(block->denominator, v->denominator);
    return block;
}

const struct value *value_unsorted(struct calculation *c, const struct value *v,
                                   const size_t *members) {
    if (!v)
        return NULL;
    size_t *places = memory_alloc(value_rows(v), sizeof *places);
    for (size_t k = 0; k < value_rows(v); k++)
        places[members[k]] = k;
    const struct value *result =
        value_select(c, v, (struct selection){places, value_rows(v)}, selection_all(value_cols(v)));
    free(places);
    return result;
}

const struct value *value_by_blocks(struct calculation *c, unary_function *f,
                                    const struct value *v) {
    struct partition parts;
    value_partition(&parts, v, true);
    const struct value **blocks = memory_alloc(parts.count, sizeof(void *));
    for (size_t k = 0; k < parts.count && (k == 0 || blocks[k - 1]); k++) {
        const size_t mark = c->count;
        blocks[k] = calculation_keep(c, mark, f(c, value_block(c, v, &parts, k)));
    }
    v = value_join(c, JOIN_DIAGONALLY, blocks, parts.count);
    for (int side = 0; side < 2; side++)
        v = value_transposed(c, value_unsorted(c, v, parts.member));
    free(blocks);
    partition_clear(&parts);
    return v;
}
