/* Carries a bound of rank one on the errors through products and exponentials. If X and Y are known
 * to within r cᵀ and s dᵀ, then XY is known to within
 *
 *     r (cᵀ|Y|) + (|X|s + r cᵀs) dᵀ,
 *
 * which costs only products with vectors, and is then bounded by a single term again. */
#include "arith/ball/pruned.h"

#include "arith/ball/algebra.h"
#include "arith/ball/envelope.h"
#include "arith/ball/exponential.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* The bound is looser than a radius for each entry, so a matrix is pruned only if that removes most
 * of it, and more entries than this. */
enum { FEWEST_PRUNED = 256 };

static bool vanishes(const struct ballmat *m, size_t k) {
    return mag_le(mag_of(ballmat_value(m, k)), radius_total(m->radius[k]));
}

static struct radius *zero_radii(size_t count) {
    struct radius *radii = memory_alloc(count, sizeof *radii);
    for (size_t k = 0; k < count; k++)
        radii[k] = ZERO_RADIUS;
    return radii;
}

/* The radius about zero of an entry that vanishes. */
static struct radius about_zero(const struct ballmat *m, size_t k) {
    struct radius radius = m->radius[k];
    struct mag *larger = mag_lt(radius.data, radius.rounding) ? &radius.rounding : &radius.data;
    *larger = mag_add(*larger, mag_of(ballmat_value(m, k)));
    return radius;
}

static void fit_columns(struct mag *col, const struct ballmat *from) {
    struct mag *errors = memory_alloc(from->count + from->rows, sizeof *errors);
    for (size_t k = 0; k < from->count; k++)
        errors[k] = vanishes(from, k) ? radius_total(from->radius[k]) : MAG_ZERO;
    envelope_fit(errors + from->count, col, from, errors);
    free(errors);
}

void pruned_init(struct pruned *p, struct ballmat *from) {
    size_t count = 0;
    for (size_t k = 0; k < from->count; k++)
        count += vanishes(from, k);
    *p = (struct pruned){0};
    if (count <= FEWEST_PRUNED || 2 * count <= from->count) {
        ballmat_replace(&p->kept, from);
        return;
    }
    p->row = zero_radii(from->rows);
    p->col = memory_alloc(from->cols, sizeof *p->col);
    fit_columns(p->col, from);
    ballmat_init(&p->kept, from->rows, from->cols, from->count - count, from->values.prec);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t k = from->start[i]; k < from->start[i + 1]; k++) {
            const size_t j = from->col[k];
            if (!vanishes(from, k)) {
                ballmat_push_value(&p->kept, i, j, ballmat_value(from, k), from->radius[k]);
            } else if (!mag_is_zero(p->col[j])) {
                const struct radius radius = about_zero(from, k);
                mag_raise(&p->row[i].data, mag_div(radius.data, p->col[j]));
                mag_raise(&p->row[i].rounding, mag_div(radius.rounding, p->col[j]));
            }
        }
    ballmat_finish(&p->kept);
    ballmat_clear(from);
}

static void forget_factors(struct pruned *p) {
    free(p->row);
    free(p->col);
    p->row = NULL;
    p->col = NULL;
}

void pruned_clear(struct pruned *p) {
    ballmat_clear(&p->kept);
    forget_factors(p);
}

/* |m| row */
static struct radius *spread_rows(const struct ballmat *m, const struct radius *row) {
    struct radius *sums = zero_radii(m->rows);
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            sums[i] = radius_add(sums[i], radius_mul(row[m->col[k]], ballmat_upper_bound(m, k)));
    return sums;
}

/* colᵀ |m| */
static struct mag *spread_columns(const struct mag *col, const struct ballmat *m) {
    struct mag *sums = memory_alloc(m->cols, sizeof *sums);
    for (size_t j = 0; j < m->cols; j++)
        sums[j] = MAG_ZERO;
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            sums[m->col[k]] = mag_add(sums[m->col[k]], mag_mul(col[i], ballmat_upper_bound(m, k)));
    return sums;
}

static struct mag dot(const struct mag *col, const struct radius *row, size_t count) {
    struct mag sum = MAG_ZERO;
    for (size_t k = 0; k < count; k++)
        sum = mag_add(sum, mag_mul(col[k], radius_total(row[k])));
    return sum;
}

/* With g = cᵀ|Y| and any α > 0, the bound is below (αr + |X|s + r cᵀs) max(g/α, d)ᵀ. Little is lost
 * if α is a typical ratio of g to d, and weighing them by s makes that independent of the units. */
static void merge_factors(struct pruned *c, const struct pruned *a, const struct pruned *b) {
    const size_t inner = b->kept.rows, cols = b->kept.cols;
    struct mag ratio =
        inner == cols ? mag_div(dot(c->col, b->row, cols), dot(b->col, b->row, cols)) : MAG_ONE;
    ratio = mag_is_regular(ratio) ? ratio : MAG_ONE;
    const struct mag weight = mag_add(ratio, dot(a->col, b->row, inner));
    for (size_t i = 0; i < a->kept.rows; i++)
        c->row[i] = radius_add(c->row[i], radius_mul(a->row[i], weight));
    for (size_t j = 0; j < cols; j++)
        c->col[j] = mag_max(mag_div(c->col[j], ratio), b->col[j]);
}

static void *duplicate(const void *from, size_t count, size_t size) {
    return memcpy(memory_alloc(count, size), from, count * size);
}

void pruned_init_mul(struct pruned *c, const struct pruned *a, const struct pruned *b) {
    *c = (struct pruned){0};
    ballmat_init_mul(&c->kept, &a->kept, &b->kept);
    if (!a->row && !b->row)
        return;
    c->row =
        b->row ? spread_rows(&a->kept, b->row) : duplicate(a->row, a->kept.rows, sizeof *a->row);
    c->col =
        a->row ? spread_columns(a->col, &b->kept) : duplicate(b->col, b->kept.cols, sizeof *b->col);
    if (a->row && b->row)
        merge_factors(c, a, b);
    if (c->kept.cols == 1) /* a vector is cheap to keep whole */
        pruned_restore(c);
}

void pruned_mul_left(struct pruned *a, const struct pruned *f) {
    struct pruned old = *a;
    pruned_init_mul(a, f == a ? &old : f, &old);
    pruned_clear(&old);
}

/* An error D in a changes exp(τa) by the integral of exp((τ − s)a) D exp(sa) over [0, τ]. With
 * M = exp(τ|a|) that is below τ (Mr)(cᵀM), and the higher orders in D multiply it by at most
 * exp(τ cᵀMr). M is close to |exp(τa)| only for a short time τ. */
static bool init_short_exp(struct pruned *e, const struct pruned *a, mpfr_srcptr tau) {
    enum { BOUND_PREC = 64 };
    struct ballmat sizes, bound;
    if (!ballmat_init_exp(&e->kept, &a->kept, tau))
        return false;
    ballmat_init_abs(&sizes, &a->kept);
    ballmat_round(&sizes, BOUND_PREC);
    const bool ok = ballmat_init_exp(&bound, &sizes, tau);
    if (ok) {
        e->row = spread_rows(&bound, a->row);
        e->col = spread_columns(a->col, &bound);
        const struct mag exponent = mag_mul(mag_of(tau), dot(a->col, e->row, bound.rows));
        const double higher_orders =
            fmin(mag_to_double(exponent) * M_LOG2E, EXPONENTIAL_RANGE_BITS);
        for (size_t i = 0; i < bound.rows; i++)
            e->row[i] = radius_mul(e->row[i], mag_mul_2exp(mag_of(tau), higher_orders));
    }
    BALLMAT_CLEAR(&sizes, &bound);
    return ok;
}

bool pruned_init_exp(struct pruned *e, const struct pruned *a, mpfr_srcptr t) {
    *e = (struct pruned){0};
    if (!a->row)
        return ballmat_init_exp(&e->kept, &a->kept, t);
    const double norm_bits =
        ceil(mag_bits_over(mag_mul(ballmat_balanced_norm(&a->kept), mag_of(t)), MAG_ONE));
    if (norm_bits > EXPONENTIAL_MOST_SQUARINGS)
        return false;
    const long squarings = (long)fmax(0, norm_bits);
    struct scratch scratch;
    mpfr_ptr tau = scratch_init(&scratch, mpfr_get_prec(t));
    mpfr_mul_2si(tau, t, -squarings, MPFR_RNDN);
    bool ok = init_short_exp(e, a, tau);
    scratch_clear(&scratch);
    for (long k = 0; ok && k < squarings; k++) {
        pruned_mul_left(e, e);
        ok = exponential_in_range(&e->kept);
    }
    return ok;
}

void pruned_restore(struct pruned *p) {
    struct ballmat *m = &p->kept, errors;
    if (!p->row)
        return;
    ballmat_init(&errors, m->rows, m->cols, m->rows * m->cols, m->values.prec);
    for (size_t i = 0; i < m->rows; i++)
        for (size_t j = 0; j < m->cols; j++)
            if (!mag_is_zero(mag_mul(radius_total(p->row[i]), p->col[j])))
                ballmat_push(&errors, i, j, radius_mul(p->row[i], p->col[j]));
    ballmat_finish(&errors);
    ballmat_add(m, 1, &errors);
    ballmat_clear(&errors);
    forget_factors(p);
}

static struct radius add_squares(struct radius sum, struct radius a) {
    return radius_add(sum, (struct radius){mag_sqr(a.data), mag_sqr(a.rounding)});
}

static struct radius root(struct radius a) {
    return (struct radius){mag_sqrt(a.data), mag_sqrt(a.rounding)};
}

static void raise_radius(struct radius *top, struct radius a) {
    mag_raise(&top->data, a.data);
    mag_raise(&top->rounding, a.rounding);
}

/* The square of the 2-norm is at most the sum of squares, and at most the product of the largest
 * sums of a row and of a column. */
static struct radius radius_norm(const struct ballmat *m) {
    struct radius squares = ZERO_RADIUS, row = ZERO_RADIUS, col = ZERO_RADIUS;
    struct radius *columns = zero_radii(m->cols);
    for (size_t i = 0; i < m->rows; i++) {
        struct radius sum = ZERO_RADIUS;
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++) {
            squares = add_squares(squares, m->radius[k]);
            sum = radius_add(sum, m->radius[k]);
            columns[m->col[k]] = radius_add(columns[m->col[k]], m->radius[k]);
            raise_radius(&col, columns[m->col[k]]);
        }
        raise_radius(&row, sum);
    }
    free(columns);
    return root((struct radius){mag_min(squares.data, mag_mul(row.data, col.data)),
                                mag_min(squares.rounding, mag_mul(row.rounding, col.rounding))});
}

struct radius pruned_error_norm(const struct pruned *p) {
    struct radius rows = ZERO_RADIUS;
    struct mag cols = MAG_ZERO;
    for (size_t i = 0; p->row && i < p->kept.rows; i++)
        rows = add_squares(rows, p->row[i]);
    for (size_t j = 0; p->col && j < p->kept.cols; j++)
        cols = mag_add(cols, mag_sqr(p->col[j]));
    return radius_add(radius_norm(&p->kept), root(radius_mul(rows, cols)));
}
