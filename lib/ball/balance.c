#include "ball/balance.h"

#include "base/memory.h"

#include <stdlib.h>

/* Scaling spreads along a chain of states like diffusion, so sweeps are many but bounded. */
static const double MOST_VISITS = 3e7, SETTLED_BITS = 0.1;
enum { MOST_SWEEPS = 2000 };

struct link {
    uint32_t to;
    double size;
};

/* The off-diagonal nonzero entries, by row or by column. */
struct graph {
    size_t *start;
    struct link *links;
};

static struct graph graph_of(const struct ballmat *m, bool by_column) {
    struct graph g = {memory_alloc(m->rows + 2, sizeof *g.start),
                      memory_alloc(m->count, sizeof *g.links)};
    for (int fill = 0; fill <= 1; fill++) {
        for (size_t i = 0; i < m->rows; i++)
            for (size_t k = m->start[i]; k < m->start[i + 1]; k++) {
                const size_t from = by_column ? m->col[k] : i, to = by_column ? i : m->col[k];
                if (from == to || mpfr_zero_p(ballmat_value(m, k)))
                    continue;
                if (fill)
                    g.links[g.start[from + 1]++] =
                        (struct link){(uint32_t)to, magnitude_of(ballmat_value(m, k))};
                else
                    g.start[from + 2]++;
            }
        for (size_t i = 0; !fill && i < m->rows; i++)
            g.start[i + 2] += g.start[i + 1];
    }
    return g;
}

static double largest_link(const struct graph *g, size_t i, const double *d, double sign,
                           double floor) {
    for (size_t k = g->start[i]; k < g->start[i + 1]; k++) {
        const double size = g->links[k].size + sign * (d[g->links[k].to] - d[i]);
        floor = size > floor ? size : floor;
    }
    return floor;
}

/* A size that no scaling changes: the largest √|m_ij m_ji|. */
static double invariant_size(const struct ballmat *m) {
    double size = -INFINITY;
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            if (m->col[k] >= i)
                size = fmax(size, (magnitude_of(ballmat_value(m, k)) +
                                   ballmat_entry_size(m, m->col[k], i).log2) /
                                      2);
    return isfinite(size) ? size : 0;
}

void balance_exponents(double *d, const struct ballmat *m) {
    const struct graph rows = graph_of(m, false), cols = graph_of(m, true);
    double *diagonal = memory_alloc(m->rows, sizeof *diagonal), typical = NAN, moved = INFINITY;
    for (size_t i = 0; i < m->rows; i++) {
        d[i] = 0;
        diagonal[i] = ballmat_entry_size(m, i, i).log2;
    }
    for (int sweep = 0; moved > SETTLED_BITS && sweep < MOST_SWEEPS &&
                        (sweep < 20 || sweep * (double)m->count < MOST_VISITS);
         sweep++) {
        moved = 0;
        for (size_t i = 0; i < m->rows; i++) {
            /* Nothing is gained by scaling entries below the diagonal one. */
            double row = largest_link(&rows, i, d, 1, diagonal[i]);
            double col = largest_link(&cols, i, d, -1, diagonal[i]);
            if (isinf(row) || isinf(col)) {
                typical = isnan(typical) ? invariant_size(m) : typical;
                *(isinf(row) ? &row : &col) = typical;
                col = isinf(col) ? typical : col;
            }
            d[i] += (row - col) / 2;
            moved = fmax(moved, fabs(row - col) / 2);
        }
    }
    free(diagonal);
    free(rows.start);
    free(rows.links);
    free(cols.start);
    free(cols.links);
}
