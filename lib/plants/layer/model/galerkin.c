/* Tested with a function f that vanishes on the walls with its slope, the equation of a wave is
 *
 *     d/dt ∫(f′ψ′ + n²fψ) = −ν∫(f″ψ″ + 2n²f′ψ′ + n⁴fψ) − in∫U(f″ψ + 2f′ψ′ + n²fψ).
 *
 * Each integral is a product of Legendre coefficients. */
#include "plants/layer/model/galerkin.h"

#include "arith/dense/cholesky.h"
#include "arith/dense/product.h"
#include "arith/dense/solve.h"
#include "arith/number/complex.h"
#include "arith/number/number.h"
#include "plants/layer/model/profile.h"

/* (1 − s²)² is this multiple of f₂, which is the first in the order of the states. */
enum { BUMP_OVER_FIRST = 8 };

/* In the arithmetic of the result. The columns are by Legendre polynomial. */
struct tables {
    struct mat f[DERIVATIVES]; /* with respect to y */
    struct mat plain, viscous; /* diagonal: the integrals of products, and ν times them */
    struct mat weighted;       /* the same with U */
    struct mat values;         /* at y = h and at y = −h, as rows */
};

static void round_and_clear(struct mat *to, struct mat *from, mpfr_prec_t prec) {
    mat_init_set(to, from, prec);
    mat_clear(from);
}

static void init_functions(struct mat *f, size_t functions, size_t derivative, mpfr_srcptr b) {
    const size_t states = functions + LIFTS;
    mat_init(f, states, states + EXTRA_DEGREE, mpfr_get_prec(b));
    for (size_t i = 0; i < states; i++) {
        const struct legendre_sum sum = basis_function((i + LIFTS) % states, derivative);
        for (const struct legendre_term *t = sum.terms; t < sum.terms + sum.count; t++) {
            mpfr_ptr entry = mat_at(f, i, t->degree);
            mpfr_pow_si(entry, b, -(long)derivative, MPFR_RNDN);
            mpfr_mul_si(entry, entry, t->numerator, MPFR_RNDN);
            mpfr_div_si(entry, entry, t->denominator, MPFR_RNDN);
        }
    }
}

/* factor ∫PⱼPₖ ds */
static void init_norms(struct mat *d, size_t order, mpfr_srcptr factor) {
    mat_init(d, order, order, mpfr_get_prec(factor));
    for (size_t k = 0; k < order; k++)
        mpfr_div_d(mat_at(d, k, k), factor, (double)k + 0.5, MPFR_RNDN);
}

static void init_values(struct mat *values, size_t order, mpfr_srcptr s) {
    mat_init(values, 2, order, mpfr_get_prec(s));
    mpfr_ptr above = mat_at(values, 0, 0), below = mat_at(values, 1, 0);
    mpfr_set_ui(above, 1, MPFR_RNDN);
    mpfr_set(above + 1, s, MPFR_RNDN);
    for (size_t k = 1; k + 1 < order; k++) {
        mpfr_mul(above + k + 1, above + k, s, MPFR_RNDN);
        mpfr_mul_ui(above + k + 1, above + k + 1, 2 * k + 1, MPFR_RNDN);
        mpfr_mul_ui(below, above + k - 1, k, MPFR_RNDN);
        mpfr_sub(above + k + 1, above + k + 1, below, MPFR_RNDN);
        mpfr_div_ui(above + k + 1, above + k + 1, k + 1, MPFR_RNDN);
    }
    for (size_t k = 0; k < order; k++)
        mpfr_mul_si(below + k, above + k, k % 2 ? -1 : 1, MPFR_RNDN);
}

static void tables_init(struct tables *t, const struct layer *layer, const struct mat *series,
                        size_t functions, mpfr_prec_t prec) {
    const size_t order = functions + LIFTS + EXTRA_DEGREE;
    struct mat numbers, m;
    mat_init(&numbers, 1, 3, series->prec);
    mpfr_ptr b = numbers.m, area = numbers.m + 1, x = numbers.m + 2;
    number_parse(b, layer->distance);
    set_turn(area, 1, 1);
    mpfr_mul(area, area, b, MPFR_RNDN);
    for (size_t d = 0; d < DERIVATIVES; d++) {
        init_functions(&m, functions, d, b);
        round_and_clear(&t->f[d], &m, prec);
    }
    init_norms(&m, order, area);
    round_and_clear(&t->plain, &m, prec);
    number_parse(x, layer->viscosity);
    mpfr_mul(x, x, area, MPFR_RNDN);
    init_norms(&m, order, x);
    round_and_clear(&t->viscous, &m, prec);
    profile_init_products(&m, series, order);
    for (size_t k = 0; k < order * order; k++)
        mpfr_mul(mat_at(&m, k / order, k % order), mat_at(&m, k / order, k % order), area,
                 MPFR_RNDN);
    round_and_clear(&t->weighted, &m, prec);
    number_parse(x, layer->sensor_distance);
    mpfr_div(x, x, b, MPFR_RNDN);
    mpfr_mul_si(x, x, layer->sensors > 0, MPFR_RNDN);
    init_values(&m, order, x);
    round_and_clear(&t->values, &m, prec);
    mat_clear(&numbers);
}

/* c = a bᵀ */
static void init_outer(struct mat *c, const struct mat *a, const struct mat *b) {
    struct mat transposed;
    mat_init_transpose(&transposed, b, b->prec);
    mat_init_mul(c, a, &transposed, a->prec);
    mat_clear(&transposed);
}

/* c = a m bᵀ */
static void init_form(struct mat *c, const struct mat *a, const struct mat *m,
                      const struct mat *b) {
    struct mat right;
    init_outer(&right, m, b);
    mat_init_mul(c, a, &right, a->prec);
    mat_clear(&right);
}

static void init_sensors(struct mat *at_sensors, const struct tables *t) {
    mat_init(at_sensors, READINGS, t->f[0].rows, t->values.prec);
    for (size_t k = 0; k < READINGS; k++) {
        const struct mat values = mat_row(&t->values, k / 2);
        struct mat row = mat_row(at_sensors, k), product;
        init_outer(&product, &values, &t->f[1 - k % 2]);
        mat_set(&row, &product);
        mat_clear(&product);
    }
}

void galerkin_init(struct galerkin *g, const struct layer *layer, const struct mat *series,
                   size_t functions, mpfr_prec_t prec) {
    struct tables t;
    struct mat slopes;
    tables_init(&t, layer, series, functions, prec);
    const struct mat first = mat_row(&t.f[0], 0);
    for (size_t d = 0; d < DERIVATIVES; d++)
        init_form(&g->friction[d], &t.f[d], &t.viscous, &t.f[d]);
    for (size_t k = 0; k < 2; k++) {
        init_form(&g->gram[k], &t.f[k], &t.plain, &t.f[k]);
        init_form(&g->transport[k], &t.f[2 * k], &t.weighted, &t.f[0]);
        init_form(&g->noise[k], &t.f[2 * k], &t.weighted, &first);
        mat_scale(&g->noise[k], BUMP_OVER_FIRST);
    }
    init_form(&slopes, &t.f[1], &t.weighted, &t.f[1]);
    mat_axpy(&g->transport[1], 2, &slopes);
    init_sensors(&g->at_sensors, &t);
    MAT_CLEAR(&t.f[0], &t.f[1], &t.f[2], &t.plain, &t.viscous, &t.weighted, &t.values, &slopes);
}

void galerkin_clear(struct galerkin *g) {
    for (size_t k = 0; k < 2; k++)
        MAT_CLEAR(&g->gram[k], &g->friction[k], &g->transport[k], &g->noise[k]);
    MAT_CLEAR(&g->friction[2], &g->at_sensors);
}

/* Initialises the sum of factors[k] terms[k]. */
static void init_sum(struct mat *sum, const struct mat *terms, const double *factors,
                     size_t count) {
    mat_init(sum, terms->rows, terms->cols, terms->prec);
    for (size_t k = 0; k < count; k++)
        mat_axpy(sum, factors[k], &terms[k]);
}

/* `e` has the orthonormal functions as rows. Those of the walls do not obey this equation. */
static void set_dynamics(struct wave *w, const struct galerkin *g, const struct mat *e, double n) {
    const struct mat tests = mat_view(e, 0, 0, e->rows - LIFTS, e->cols);
    struct mat forms[PARTS], product;
    init_sum(&forms[RE], g->friction, (double[]){-n * n * n * n, -2 * n * n, -1}, DERIVATIVES);
    init_sum(&forms[IM], g->transport, (double[]){-n * n * n, -n}, 2);
    for (size_t part = 0; part < PARTS; part++) {
        struct mat rows = mat_view(&w->a[part], 0, 0, tests.rows, tests.cols);
        init_form(&product, &tests, &forms[part], e);
        mat_set(&rows, &product);
        MAT_CLEAR(&product, &forms[part]);
    }
}

/* u = ψ′ and v = −inψ. */
static void set_readings(struct wave *w, const struct galerkin *g, const struct mat *e, double n) {
    struct mat values;
    init_outer(&values, &g->at_sensors, e);
    for (size_t k = 0; k < READINGS; k++) {
        const struct mat from = mat_row(&values, k);
        struct mat to = mat_row(&w->readings[k % 2 ? IM : RE], k);
        mat_axpy(&to, k % 2 ? -n : 1, &from);
    }
    mat_clear(&values);
}

/* f₀ and f₁ have the coefficients i(w₊ ± w₋)/2n. `l` is the Cholesky factor of the energy. */
static void set_walls(struct wave *w, const struct mat *l, double n) {
    for (size_t k = 0; k < LIFTS; k++) {
        const size_t state = l->rows - LIFTS + k;
        for (size_t wall = 0; wall < WALLS; wall++)
            mpfr_div_d(mat_at(&w->walls[IM], k, wall), mat_at(l, state, state),
                       k == 1 && wall == LOWER ? -2 * n : 2 * n, MPFR_RNDN);
    }
}

/* The first shape of the noise is the first function. The second is projected. */
static void set_noise(struct wave *w, const struct galerkin *g, const struct mat *l,
                      const struct mat *e, double n) {
    const struct mat tests = mat_view(e, 0, 0, e->rows - LIFTS, e->cols);
    struct mat loads, second = mat_view(&w->noise, 0, 1, tests.rows, 1);
    mpfr_mul_ui(mat_at(&w->noise, 0, 0), mat_at(l, 0, 0), BUMP_OVER_FIRST, MPFR_RNDN);
    init_sum(&loads, g->noise, (double[]){n * n, -1}, 2);
    mat_mul(&second, &tests, &loads);
    mat_clear(&loads);
}

bool galerkin_init_wave(struct wave *w, const struct galerkin *g, size_t wavenumber) {
    const size_t states = g->gram[0].rows;
    const double n = (double)wavenumber;
    struct mat l, e;
    wave_init(w, states, g->gram[0].prec);
    init_sum(&l, g->gram, (double[]){n * n, 1}, 2);
    bool ok = mat_cholesky(&l);
    for (size_t i = 0; i + 1 < states; i++) {
        struct mat upper = mat_view(&l, i, i + 1, 1, states - i - 1);
        mat_zero(&upper);
    }
    mat_init_set(&e, &l, l.prec);
    ok = ok && mat_invert(&e, NULL);
    if (ok)
        set_dynamics(w, g, &e, n);
    if (ok && !mat_is_double(&e)) {
        set_readings(w, g, &e, n);
        set_walls(w, &l, n);
        set_noise(w, g, &l, &e, n);
        for (size_t k = 0; k < states; k++)
            mat_set_d(&w->weights, 0, k, 1);
    }
    MAT_CLEAR(&l, &e);
    return ok;
}
