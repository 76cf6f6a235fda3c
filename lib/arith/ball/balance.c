/* Balancing in the maximum norm (Osborne, "On pre-conditioning of matrices", J. ACM 7, 1960). Each
 * index in turn is scaled so that the largest entries of its row and of its column are equal. */
#include "arith/ball/balance.h"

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

struct balancing {
    const struct ballmat *m;
    struct graph rows, cols;
    struct mag *diagonal;
    struct mag typical; /* zero until it is needed */
};

/* The change of d[i] that evens out row i and column i. If one of them is empty, the other is
 * brought to a typical size, but enlarged only if that is allowed. */
static double shift_bits(struct balancing *b, const double *d, size_t i, bool may_enlarge) {
    /* Nothing is gained by scaling entries below the diagonal one. */
    const struct mag row = largest_link(&b->rows, i, d, 1, b->diagonal[i]);
    const struct mag col = largest_link(&b->cols, i, d, -1, b->diagonal[i]);
    if (mag_is_regular(row) && mag_is_regular(col))
        return mag_bits_over(row, col) / 2;
    if (mag_is_zero(b->typical))
        b->typical = invariant_size(b->m);
    const struct mag other = mag_is_regular(row) ? row : col;
    if (!mag_is_regular(other) || (!may_enlarge && mag_lt(other, b->typical)))
        return 0;
    return (mag_is_regular(row) ? 1 : -1) * mag_bits_over(other, b->typical) / 2;
}

/* Returns whether the scales have settled. */
static bool run_sweeps(double *d, struct balancing *b, bool may_enlarge) {
    double moved_bits = INFINITY;
    for (size_t i = 0; i < b->m->rows; i++)
        d[i] = 0;
    for (int sweep = 0; moved_bits > SETTLED_BITS && sweep < MOST_SWEEPS &&
                        (sweep < FEWEST_SWEEPS || sweep * (double)b->m->count < MOST_VISITS);
         sweep++) {
        moved_bits = 0;
        for (size_t i = 0; i < b->m->rows; i++) {
            const double shift = shift_bits(b, d, i, may_enlarge);
            d[i] += shift;
            moved_bits = fmax(moved_bits, fabs(shift));
        }
    }
    return moved_bits <= SETTLED_BITS;
}

void balance_exponents(double *d, const struct ballmat *m) {
    struct balancing b = {m, graph_of(m, false), graph_of(m, true),
                          memory_alloc(m->rows, sizeof *b.diagonal), MAG_ZERO};
    for (size_t i = 0; i < m->rows; i++)
        b.diagonal[i] = ballmat_entry_size(m, i, i);
    /* An entry that one index enlarges to the typical size, its neighbour may shrink again. The two
     * then drift away from the rest for ever. */
    if (!run_sweeps(d, &b, true) && !mag_is_zero(b.typical))
        run_sweeps(d, &b, false);
    free(b.diagonal);
    free(b.rows.start);
    free(b.rows.links);
    free(b.cols.start);
    free(b.cols.links);
}

long *balance_ballmat(struct ballmat *m) {
    const size_t n = m->rows;
    double *exponents = memory_alloc(n, sizeof *exponents);
    long *d = memory_alloc(3 * n, sizeof *d);
    balance_exponents(exponents, m);
    for (size_t i = 0; i < n; i++) {
        d[i] = lround(exponents[i]);
        d[n + i] = -d[i];
    }
    free(exponents);
    ballmat_scale_2exp(m, d + n, d);
    return d;
}
