/* Projects the displaced layer on the functions, in the norm of the energy. That takes only ψ
 * itself, since ∫(f′ψ′ + n²fψ) = ∫(n²f − f″)ψ. The part of first order in η is kept apart from the
 * rest, so that a small amplitude loses no digits. */
#include "plants/layer/flow/start.h"

#include "arith/dense/product.h"
#include "base/memory.h"

#include <stdlib.h>

struct start {
    const struct mesh *mesh;
    const struct base_flow *base;
    size_t waves, step; /* only the multiples of `step` arise */
    bool linear;
    double *eta_waves, *eta, *shifts;
    double complex *line, *transform;
};

static void set_displacement(struct start *x, const struct displacement *eta) {
    const size_t length = x->mesh->length;
    double count = 0;
    for (size_t n = 1; n <= eta->highest; n++)
        count += eta->chosen[n];
    for (size_t n = 1; n <= eta->highest; n++)
        if (eta->chosen[n]) {
            x->eta_waves[n] = eta->amplitude / count / 2;
            x->line[n] = x->line[length - n] = x->eta_waves[n];
            x->step = greatest_common_divisor(x->step, n);
        }
    mesh_synthesise(x->transform, x->mesh, x->line);
    for (size_t k = 0; k < length; k++)
        x->eta[k] = creal(x->transform[k]);
}

/* Adds the waves of ψ at s, which are real, to the sum and the difference of the two sides. */
static void add_side(double *sum, double *difference, struct start *x, double s) {
    const size_t length = x->mesh->length;
    const double shape = pow((1 - s) * (1 + s), 2), u = chebyshev_value(&x->base->velocity, s);
    for (size_t k = 0; k < length; k++)
        x->shifts[k] = x->linear ? 0 : -x->eta[k] * shape / x->base->b;
    if (!x->linear)
        chebyshev_remainders(x->shifts, length, &x->base->stream_function, s);
    for (size_t k = 0; k < length; k++)
        x->line[k] = x->shifts[k] / (double)length;
    mesh_analyse(x->transform, x->mesh, x->line);
    for (size_t n = 0; n <= x->waves; n += x->step) {
        const double psi = creal(x->transform[n]) - x->eta_waves[n] * shape * u;
        sum[n] += psi;
        difference[n] += s > 0 ? psi : -psi;
    }
}

static void add_load(double *load, const struct channel *c, const struct mat moments[PARITIES],
                     size_t j, size_t derivative) {
    const struct legendre_sum f = basis_function(j, derivative);
    for (const struct legendre_term *t = f.terms; t < f.terms + f.count; t++)
        for (size_t n = 0; n <= c->resolution.waves; n++)
            load[2 * n] += channel_period(2 * n) * legendre_weight(t) *
                           (derivative ? -1 / c->b : (double)(n * n) * c->b) *
                           mat_get_d(&moments[j % 2], t->degree / 2, n);
}

void start_displaced(double *coordinates, const struct channel *c, const struct mesh *g,
                     const struct base_flow *base, const struct displacement *eta, bool linear) {
    const size_t waves = c->resolution.waves;
    double *storage = memory_alloc(3 * g->length + c->size, sizeof *storage);
    double *load = storage + 3 * g->length;
    double complex *lines = mesh_alloc_lines(g, 2);
    struct start x = {g,
                      base,
                      waves,
                      0,
                      linear,
                      storage,
                      storage + g->length,
                      storage + 2 * g->length,
                      lines,
                      lines + g->length};
    struct mat values[PARITIES], moments[PARITIES];
    set_displacement(&x, eta);
    for (size_t parity = 0; parity < PARITIES; parity++)
        mat_init(&values[parity], g->nodes, waves + 1, PREC_DOUBLE);
    for (size_t q = 0; q < g->nodes; q++)
        for (int sign = 1; sign >= -1; sign -= 2)
            add_side(mat_at_d(&values[EVEN], q, 0), mat_at_d(&values[ODD], q, 0), &x,
                     sign * g->s[q]);
    for (size_t parity = 0; parity < PARITIES; parity++)
        mat_init_mul(&moments[parity], &g->moments[parity], &values[parity], PREC_DOUBLE);
    for (size_t j = 0; j < c->rows; j++) {
        add_load(load + j * c->width, c, moments, j, 0);
        add_load(load + j * c->width, c, moments, j, 2);
    }
    band_solve(coordinates, &c->factor, load);
    MAT_CLEAR(&values[EVEN], &values[ODD], &moments[EVEN], &moments[ODD]);
    free(storage);
    free(lines);
}
