/* The Gram matrices of galerkin.c in banded form, and the change of coordinates. */
#include "plants/layer/flow/channel.h"

#include "base/memory.h"
#include "plants/layer/flow/sweeps.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double channel_period(size_t column) {
    return column < 2 ? M_PI : 2 * M_PI;
}

/* ∫ ds of the product of that derivative of fᵢ and of fⱼ. */
static double gram(size_t i, size_t j, size_t derivative) {
    const struct legendre_sum f = basis_function(i, derivative), g = basis_function(j, derivative);
    double sum = 0;
    for (const struct legendre_term *p = f.terms; p < f.terms + f.count; p++)
        for (const struct legendre_term *q = g.terms; q < g.terms + g.count; q++)
            if (p->degree == q->degree)
                sum += legendre_weight(p) * legendre_weight(q) / ((double)p->degree + 0.5);
    return sum;
}

static void set_matrices(struct channel *c, double viscosity) {
    for (size_t j = 0; j < c->rows; j++)
        for (size_t d = 0; d < DIAGONALS && 2 * d <= j; d++) {
            double g[DERIVATIVES];
            for (size_t k = 0; k < DERIVATIVES; k++)
                g[k] = gram(j, j - 2 * d, k) * pow(c->b, 1 - 2 * (double)k);
            for (size_t column = 0; column < c->width; column++) {
                const size_t n = column / 2, at = j * c->width + column;
                const double n2 = (double)(n * n), period = channel_period(column);
                c->mass.below[d][at] = period * (g[1] + n2 * g[0]);
                c->friction.below[d][at] =
                    period * viscosity * (g[2] + n2 * (2 * g[1] + n2 * g[0]));
            }
        }
}

static void set_lifts(struct channel *c) {
    double *unit = memory_alloc(c->size, sizeof *unit);
    for (size_t k = 0; k < LIFTS * c->width; k++)
        unit[k] = k % c->width >= 2;
    band_multiply(c->lifts, &c->mass, unit);
    band_solve(c->lifts, &c->factor, c->lifts);
    for (size_t k = 0; k < LIFTS * c->width; k++) {
        c->lift_energy[k] = unit[k] * c->mass.below[0][k];
        for (size_t at = k; at < c->size; at += LIFTS * c->width)
            c->lift_energy[k] -= c->lifts[at] * c->lifts[at];
    }
    free(unit);
}

void channel_init(struct channel *c, struct resolution r, double b, double viscosity) {
    *c = (struct channel){r, r.functions + LIFTS, 2 * (r.waves + 1), field_size(r), b};
    band_init(&c->mass, c->rows, c->width);
    band_init(&c->friction, c->rows, c->width);
    band_init(&c->factor, c->rows, c->width);
    c->lifts = memory_alloc_aligned(c->size, sizeof *c->lifts);
    c->lift_energy = memory_alloc(LIFTS * c->width, sizeof *c->lift_energy);
    set_matrices(c, viscosity);
    band_factor(&c->factor, &c->mass, 0, NULL, 2);
    set_lifts(c);
}

void channel_clear(struct channel *c) {
    band_clear(&c->mass);
    band_clear(&c->friction);
    band_clear(&c->factor);
    free(c->lifts);
    free(c->lift_energy);
    *c = (struct channel){0};
}

static void copy_walls(double *to, const struct channel *c, const double *from) {
    for (size_t j = 0; j < LIFTS; j++)
        memcpy(to + j * c->width + 2, from + j * c->width + 2, (c->width - 2) * sizeof *to);
}

/* y = x + sign times the coordinates of the flow through the walls of `walls`. */
static void add_lifts(double *y, const struct channel *c, const double *x, double sign,
                      const double *walls) {
    const struct sweeps *kernels = sweeps();
    for (size_t j = 0, at = 0; j < c->rows; j++, at += c->width)
        kernels->add_term(y + at, x + at, sign,
                          (struct weighted_row){c->lifts + at, walls + j % LIFTS * c->width},
                          c->width);
}

void channel_coefficients(double *a, const struct channel *c, const double *x) {
    add_lifts(a, c, x, -1, x);
    band_solve_transposed(a, &c->factor, a);
    copy_walls(a, c, x);
}

void channel_coordinates(double *x, const struct channel *c, const double *a) {
    band_multiply_upper(x, &c->factor, a);
    add_lifts(x, c, x, 1, a);
    copy_walls(x, c, a);
}

void field_resize(double *to, struct resolution of_to, const double *from,
                  struct resolution of_from) {
    const size_t to_width = 2 * (of_to.waves + 1), from_width = 2 * (of_from.waves + 1);
    memset(to, 0, field_size(of_to) * sizeof *to);
    for (size_t j = 0; j < of_to.functions + LIFTS && j < of_from.functions + LIFTS; j++)
        memcpy(to + j * to_width, from + j * from_width,
               (to_width < from_width ? to_width : from_width) * sizeof *to);
}

struct resolution channel_extent(const struct channel *c, const double *a, double share) {
    struct resolution extent = {1, 1};
    double largest = 0;
    for (size_t k = 0; k < c->size; k++)
        largest = fmax(largest, c->mass.below[0][k] * a[k] * a[k]);
    for (size_t k = 0; k < c->size; k++) {
        const size_t wave = k % c->width / 2, row = k / c->width;
        if (c->mass.below[0][k] * a[k] * a[k] <= share * largest)
            continue;
        extent.waves = wave > extent.waves ? wave : extent.waves;
        extent.functions = row > extent.functions + 1 ? row - 1 : extent.functions;
    }
    return extent;
}

size_t channel_place_of_state(const struct channel *c, size_t k) {
    return (k / 2 + LIFTS) % c->rows * c->width + 2 * (k / 2 / c->rows + 1) + k % 2;
}

double channel_energy(const struct channel *c, const double *x, size_t first, size_t last) {
    double sum = 0;
    for (size_t j = 0; j < c->rows; j++)
        for (size_t k = 2 * first; k < 2 * last + 2; k++) {
            const size_t at = j * c->width + k;
            sum += x[at] * x[at] * (j < LIFTS && k >= 2 ? c->lift_energy[at] : 1);
        }
    return sum;
}

double channel_lift_energy(const struct channel *c, const double *x) {
    double sum = 0;
    for (size_t k = 0; k < LIFTS * c->width; k++)
        sum += c->lift_energy[k] * x[k] * x[k];
    return sum;
}

/* w± = −in(a₀ ± a₁), and each wave counts with its conjugate. */
double channel_actuation(const struct channel *c, const double *x) {
    double sum = 0;
    for (size_t k = 0; k < LIFTS * c->width; k++) {
        const size_t n = k % c->width / 2;
        sum += (double)(n * n) * x[k] * x[k];
    }
    return 8 * M_PI * sum;
}
