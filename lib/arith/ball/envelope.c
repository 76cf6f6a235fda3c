/* The logarithms of the errors are fitted by least squares, as in the scaling of Curtis and Reid
 * (1972), and the factors are then raised until they bound every entry. The fit starts from one
 * that is exact along a spanning forest, so the result changes with the units exactly as the errors
 * do. */
#include "arith/ball/envelope.h"

#include "base/memory.h"

#include <stdlib.h>

/* The bound holds after any number of sweeps; more only make it a little tighter. */
enum { SWEEPS = 4 };

/* The rows and then the columns are the nodes of a graph, and each error links a row to a column.
 */
struct link {
    size_t row, col;
    double bits; /* log2 of the error */
};

struct graph {
    size_t nodes, count;
    struct link *links;
};

/* A disjoint-set forest in which each node knows its potential relative to its parent. */
struct forest {
    size_t *parent, *size;
    double *offset;
};

static size_t find_root(const struct forest *f, size_t node, double *potential) {
    for (*potential = 0; f->parent[node] != node; node = f->parent[node])
        *potential += f->offset[node];
    return node;
}

/* Potentials whose difference, the row's less the column's, is `bits` on the links of a forest. */
static void fit_forest(double *potential, const struct graph *g) {
    struct forest f = {memory_alloc(g->nodes, sizeof(size_t)),
                       memory_alloc(g->nodes, sizeof(size_t)),
                       memory_alloc(g->nodes, sizeof(double))};
    for (size_t node = 0; node < g->nodes; node++)
        f.parent[node] = node, f.size[node] = 1;
    for (const struct link *link = g->links; link < g->links + g->count; link++) {
        double of_row, of_col;
        const size_t a = find_root(&f, link->row, &of_row), b = find_root(&f, link->col, &of_col);
        if (a == b)
            continue;
        const size_t child = f.size[a] < f.size[b] ? a : b, root = child == a ? b : a;
        f.parent[child] = root;
        f.size[root] += f.size[child];
        f.offset[child] = (child == a ? 1 : -1) * (link->bits + of_col - of_row);
    }
    for (size_t node = 0; node < g->nodes; node++)
        find_root(&f, node, &potential[node]);
    free(f.parent);
    free(f.size);
    free(f.offset);
}

/* Moves the potential of each row, or of each column, by the mean misfit of its links. */
static void relax(double *potential, const struct graph *g, bool rows) {
    double *sum = memory_alloc(2 * g->nodes, sizeof *sum), *count = sum + g->nodes;
    for (const struct link *link = g->links; link < g->links + g->count; link++) {
        const size_t node = rows ? link->row : link->col;
        sum[node] += link->bits - potential[link->row] + potential[link->col];
        count[node]++;
    }
    for (size_t node = 0; node < g->nodes; node++)
        if (count[node] > 0)
            potential[node] += (rows ? 1 : -1) * sum[node] / count[node];
    free(sum);
}

void envelope_fit(struct mag *row, struct mag *col, const struct ballmat *pattern,
                  const struct mag *errors) {
    const size_t rows = pattern->rows;
    struct graph g = {rows + pattern->cols, 0, memory_alloc(pattern->count, sizeof *g.links)};
    for (size_t i = 0; i < rows; i++)
        for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++)
            if (!mag_is_zero(errors[k]))
                g.links[g.count++] = (struct link){i, rows + pattern->col[k], errors[k].log2};
    double *potential = memory_alloc(g.nodes, sizeof *potential);
    fit_forest(potential, &g);
    for (int sweep = 0; sweep < 2 * SWEEPS; sweep++)
        relax(potential, &g, sweep % 2);

    for (size_t node = 0; node < g.nodes; node++)
        *(node < rows ? &row[node] : &col[node - rows]) = MAG_ZERO;
    for (const struct link *link = g.links; link < g.links + g.count; link++)
        mag_raise(&col[link->col - rows], mag_2exp(link->bits - potential[link->row]));
    for (const struct link *link = g.links; link < g.links + g.count; link++)
        mag_raise(&row[link->row], mag_div(mag_2exp(link->bits), col[link->col - rows]));
    free(potential);
    free(g.links);
}
