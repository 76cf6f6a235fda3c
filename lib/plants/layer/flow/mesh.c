/* Gauss's nodes, the tables of the transform across the channel, and the plans of that along it. */
#include "plants/layer/flow/mesh.h"

#include "base/memory.h"

#include <fftw3.h>
#include <stdlib.h>

struct mesh_plans {
    fftw_plan synthesis, analysis;
};

size_t mesh_nodes(struct resolution r) {
    return (3 * (r.functions + LIFTS + 1) + 3) / 4;
}

/* A multiple of 8 with no large factor, which keeps each line aligned. */
size_t mesh_length(struct resolution r) {
    for (size_t length = (3 * r.waves + 8) / 8 * 8;; length += 8) {
        size_t odd = length;
        while (odd % 2 == 0)
            odd /= 2;
        if (odd <= 9 || odd == 15)
            return length;
    }
}

/* Newton's method from Tricomi's approximation doubles the digits in each step. `p` is left with
 * the polynomials at the node, up to the degree `order`. */
static void find_node(struct mesh *g, size_t index, double *p) {
    enum { NEWTON_STEPS = 5 };
    const size_t order = 2 * g->nodes;
    const double n = (double)order;
    double s = (1 - 1 / (8 * n * n)) * cos(M_PI * ((double)index + 0.75) / (n + 0.5));
    for (int step = 0; step < NEWTON_STEPS; step++) {
        legendre_values(p, order + 1, s);
        const double gap = (1 - s) * (1 + s), slope = n * (p[order - 1] - s * p[order]) / gap;
        g->s[index] = s;
        g->weights[index] = 2 / (gap * slope * slope);
        s -= p[order] / slope;
    }
}

static void set_tables(struct mesh *g, const struct channel *c) {
    double *p = memory_alloc(2 * g->nodes + 1, sizeof *p), *f = memory_alloc(c->rows, sizeof *f);
    for (size_t q = 0; q < g->nodes; q++) {
        find_node(g, q, p);
        basis_values(f, c->rows, 0, p);
        for (size_t j = 0; j < c->rows; j++)
            *mat_at_d(&g->values[j % 2], q, j / 2) = f[j];
        basis_values(f, c->rows, 1, p);
        for (size_t j = 0; j < c->rows; j++)
            *mat_at_d(&g->slopes[j % 2], q, j / 2) = f[j] / c->b;
        for (size_t k = 0; k < c->rows + EXTRA_DEGREE; k++)
            *mat_at_d(&g->moments[k % 2], k / 2, q) = g->weights[q] * p[k];
    }
    free(p);
    free(f);
}

double complex *mesh_alloc_lines(const struct mesh *g, size_t count) {
    return memory_alloc_aligned(count * g->length, sizeof(double complex));
}

/* Plans that are only estimated are the same in every run, and so are their results. */
void mesh_init(struct mesh *g, const struct channel *c) {
    *g = (struct mesh){mesh_nodes(c->resolution), mesh_length(c->resolution)};
    g->s = memory_alloc(g->nodes, sizeof *g->s);
    g->weights = memory_alloc(g->nodes, sizeof *g->weights);
    for (size_t parity = 0; parity < PARITIES; parity++) {
        const size_t functions = (c->rows + 1 - parity) / 2;
        mat_init(&g->values[parity], g->nodes, functions, PREC_DOUBLE);
        mat_init(&g->slopes[parity], g->nodes, functions, PREC_DOUBLE);
        mat_init(&g->moments[parity], functions + EXTRA_DEGREE / 2, g->nodes, PREC_DOUBLE);
    }
    set_tables(g, c);
    double complex *in = mesh_alloc_lines(g, 2), *out = in + g->length;
    g->plans = memory_alloc(1, sizeof *g->plans);
    g->plans->synthesis = fftw_plan_dft_1d((int)g->length, in, out, FFTW_BACKWARD, FFTW_ESTIMATE);
    g->plans->analysis = fftw_plan_dft_1d((int)g->length, in, out, FFTW_FORWARD, FFTW_ESTIMATE);
    free(in);
}

void mesh_clear(struct mesh *g) {
    for (size_t parity = 0; parity < PARITIES; parity++)
        MAT_CLEAR(&g->values[parity], &g->slopes[parity], &g->moments[parity]);
    if (g->plans) {
        fftw_destroy_plan(g->plans->synthesis);
        fftw_destroy_plan(g->plans->analysis);
    }
    free(g->plans);
    free(g->s);
    free(g->weights);
    *g = (struct mesh){0};
}

void mesh_synthesise(double complex *values, const struct mesh *g, double complex *waves) {
    fftw_execute_dft(g->plans->synthesis, waves, values);
}

void mesh_analyse(double complex *waves, const struct mesh *g, double complex *values) {
    fftw_execute_dft(g->plans->analysis, values, waves);
}

struct mat rows_of_parity(double *array, size_t rows, size_t width, size_t parity) {
    return (struct mat){(rows + 1 - parity) / 2, width, 2 * width, PREC_DOUBLE,
                        array + parity * width};
}

size_t greatest_common_divisor(size_t a, size_t b) {
    while (b > 0) {
        const size_t rest = a % b;
        a = b, b = rest;
    }
    return a;
}
