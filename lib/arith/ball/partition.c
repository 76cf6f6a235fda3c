/* The connected components of a graph, by union-find with path halving (Tarjan and van Leeuwen,
 * J. ACM 31, 1984), and the diagonal blocks of a matrix that belong to them. */
#include "arith/ball/partition.h"

#include "base/memory.h"

#include <stdlib.h>

void partition_init(struct partition *p, size_t size) {
    size_t *all = memory_alloc(4 * size + 1, sizeof *all);
    *p = (struct partition){.size = size,
                            .part_of = all,
                            .local = all + size,
                            .member = all + 2 * size,
                            .start = all + 3 * size};
    for (size_t i = 0; i < size; i++)
        p->part_of[i] = i;
}

static size_t root_of(struct partition *p, size_t i) {
    size_t *link = p->part_of;
    while (link[i] != i)
        i = link[i] = link[link[i]];
    return i;
}

/* Links always point to a lower index. */
void partition_join(struct partition *p, size_t i, size_t j) {
    const size_t a = root_of(p, i), b = root_of(p, j);
    p->part_of[a > b ? a : b] = a > b ? b : a;
}

void partition_join_entries(struct partition *p, const struct ballmat *square) {
    for (size_t i = 0; i < square->rows; i++)
        for (size_t k = square->start[i]; k < square->start[i + 1]; k++)
            if (!mpfr_zero_p(ballmat_value(square, k)))
                partition_join(p, i, square->col[k]);
}

void partition_join_stored(struct partition *p, const struct ballmat *square) {
    for (size_t i = 0; i < square->rows; i++)
        for (size_t k = square->start[i]; k < square->start[i + 1]; k++)
            partition_join(p, i, square->col[k]);
}

/* Tarjan's depth-first search (SIAM J. Comput. 1, 1972), with a stack of its own so that a long
 * chain is safe. */
void partition_join_cycles(struct partition *p, const struct ballmat *square) {
    const size_t n = square->rows, finished = SIZE_MAX;
    size_t *number = memory_alloc(5 * n, sizeof *number); /* in the order of the visits, from 1 */
    size_t *lowest = number + n, *next_entry = number + 2 * n, *path = number + 3 * n,
           *open = number + 4 * n;
    size_t visits = 0, open_count = 0;
    for (size_t root = 0; root < n; root++) {
        path[0] = root;
        for (size_t depth = number[root] == 0; depth > 0;) {
            const size_t i = path[depth - 1];
            if (number[i] == 0) {
                number[i] = lowest[i] = ++visits;
                next_entry[i] = square->start[i];
                open[open_count++] = i;
            }
            if (next_entry[i] < square->start[i + 1]) {
                const size_t j = square->col[next_entry[i]];
                if (number[j] == 0) {
                    path[depth++] = j;
                } else {
                    lowest[i] = lowest[j] < lowest[i] ? lowest[j] : lowest[i];
                    next_entry[i]++;
                }
                continue;
            }
            depth--;
            while (lowest[i] ==
                   number[i]) { /* i was the first of its component, which ends with it */
                const size_t member = open[--open_count];
                partition_join(p, i, member);
                lowest[member] = finished;
            }
        }
    }
    free(number);
}

void partition_finish(struct partition *p) {
    for (size_t i = 0; i < p->size; i++) {
        p->part_of[i] = p->part_of[i] == i ? p->count++ : p->part_of[p->part_of[i]];
        p->local[i] = p->start[p->part_of[i] + 1]++;
    }
    for (size_t k = 0; k < p->count; k++)
        p->start[k + 1] += p->start[k];
    for (size_t i = 0; i < p->size; i++)
        p->member[p->start[p->part_of[i]] + p->local[i]] = i;
}

void partition_clear(struct partition *p) {
    free(p->part_of);
    *p = (struct partition){0};
}

size_t partition_largest(const struct partition *p) {
    size_t largest = 0;
    for (size_t k = 0; k < p->count; k++)
        largest = partition_order(p, k) > largest ? partition_order(p, k) : largest;
    return largest;
}

void ballmat_init_part(struct ballmat *block, const struct ballmat *from, const struct partition *p,
                       size_t part) {
    const size_t order = partition_order(p, part), *member = partition_members(p, part);
    size_t count = 0;
    if (p->count == 1) {
        ballmat_init_copy(block, from);
        return;
    }
    for (size_t i = 0; i < order; i++)
        for (size_t k = from->start[member[i]]; k < from->start[member[i] + 1]; k++)
            count += p->part_of[from->col[k]] == part;
    ballmat_init(block, order, order, count, from->values.prec);
    for (size_t i = 0; i < order; i++)
        for (size_t k = from->start[member[i]]; k < from->start[member[i] + 1]; k++)
            if (p->part_of[from->col[k]] == part)
                ballmat_push_value(block, i, p->local[from->col[k]], ballmat_value(from, k),
                                   from->radius[k]);
    ballmat_finish(block);
}

void ballmat_init_from_parts(struct ballmat *s, const struct ballmat *blocks,
                             const struct partition *p, mpfr_prec_t prec) {
    size_t count = 0;
    for (size_t k = 0; k < p->count; k++)
        count += blocks[k].count;
    ballmat_init(s, p->size, p->size, count, prec);
    for (size_t i = 0; i < p->size; i++) {
        const struct ballmat *block = &blocks[p->part_of[i]];
        const size_t *member = partition_members(p, p->part_of[i]), row = p->local[i];
        for (size_t k = block->start[row]; k < block->start[row + 1]; k++)
            ballmat_push_value(s, i, member[block->col[k]], ballmat_value(block, k),
                               block->radius[k]);
    }
    ballmat_finish(s);
}
