/* With the energy aᵀMa and M = LLᵀ on the free functions, the coordinates move by L⁻¹(load − Sa).
 * What is left of the equations of f₀ and f₁ is the pressure on the walls, and gives the work. */
#include "plants/layer/flow/equations.h"

#include "arith/dense/lapack.h"
#include "arith/dense/product.h"
#include "arith/simd/doubles.h"
#include "base/memory.h"

#include <stdlib.h>

/* Slot k adds ∓g ŝₙ e^{−inaₖ}/τ to dw±/dt, and the rows of the walls hold i(w₊ ± w₋)/2n. Taking out
 * each wall's mean cancels the multiples of the number of pairs. */
static void init_slots(struct equations *e, const struct layer *layer) {
    const struct channel *c = e->channel;
    const size_t pairs = (size_t)layer->pairs;
    const double offset = fmod(strtod(layer->offset, NULL), (double)pairs);
    MPFR_DECL_INIT(width, PREC_DOUBLE);
    layer_slot_width(width, layer);
    mat_init(&e->slots, 2 * pairs, LIFTS * c->width, PREC_DOUBLE);
    for (size_t n = 1; n <= c->resolution.waves; n++) {
        const double spread = (double)n * mpfr_get_d(width, MPFR_RNDN);
        const double size = exp(-spread * spread / 2) / (4 * M_PI * (double)n * e->lag);
        for (size_t k = 0; n % pairs != 0 && k < 2 * pairs; k++) {
            const double turns = (double)(n * (k / 2) % pairs) + (double)n * offset;
            const double angle = 2 * M_PI * turns / (double)pairs, sign = k % 2 ? 1 : -1;
            double *even = mat_at_d(&e->slots, k, 2 * n), *odd = even + c->width;
            odd[0] = -size * sin(angle), odd[1] = -size * cos(angle);
            even[0] = -sign * odd[0], even[1] = -sign * odd[1];
        }
    }
}

static void init_sensors(struct equations *e, const struct layer *layer) {
    const struct channel *c = e->channel;
    const size_t pairs = (size_t)layer->sensors;
    double *p = memory_alloc(c->rows + EXTRA_DEGREE, sizeof *p);
    mat_init(&e->at_sensors, READINGS, c->rows, PREC_DOUBLE);
    for (size_t k = 0; pairs > 0 && k < READINGS; k++) {
        struct mat row = mat_row(&e->at_sensors, k);
        legendre_values(p, c->rows + EXTRA_DEGREE,
                        (k < 2 ? 1 : -1) * strtod(layer->sensor_distance, NULL) / c->b);
        basis_values(row.d, c->rows, 1 - k % 2, p);
        mat_scale(&row, k % 2 ? 1 : 1 / c->b);
    }
    mat_init(&e->sensors, pairs, c->width, PREC_DOUBLE);
    for (size_t j = 0; j < pairs; j++)
        for (size_t n = 0; n <= c->resolution.waves; n++) {
            const double angle = 2 * M_PI * (double)(n * j % pairs) / (double)pairs;
            mat_set_d(&e->sensors, j, 2 * n, (n > 0 ? 2 : 1) * cos(angle));
            mat_set_d(&e->sensors, j, 2 * n + 1, -2 * sin(angle));
        }
    free(p);
}

void equations_init(struct equations *e, const struct channel *c, const struct mesh *g,
                    const struct layer *layer, const struct base_flow *base, bool linear) {
    *e = (struct equations){c, .lag = strtod(layer->lag, NULL)};
    advection_init(&e->advection, c, g, base, linear);
    init_slots(e, layer);
    init_sensors(e, layer);
    e->a = memory_alloc_aligned(c->size, sizeof *e->a);
    e->friction = memory_alloc_aligned(c->size, sizeof *e->friction);
    e->scratch = memory_alloc_aligned(c->size, sizeof *e->scratch);
    band_init(&e->implicit, c->rows, c->width);
}

void equations_clear(struct equations *e) {
    advection_clear(&e->advection);
    MAT_CLEAR(&e->slots, &e->sensors, &e->at_sensors);
    free(e->a);
    free(e->friction);
    free(e->scratch);
    band_clear(&e->implicit);
}

/* Sets the rows of the walls in `to` to that multiple of those in `from`. */
static void scale_walls(double *to, const struct channel *c, double factor, const double *from) {
    for (size_t j = 0; j < LIFTS; j++)
        for (size_t k = j * c->width + 2; k < (j + 1) * c->width; k++)
            to[k] = factor * from[k];
}

/* `force` is what the walls' rows of the equations have on the right, and `rate` is the others'. */
static double pressure_power(const struct channel *c, const double *x, const double *force,
                             const double *rate) {
    double sum = 0;
    for (size_t j = 0; j < c->rows; j++) {
        const double *walls = x + j % LIFTS * c->width, *lift = c->lifts + j * c->width;
#pragma omp simd reduction(+ : sum)
        for (size_t k = 0; k < c->width; k++)
            sum += walls[k] * lift[k] * rate[j * c->width + k];
    }
    for (size_t j = 0; j < LIFTS; j++)
        sum -= blas_dot(x + j * c->width + 2, force + j * c->width + 2, c->width - 2);
    return 2 * sum;
}

void equations_rate(double *rate, struct equations *e, const double *x) {
    const struct channel *c = e->channel;
    double *force = e->scratch, *balance = rate + c->size;
    channel_coefficients(e->a, c, x);
    balance[PRODUCTION] = advection_load(force, &e->advection, e->a);
    band_multiply(e->friction, &c->friction, e->a);
    balance[DISSIPATION] = 2 * blas_dot(e->a, e->friction, c->size);
    doubles_axpy(force, -1, e->friction, c->size);
    band_solve(rate, &c->factor, force);
    balance[WORK] = channel_actuation(c, x) == 0
                        ? 0
                        : pressure_power(c, x, force, rate) + advection_outflow(&e->advection, x);
    scale_walls(rate, c, -1 / e->lag, x);
}

void equations_actuate(double *rate, const struct equations *e, const struct mat *g) {
    for (size_t k = 0; k < g->cols; k++)
        doubles_axpy(rate, g->d[k], mat_at_d(&e->slots, k, 0), e->slots.cols);
}

/* u = ψ′ and v = −inψ. */
void equations_sense(double *y, struct equations *e) {
    const struct channel *c = e->channel;
    const struct mat a = {c->rows, c->width, c->width, PREC_DOUBLE, e->a};
    struct mat waves = {READINGS, c->width, c->width, PREC_DOUBLE, e->scratch};
    mat_mul(&waves, &e->at_sensors, &a);
    for (size_t k = 1; k < READINGS; k += 2)
        for (size_t n = 0; n <= c->resolution.waves; n++) {
            double *z = mat_at_d(&waves, k, 2 * n);
            const double re = z[0];
            z[0] = (double)n * z[1], z[1] = -(double)n * re;
        }
    for (size_t k = 0; k < READINGS * e->sensors.rows; k++)
        y[k] = blas_dot(mat_at_d(&e->sensors, k / READINGS, 0), mat_at_d(&waves, k % READINGS, 0),
                        c->width);
}

void equations_apply_stiff(double *image, struct equations *e, const double *x) {
    const struct channel *c = e->channel;
    channel_coefficients(e->scratch, c, x);
    band_multiply(e->friction, &c->friction, e->scratch);
    band_solve(image, &c->factor, e->friction);
    for (size_t k = 0; k < c->size; k++)
        image[k] = -image[k];
    scale_walls(image, c, -1 / e->lag, x);
}

void equations_factor_stiff(struct equations *e, double h) {
    band_factor(&e->implicit, &e->channel->mass, h, &e->channel->friction, 2);
    e->implicit_step = h;
}

/* The walls come first. The free coefficients then solve (M + hS)a = Lx. */
void equations_solve_stiff(double *x, struct equations *e) {
    const struct channel *c = e->channel;
    const double h = e->implicit_step;
    double *a = e->scratch;
    scale_walls(x, c, 1 / (1 + h / e->lag), x);
    band_multiply_lower(a, &c->factor, x);
    for (size_t j = 0; j < LIFTS; j++)
        for (size_t d = 1; d < DIAGONALS && j + 2 * d < c->rows; d++)
            for (size_t k = 2; k < c->width; k++) {
                const size_t at = (j + 2 * d) * c->width + k;
                a[at] -=
                    (c->mass.below[d][at] + h * c->friction.below[d][at]) * x[j * c->width + k];
            }
    band_solve(a, &e->implicit, a);
    band_solve_transposed(a, &e->implicit, a);
    scale_walls(a, c, 1, x);
    channel_coordinates(x, c, a);
}
