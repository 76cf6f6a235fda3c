/* Tested with a function f, the advection of the wave n is
 *
 *     ∫ (f″ + n²f) (uv)ₙ + in f′ (v² − u²)ₙ dy,
 *
 * and both stresses are parts of (u + iv)² (Basdevant, J. Comput. Phys. 50, 1983). So each line of
 * the grid takes one complex transform each way. The terms with U are added to the waves, where
 * their rounding cannot drown a small perturbation's own. */
#include "plants/layer/flow/advection.h"

#include "arith/dense/product.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "plants/layer/flow/sweeps.h"

#include <stdlib.h>

/* The nodes of one task. Their values stay in the cache from the product to the transforms. */
enum { BLOCK_NODES = 24 };

/* A task has ψ and ψ′ by parity, and lines for the waves, the values, and the square on each side.
 */
enum { BLOCK_FIELDS = 2 * PARITIES };
enum { LINE_WAVES, LINE_VALUES, LINE_SQUARES, BLOCK_LINES = LINE_SQUARES + 2 };

/* The rough costs of a term of a product and of a point of the grid. */
static const double TERM_NS = 0.03, POINT_NS = 8;

struct node {
    double velocity[PARITIES], shear[PARITIES]; /* the even and odd parts of U and U′ */
    double production;
};

static size_t block_count(const struct mesh *g) {
    return (g->nodes + BLOCK_NODES - 1) / BLOCK_NODES;
}

/* The rows of moments that make up an integral against a derivative of fⱼ. */
static struct row_sum combine(const struct advection *v, size_t j, size_t derivative,
                              double factor) {
    const size_t width = v->channel->width;
    const struct legendre_sum f = basis_function(j, derivative);
    struct row_sum sum = {0};
    for (size_t k = 0; k < 3; k++) {
        sum.rows[k] = v->moments + f.terms[k].degree * 2 * width + (derivative == 1 ? width : 0);
        sum.factors[k] = k < f.count ? factor * legendre_weight(&f.terms[k]) : 0;
    }
    return sum;
}

static void init_sums(struct advection *v) {
    const double b = v->channel->b, period = channel_period(2);
    v->sums = memory_alloc(v->channel->rows * DERIVATIVES, sizeof *v->sums);
    for (size_t j = 0; j < v->channel->rows; j++) {
        struct row_sum *sums = v->sums + j * DERIVATIVES;
        sums[0] = combine(v, j, 2, period / b);
        sums[1] = combine(v, j, 0, period * b);
        sums[2] = combine(v, j, 1, period);
    }
}

void advection_init(struct advection *v, const struct channel *c, const struct mesh *g,
                    const struct base_flow *base, bool linear) {
    *v = (struct advection){c, g, linear, memory_alloc(g->nodes, sizeof *v->nodes)};
    for (size_t q = 0; q < g->nodes; q++)
        for (int sign = 1; sign >= -1; sign -= 2) {
            const double u = chebyshev_value(&base->velocity, sign * g->s[q]) / 2;
            const double shear = chebyshev_value(&base->shear, sign * g->s[q]) / 2;
            v->nodes[q].velocity[EVEN] += u, v->nodes[q].velocity[ODD] += sign * u;
            v->nodes[q].shear[EVEN] += shear, v->nodes[q].shear[ODD] += sign * shear;
        }
    for (size_t parity = 0; parity < PARITIES; parity++)
        mat_init(&v->stresses[parity], g->nodes, 2 * c->width, PREC_DOUBLE);
    v->moments = memory_alloc_aligned((c->rows + EXTRA_DEGREE) * 2 * c->width, sizeof *v->moments);
    v->blocks = memory_alloc_aligned(block_count(g) * BLOCK_FIELDS * BLOCK_NODES * c->width,
                                     sizeof *v->blocks);
    init_sums(v);
    v->lines = mesh_alloc_lines(g, block_count(g) * BLOCK_LINES);
}

void advection_clear(struct advection *v) {
    MAT_CLEAR(&v->stresses[EVEN], &v->stresses[ODD]);
    free(v->nodes);
    free(v->moments);
    free(v->sums);
    free(v->blocks);
    free(v->lines);
}

/* The waves at one node, by their parity across the channel. The stresses are the sums and the
 * differences of their values at s and −s. */
struct line {
    const double *psi[PARITIES], *u[PARITIES];
    double *shear_stress[PARITIES], *normal_stress[PARITIES];
};

/* uv = Uv = −inUψ and v² − u² = −2Uu. */
static void set_linear_stresses(const struct line *l, const struct node *node, size_t width) {
    const double even = 2 * node->velocity[EVEN], odd = 2 * node->velocity[ODD];
    for (size_t parity = 0; parity < PARITIES; parity++) {
        const struct row_sum psi = {{l->psi[parity], l->psi[1 - parity]}, {even, odd}};
        const struct row_sum u = {{l->u[parity], l->u[1 - parity]}, {even, odd}};
        sweeps()->linear_stresses(l->shear_stress[parity], l->normal_stress[parity], &psi, &u,
                                  width);
    }
}

/* u + iv has the waves ψ′ + nψ and, at −n, the conjugate of ψ′ − nψ. */
static void square_side(double complex *square, double complex *lines, const struct advection *v,
                        const struct line *l, double sign) {
    const size_t length = v->mesh->length, waves = v->channel->resolution.waves;
    double complex *z = lines + LINE_WAVES * length, *values = lines + LINE_VALUES * length;
    double n = 1;
    z[0] = l->u[EVEN][0] + sign * l->u[ODD][0];
    for (size_t k = 1; k <= waves; k++, n++) {
        const double u_re = l->u[EVEN][2 * k] + sign * l->u[ODD][2 * k];
        const double u_im = l->u[EVEN][2 * k + 1] + sign * l->u[ODD][2 * k + 1];
        const double re = n * (l->psi[EVEN][2 * k] + sign * l->psi[ODD][2 * k]);
        const double im = n * (l->psi[EVEN][2 * k + 1] + sign * l->psi[ODD][2 * k + 1]);
        z[k] = CMPLX(u_re + re, u_im + im);
        z[length - k] = CMPLX(u_re - re, im - u_im);
    }
    mesh_synthesise(values, v->mesh, z);
    sweeps()->square((double *)values, 2 * length);
    mesh_analyse(square, v->mesh, values);
}

/* The square is u² − v² + 2iuv. A wave that no product reaches stays exactly zero. */
static void add_square(const struct line *l, const struct advection *v, const double complex *above,
                       size_t parity) {
    const size_t length = v->mesh->length, waves = v->channel->resolution.waves;
    const double complex *below = above + length;
    const double sign = parity == EVEN ? 1 : -1, scale = 1 / (double)length;
    double *shear = l->shear_stress[parity], *normal = l->normal_stress[parity];
    shear[0] += scale / 2 * cimag(above[0] + sign * below[0]);
    for (size_t k = v->step; v->step > 0 && k <= waves; k += v->step) {
        const double complex ahead = above[k] + sign * below[k];
        const double complex back = conj(above[length - k] + sign * below[length - k]);
        shear[2 * k] += scale / 4 * cimag(ahead - back);
        shear[2 * k + 1] -= scale / 4 * creal(ahead - back);
        normal[2 * k] -= scale / 2 * creal(ahead + back);
        normal[2 * k + 1] -= scale / 2 * cimag(ahead + back);
    }
}

/* The mean of uv, by Parseval, summed over the two sides like a stress. */
static double mean_stress(const struct line *l, size_t parity, size_t width) {
    double sum = 0;
    for (size_t of_u = 0; of_u < PARITIES; of_u++) {
        const double *u = l->u[of_u], *psi = l->psi[of_u ^ parity];
        for (size_t k = 2; k < width; k += 2)
            sum += (double)k * (u[k] * psi[k + 1] - u[k + 1] * psi[k]);
    }
    return 2 * sum;
}

static void set_stresses(const struct advection *v, const struct line *l, struct node *node,
                         double complex *lines) {
    const size_t width = v->channel->width, length = v->mesh->length;
    double complex *squares = lines + LINE_SQUARES * length;
    set_linear_stresses(l, node, width);
    for (size_t side = 0; !v->linear && side < 2; side++)
        square_side(squares + side * length, lines, v, l, side ? -1 : 1);
    node->production = 0;
    for (size_t parity = 0; parity < PARITIES; parity++) {
        if (!v->linear)
            add_square(l, v, squares, parity);
        node->production -= node->shear[parity] * (v->linear ? mean_stress(l, parity, width)
                                                             : l->shear_stress[parity][0]);
    }
}

static void evaluate_block(void *context, size_t block) {
    const struct advection *v = context;
    const struct mesh *g = v->mesh;
    const size_t width = v->channel->width, first = block * BLOCK_NODES;
    const size_t count = g->nodes - first < BLOCK_NODES ? g->nodes - first : BLOCK_NODES;
    struct mat fields[BLOCK_FIELDS];
    for (size_t k = 0; k < BLOCK_FIELDS; k++) {
        const struct mat *table = k < PARITIES ? &g->values[k] : &g->slopes[k % PARITIES];
        const struct mat rows = mat_view(table, first, 0, count, table->cols);
        const struct mat a = rows_of_parity(v->a, v->channel->rows, width, k % PARITIES);
        fields[k] = (struct mat){count, width, width, PREC_DOUBLE,
                                 v->blocks + (block * BLOCK_FIELDS + k) * BLOCK_NODES * width};
        mat_mul(&fields[k], &rows, &a);
    }
    for (size_t i = 0; i < count; i++) {
        struct line l;
        for (size_t parity = 0; parity < PARITIES; parity++) {
            l.psi[parity] = mat_at_d(&fields[parity], i, 0);
            l.u[1 - parity] = mat_at_d(&fields[PARITIES + parity], i, 0);
            l.shear_stress[parity] = mat_at_d(&v->stresses[parity], first + i, 0);
            l.normal_stress[parity] = l.shear_stress[parity] + width;
        }
        set_stresses(v, &l, &v->nodes[first + i], v->lines + block * BLOCK_LINES * g->length);
    }
}

/* One task for each stress and parity. */
static void take_moments(void *context, size_t task) {
    const struct advection *v = context;
    const size_t width = v->channel->width, parity = task % PARITIES, at = task / PARITIES * width;
    const struct mat all =
        rows_of_parity(v->moments, v->channel->rows + EXTRA_DEGREE, 2 * width, parity);
    const struct mat stress = mat_view(&v->stresses[parity], 0, at, v->mesh->nodes, width);
    struct mat moments = mat_view(&all, 0, at, all.rows, width);
    mat_mul(&moments, &v->mesh->moments[parity], &stress);
}

/* The greatest common divisor of the waves that are present. */
static size_t common_step(const struct channel *c, const double *a) {
    size_t step = 0;
    for (size_t n = 1; step != 1 && n <= c->resolution.waves; n++) {
        bool present = false;
        for (size_t at = 2 * n; !present && at < c->size; at += c->width)
            present = a[at] != 0 || a[at + 1] != 0;
        step = present ? greatest_common_divisor(step, n) : step;
    }
    return step;
}

double advection_load(double *load, struct advection *v, double *a) {
    const struct channel *c = v->channel;
    const struct mesh *g = v->mesh;
    const double product_ns = 2 * TERM_NS * (double)(g->nodes * c->size);
    double production = 0;
    v->a = a;
    v->step = common_step(c, a);
    parallel_for(block_count(g), product_ns + 2 * POINT_NS * (double)(g->nodes * g->length),
                 evaluate_block, v);
    parallel_for(2 * (size_t)PARITIES, product_ns, take_moments, v);
    for (size_t j = 0; j < c->rows; j++) {
        sweeps()->by_wave(load + j * c->width, v->sums + j * DERIVATIVES, c->width);
        load[j * c->width] *= channel_period(0) / channel_period(2);
    }
    for (size_t q = 0; q < g->nodes; q++)
        production += g->weights[q] * v->nodes[q].production;
    return 2 * M_PI * c->b * production;
}

/* w₊ + iw₋ goes through one transform. */
double advection_outflow(struct advection *v, const double *a) {
    const size_t length = v->mesh->length, width = v->channel->width;
    double complex *z = v->lines + LINE_WAVES * length, *w = v->lines + LINE_VALUES * length;
    double sum = 0;
    z[0] = 0;
    for (size_t n = 1; n <= v->channel->resolution.waves; n++) {
        const double complex even = (double)n * CMPLX(a[2 * n + 1], -a[2 * n]);
        const double complex odd = (double)n * CMPLX(a[width + 2 * n + 1], -a[width + 2 * n]);
        z[n] = even + odd + I * (even - odd);
        z[length - n] = conj(even + odd) + I * conj(even - odd);
    }
    mesh_synthesise(w, v->mesh, z);
    for (size_t k = 0; k < length; k++)
        sum += creal(w[k]) * creal(w[k]) * creal(w[k]) - cimag(w[k]) * cimag(w[k]) * cimag(w[k]);
    return v->linear ? 0 : M_PI * sum / (double)length;
}
