/* Balancing in the maximum norm (Osborne, "On pre-conditioning of matrices", J. ACM 7, 1960). Each
 * index in turn is scaled so that the largest entries of its row and of its column are equal. */
#include "ball/balance.h"

#include "base/memory.h"

#include <stdlib.h>

/* The scales are rounded to powers of two in the end, so a change this small does not matter. */
static const double SETTLED_BITS = 0.1;

/* A scale spreads along a chain of states as slowly as diffusion, so many sweeps may be needed.
 * Balancing is only an aid, so past FEWEST_SWEEPS it stops after visiting this many entries, which
 * takes a fraction of a second. */
static const double MOST_VISITS = 3e7;
enum { FEWEST_SWEEPS = 20, MOST_SWEEPS = 2000 };

struct link {
    uint32_t to;
    struct mag size;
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
                        (struct link){(uint32_t)to, mag_of(ballmat_value(m, k))};
                else
                    g.start[from + 2]++;
            }
        for (size_t i = 0; !fill && i < m->rows; i++)
            g.start[i + 2] += g.start[i + 1];
    }
    return g;
}

/* The largest scaled entry of row i (sign 1) or of column i (sign −1), or `least` if that is more.
 */
static struct mag largest_link(const struct graph *g, size_t i, const double *d, double sign,
                               struct mag least) {
    for (size_t k = g->start[i]; k < g->start[i + 1]; k++)
        mag_raise(&least, mag_mul_2exp(g->links[k].size, sign * (d[g->links[k].to] - d[i])));
    return least;
}

/* A size that no scaling changes: the largest √|m_ij m_ji|, or 1 if that is zero. */
static struct mag invariant_size(const struct ballmat *m) {
    struct mag size = MAG_ZERO;
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            if (m->col[k] >= i)
                mag_raise(&size, mag_sqrt(mag_mul(mag_of(ballmat_value(m, k)),
                                                  ballmat_entry_size(m, m->col[k], i))));
    return mag_is_regular(size) ? size : MAG_ONE;
}

void balance_exponents(double *d, const struct ballmat *m) {
    const struct graph rows = graph_of(m, false), cols = graph_of(m, true);
    struct mag *diagonal = memory_alloc(m->rows, sizeof *diagonal);
    struct mag typical = MAG_ZERO; /* until it is needed */
    double moved_bits = INFINITY;
    for (size_t i = 0; i < m->rows; i++) {
        d[i] = 0;
        diagonal[i] = ballmat_entry_size(m, i, i);
    }
    for (int sweep = 0; moved_bits > SETTLED_BITS && sweep < MOST_SWEEPS &&
                        (sweep < FEWEST_SWEEPS || sweep * (double)m->count < MOST_VISITS);
         sweep++) {
        moved_bits = 0;
        for (size_t i = 0; i < m->rows; i++) {
            /* Nothing is gained by scaling entries below the diagonal one. */
            struct mag row = largest_link(&rows, i, d, 1, diagonal[i]);
            struct mag col = largest_link(&cols, i, d, -1, diagonal[i]);
            /* Against an empty row or column, the other is brought to a typical size. */
            if (!mag_is_regular(row) || !mag_is_regular(col)) {
                typical = mag_is_zero(typical) ? invariant_size(m) : typical;
                row = mag_is_regular(row) ? row : typical;
                col = mag_is_regular(col) ? col : typical;
            }
            const double shift_bits = mag_bits_over(row, col) / 2;
            d[i] += shift_bits;
            moved_bits = fmax(moved_bits, fabs(shift_bits));
        }
    }
    free(diagonal);
    free(rows.start);
    free(rows.links);
    free(cols.start);
    free(cols.links);
}
