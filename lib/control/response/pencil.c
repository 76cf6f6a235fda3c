/* Let M be the midpoint of zE − A, and W a bound on its errors. With an approximate inverse R and
 * X ≈ M⁻¹B, the true residual of X is at most r = |B − MX| + |δB| + W|X|. The error of X is then at
 * most any e that satisfies
 *
 *     |R|r + Te ≤ e,    where T = |R|W + |I − RM|.
 *
 * If that holds for some r > 0, the spectral radius of T is below 1, and every matrix in the ball
 * is invertible (Rump, Acta Numerica 19, 2010, section 10). The error of CX is at most
 *
 *     |CR|r + |δC||X|    +    |CR|We + |δC|e + |C||I − RM|e.
 *
 * The terms on the left are the worst case of first order, however ill-conditioned M is. Those on
 * the right are the remainder. */
#include "control/response/pencil.h"

#include "arith/ball/balance.h"
#include "base/memory.h"
#include "control/response/resolvent.h"

#include <stdlib.h>

enum {
    SMALL_ORDER = 6,         /* up to this order, factors are cheaper than an inverse in double */
    SPARSE_SHARE = 8,        /* and so they are if at most one entry in this many is stored */
    REFINEMENT_BITS = 40,    /* about what one step of refinement from double gains */
    FAST_PRODUCT_PREC = 768, /* above this, a term of a product costs as much as one of factors */
    MOST_WIDENINGS = 16,
};

/* A trial for e is this much above the last image. It finds spectral radii up to about 0.7. */
static const double WIDENING = 1.25;

/* Whether the steps of refinement, for all the inputs, are at most this many for each state. */
static bool refines_within(const struct pencil *p, double share) {
    return (double)p->b.cols * (double)p->a.values.prec <=
           share * REFINEMENT_BITS * (double)p->a.rows;
}

static bool suits_doubles(const struct pencil *p) {
    return refines_within(p, p->a.values.prec <= FAST_PRODUCT_PREC ? 4 : 0.5);
}

static bool suits_factors(const struct pencil *p) {
    const size_t n = p->a.rows;
    return n <= SMALL_ORDER * p->width || SPARSE_SHARE * (p->a.count + p->e.count) <= n * n ||
           (p->a.values.prec > FAST_PRODUCT_PREC && !suits_doubles(p));
}

/* Balances the states, and brings each equation to order one, so that doubles can hold them. */
static void equilibrate(struct pencil *p) {
    const size_t n = p->a.rows;
    double *exponents = memory_alloc(n, sizeof *exponents);
    long *d = memory_alloc(4 * n + p->b.cols + p->c.rows, sizeof *d), *rows = d + 2 * n,
         *zeros = rows + n;
    balance_exponents(exponents, &p->a);
    for (size_t i = 0; i < n; i++) {
        d[i] = lround(exponents[i - i % p->width]);
        d[n + i] = -d[i];
    }
    ballmat_scale_2exp(&p->a, d + n, d);
    ballmat_scale_2exp(&p->e, d + n, d);
    ballmat_scale_2exp(&p->b, d + n, zeros);
    ballmat_scale_2exp(&p->c, zeros, d);
    for (size_t i = 0; i < n; i++) {
        struct mag size = MAG_ZERO;
        for (const struct ballmat *m = &p->a; m; m = m == &p->a ? &p->e : NULL)
            for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
                mag_raise(&size, mag_of(ballmat_value(m, k)));
        rows[i] = i % p->width ? rows[i - 1] : -mag_exponent(size);
    }
    ballmat_scale_2exp(&p->e, rows, zeros);
    ballmat_scale_2exp(&p->a, rows, zeros);
    ballmat_scale_2exp(&p->b, rows, zeros);
    free(exponents);
    free(d);
}

/* Widens the radii by what this many roundings do to each entry. */
static void allow_roundings(struct ballmat *m, size_t count) {
    const struct mag error = mag_scale(mag_2exp(-(double)m->values.prec), (double)count);
    for (size_t k = 0; k < m->count; k++)
        m->radius[k].rounding =
            mag_add(m->radius[k].rounding, mag_mul(error, mag_of(ballmat_value(m, k))));
}

void pencil_prepare(struct pencil *p) {
    if (!suits_factors(p))
        equilibrate(p);
    allow_roundings(&p->a, 4); /* in forming M */
    allow_roundings(&p->e, 4);
    allow_roundings(&p->c, 4 * p->a.rows + 4); /* in forming CX */
}

void pencil_clear(struct pencil *p) {
    BALLMAT_CLEAR(&p->e, &p->a, &p->b, &p->c);
}

double pencil_bytes(size_t order, mpfr_prec_t prec) {
    enum { NUMBERS = 4, BOUNDS = 4 }; /* for each entry of M and of its factors */
    return (double)order * (double)order *
           (NUMBERS * mat_entry_bytes(prec) + BOUNDS * sizeof(struct mag));
}

static void radii_add_entry(struct radii *r, size_t i, size_t j, struct radius radius) {
    magmat_add_entry(&r->data, i, j, radius.data);
    magmat_add_entry(&r->rounding, i, j, radius.rounding);
}

/* Of a real form, here and below, only the even columns are read. */
static void radii_init(struct radii *r, const struct ballmat *from, size_t width) {
    magmat_init(&r->data, from->rows / width, from->cols / width);
    magmat_init(&r->rounding, from->rows / width, from->cols / width);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t k = from->start[i]; k < from->start[i + 1]; k++)
            if (from->col[k] % width == 0)
                radii_add_entry(r, i / width, from->col[k] / width, from->radius[k]);
}

static void radii_clear(struct radii *r) {
    MAGMAT_CLEAR(&r->data, &r->rounding);
}

/* c += (the two radii together) b */
static void add_total_product(struct magmat *c, const struct radii *a, const struct magmat *b) {
    magmat_addmul(c, &a->data, b);
    magmat_addmul(c, &a->rounding, b);
}

struct evaluation {
    const struct pencil *pencil;
    struct mat m, b, c;
    struct radii w;
    struct resolvent resolvent;
};

static void init_complex(struct mat *a, const struct ballmat *from, size_t width, long sign) {
    mat_init(a, from->rows / width, 2 * from->cols / width, from->values.prec);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t k = from->start[i]; k < from->start[i + 1]; k++)
            if (from->col[k] % width == 0)
                mpfr_mul_si(mat_at(a, i / width, 2 * (size_t)from->col[k] / width + i % width),
                            ballmat_value(from, k), sign, MPFR_RNDN);
}

/* entry += zx, or izx if x is an imaginary part. */
static void add_multiple(mpfr_ptr entry, mpfr_srcptr z, mpfr_srcptr x, bool imaginary) {
    mpfr_fma(entry + imaginary, z, x, entry + imaginary, MPFR_RNDN);
    (imaginary ? mpfr_fms : mpfr_fma)(entry + !imaginary, z + 1, x, entry + !imaginary, MPFR_RNDN);
    if (imaginary)
        mpfr_neg(entry, entry, MPFR_RNDN);
}

static void evaluation_init(struct evaluation *v, const struct pencil *p,
                            const struct complex_point *point) {
    const struct ballmat *e = &p->e;
    const size_t width = p->width;
    const struct mag size =
        mag_sqrt(mag_add(mag_sqr(mag_of(point->z)), mag_sqr(mag_of(point->z + 1))));
    *v = (struct evaluation){p};
    init_complex(&v->m, &p->a, width, -1);
    init_complex(&v->b, &p->b, width, 1);
    init_complex(&v->c, &p->c, width, 1);
    radii_init(&v->w, &p->a, width);
    for (size_t i = 0; i < e->rows; i++)
        for (size_t k = e->start[i]; k < e->start[i + 1]; k++)
            if (e->col[k] % width == 0) {
                const size_t j = e->col[k] / width;
                add_multiple(mat_at(&v->m, i / width, 2 * j), point->z, ballmat_value(e, k),
                             i % width);
                radii_add_entry(&v->w, i / width, j,
                                radius_add(radius_mul(e->radius[k], size),
                                           radius_mul(point->error, ballmat_upper_bound(e, k))));
            }
}

static void evaluation_clear(struct evaluation *v) {
    MAT_CLEAR(&v->m, &v->b, &v->c);
    radii_clear(&v->w);
    resolvent_clear(&v->resolvent);
}

/* Finds e for the residuals r, or fails. A further column, with r = 1, proves the regularity. */
static bool init_enclosure(struct magmat *e, const struct evaluation *v, const struct radii *r,
                           bool with_data) {
    struct magmat start, trial;
    magmat_init(&start, r->data.rows, r->data.cols + 1);
    magmat_add(&start, &r->data);
    magmat_add(&start, &r->rounding);
    for (size_t i = 0; i < start.rows; i++)
        *magmat_at(&start, i, start.cols - 1) = MAG_ONE;
    resolvent_bound(&start, &v->resolvent);
    magmat_init_scaled(e, &start, MAG_ONE);
    bool inside = false;
    for (int k = 0; !inside && k < MOST_WIDENINGS && mag_is_finite(magmat_largest(e)); k++) {
        magmat_init_scaled(&trial, e, mag_of_double(WIDENING));
        MAGMAT_CLEAR(e);
        magmat_init(e, trial.rows, trial.cols);
        magmat_addmul(e, &v->w.rounding, &trial);
        if (with_data)
            magmat_addmul(e, &v->w.data, &trial);
        resolvent_bound(e, &v->resolvent);
        if (v->resolvent.defect.entries)
            magmat_addmul(e, &v->resolvent.defect, &trial);
        magmat_add(e, &start);
        inside = true;
        for (size_t q = 0; q < e->rows * e->cols; q++)
            inside = inside && mag_le(mag_with_margin(e->entries[q]), trial.entries[q]);
        MAGMAT_CLEAR(&trial);
    }
    MAGMAT_CLEAR(&start);
    return inside;
}

static void init_remainder(struct magmat *rest, const struct evaluation *v,
                           const struct radii *of_c, const struct magmat *e) {
    struct magmat inner, c;
    magmat_init(rest, v->c.rows, e->cols);
    magmat_init(&inner, e->rows, e->cols);
    add_total_product(&inner, &v->w, e);
    magmat_addmul(rest, &v->resolvent.y, &inner);
    add_total_product(rest, of_c, e);
    MAGMAT_CLEAR(&inner);
    if (!v->resolvent.defect.entries)
        return;
    magmat_init(&inner, e->rows, e->cols);
    magmat_init_moduli(&c, &v->c);
    magmat_addmul(&inner, &v->resolvent.defect, e);
    magmat_addmul(rest, &c, &inner);
    MAGMAT_CLEAR(&inner, &c);
}

/* Each remainder counts with the larger radius of first order. Returns whether the remainders are
 * the smaller part, so that a surer method would gain little. */
static bool add_remainder(struct radii *error, const struct magmat *rest) {
    const struct mag data = magmat_largest(&error->data);
    const struct mag rounding = magmat_largest(&error->rounding);
    struct magmat *larger = mag_lt(rounding, data) ? &error->data : &error->rounding;
    struct mag largest = MAG_ZERO;
    for (size_t i = 0; i < larger->rows; i++)
        for (size_t j = 0; j < larger->cols; j++) {
            mag_raise(&largest, *magmat_at(rest, i, j));
            magmat_add_entry(larger, i, j, *magmat_at(rest, i, j));
        }
    return mag_le(largest, mag_max(data, rounding));
}

/* to = |CR| residual + of_c |X| */
static void init_first_order(struct magmat *to, const struct evaluation *v,
                             const struct magmat *residual, const struct magmat *of_c,
                             const struct magmat *x) {
    magmat_init(to, v->c.rows, x->cols);
    magmat_addmul(to, &v->resolvent.y, residual);
    magmat_addmul(to, of_c, x);
}

/* Replaces `value` if the result is REGULAR. */
static enum regularity prove(struct pencil_value *value, bool *tight, const struct evaluation *v) {
    struct radii r, of_c = {0};
    struct magmat x, e, rest = {0};
    enum regularity result = REGULAR;
    magmat_init_moduli(&x, &v->resolvent.x);
    radii_init(&r, &v->pencil->b, v->pencil->width);
    magmat_addmul(&r.data, &v->w.data, &x);
    magmat_addmul(&r.rounding, &v->w.rounding, &x);
    magmat_add(&r.rounding, &v->resolvent.residual);
    if (init_enclosure(&e, v, &r, true)) {
        pencil_value_clear(value);
        complex_init_mul(&value->g, &v->c, &v->resolvent.x);
        radii_init(&of_c, &v->pencil->c, v->pencil->width);
        init_first_order(&value->error.data, v, &r.data, &of_c.data, &x);
        init_first_order(&value->error.rounding, v, &r.rounding, &of_c.rounding, &x);
        init_remainder(&rest, v, &of_c, &e);
        *tight = add_remainder(&value->error, &rest);
    } else {
        MAGMAT_CLEAR(&e);
        result = init_enclosure(&e, v, &r, false) ? UNPROVED_WITHIN_DATA : UNPROVED_AT_PRECISION;
    }
    radii_clear(&r);
    radii_clear(&of_c);
    MAGMAT_CLEAR(&x, &e, &rest);
    return result;
}

enum regularity pencil_init_value(struct pencil_value *value, const struct pencil *p,
                                  const struct complex_point *point) {
    enum regularity result = UNPROVED_AT_PRECISION;
    bool tight = false;
    *value = (struct pencil_value){0};
    for (enum resolvent_method method = RESOLVENT_FACTORS; !tight && method <= RESOLVENT_FULL;
         method++) {
        if ((method == RESOLVENT_FACTORS && !suits_factors(p)) ||
            (method == RESOLVENT_DOUBLES && !suits_doubles(p)))
            continue;
        struct evaluation v;
        evaluation_init(&v, p, point);
        const enum regularity found =
            resolvent_init(&v.resolvent, &v.w.rounding, method, &v.m, &v.b, &v.c)
                ? prove(value, &tight, &v)
                : UNPROVED_AT_PRECISION;
        result = result == REGULAR ? REGULAR : found;
        evaluation_clear(&v);
    }
    return result;
}

void pencil_value_clear(struct pencil_value *v) {
    mat_clear(&v->g);
    radii_clear(&v->error);
}
