/* The real form has the conjugates of the eigenvalues too, and a shift along the imaginary axis
 * tells the two sets apart. It also parts the double eigenvalue that a real one makes. But it hides
 * which are real or zero, so for those the real form is consulted without it. */
#include "numerics/eigen/complex_poles.h"

#include "arith/ball/algebra.h"
#include "arith/ball/balance.h"
#include "arith/ball/precision.h"

#include <stdlib.h>

enum {
    SHIFT_BITS = 16, /* that the shift may cost a small eigenvalue before a second attempt */
    NORM_PREC = 64,
};

long complex_shift_decade(const struct ballmat *m) {
    struct ballmat balanced;
    struct mag norm = MAG_ZERO;
    ballmat_init_copy(&balanced, m);
    free(balance_ballmat(&balanced));
    for (size_t i = 0; i < m->rows; i++) {
        struct mag sum = MAG_ZERO;
        for (size_t k = balanced.start[i]; k < balanced.start[i + 1]; k++)
            sum = mag_add(sum, ballmat_upper_bound(&balanced, k));
        mag_raise(&norm, sum);
    }
    ballmat_clear(&balanced);
    return mag_is_regular(norm) ? lround(ceil((mag_bits_over(norm, MAG_ONE) + 1) / BITS_PER_DIGIT))
                                : 0;
}

static void set_shift(mpfr_ptr sigma, long decade) {
    mpfr_set_si(sigma, decade, MPFR_RNDN);
    mpfr_exp10(sigma, sigma, MPFR_RNDN);
}

void complex_shift(struct factored *m, long decade) {
    const size_t n = m->ball.rows;
    const mpfr_prec_t prec = m->ball.values.prec;
    const struct radius radius = {MAG_ZERO,
                                  mag_mul_2exp(mag_10exp((double)decade), 1 - (double)prec)};
    struct ballmat shift;
    struct scratch scratch;
    mpfr_ptr sigma = scratch_init(&scratch, prec);
    set_shift(sigma, decade);
    ballmat_init(&shift, n, n, n, prec);
    for (size_t i = 0; i < n; i++)
        mpfr_mul_si(ballmat_push(&shift, i, i ^ 1, radius), sigma, i % 2 ? 1 : -1, MPFR_RNDN);
    ballmat_finish(&shift);
    ballmat_add(&m->ball, 1, &shift);
    ballmat_clear(&shift);
    scratch_clear(&scratch);
}

struct mag complex_unshift(struct mat *values, long decade) {
    struct scratch scratch;
    mpfr_ptr sigma = scratch_init(&scratch, values->prec);
    set_shift(sigma, decade);
    for (size_t k = 0; k < values->rows; k++)
        mpfr_sub(mat_at(values, k, 1), mat_at(values, k, 1), sigma, MPFR_RNDN);
    scratch_clear(&scratch);
    return mag_mul_2exp(mag_10exp((double)decade), 2 - (double)values->prec);
}

struct search {
    struct matrix_source source;
    struct poles_goal goal;
    long decade;
    struct poles *poles;
    struct poles unshifted; /* of the real form, once they are needed */
};

static bool load_shifted(struct factored *m, const void *context, mpfr_prec_t prec,
                         struct error *err) {
    const struct search *s = context;
    if (!s->source.load(m, s->source.context, prec, err))
        return false;
    complex_shift(m, s->decade);
    return true;
}

/* The shift joins the two parts of each state, so the indices come in such pairs. */
static void exact_shifted(struct ratmat *m, const void *context, struct selection indices) {
    const struct search *s = context;
    struct ratmat shift;
    s->source.exact(m, s->source.context, indices);
    ratmat_init(&shift, indices.count, indices.count);
    shift.exponent = s->decade;
    for (size_t i = 0; i < indices.count; i++)
        mpq_set_si(ratmat_at(&shift, i, i ^ 1), i % 2 ? 1 : -1, 1);
    ratmat_add_at(m, 0, 0, 1, &shift);
    ratmat_clear(&shift);
}

/* If the rounding of the data mixes the two sets, all that is known is that each |λ| is below σ. */
static void init_upper_half(struct poles *poles, const struct poles *all, long decade) {
    const size_t n = poles_count(all) / 2;
    size_t count = 0;
    poles_init_blank(poles, n, all->values.prec);
    for (size_t k = 0; k < 2 * n && count < n; k++)
        if (mat_sign(&all->values, k, 1) > 0 &&
            mag_lt(mag_with_margin(pole_error(all, k)), mat_magnitude(&all->values, k, 1)))
            poles_copy(poles, count++, all, k);
    const struct mag error = complex_unshift(&poles->values, decade);
    for (size_t k = 0; k < n; k++)
        poles->bounds[k].radius.rounding = mag_add(poles->bounds[k].radius.rounding, error);
    if (count == n)
        return;
    mat_zero(&poles->values);
    for (size_t k = 0; k < n; k++)
        poles->bounds[k] = (struct pole){{mag_10exp((double)decade), MAG_ZERO}, {MAG_INFINITE}};
}

/* Replaces pole k by one of the real form, if its disc meets only one cluster of theirs. */
static bool adopt_unshifted(struct poles *poles, size_t k, const struct poles *all) {
    const size_t none = poles_count(all);
    size_t first = none;
    struct pole merged = {0};
    for (size_t j = 0; j < none; j++) {
        if (!poles_overlap(poles, k, all, j))
            continue;
        if (first == none) {
            merged = all->bounds[first = j];
            continue;
        }
        if (!poles_overlap(all, first, all, j))
            return false;
        const struct radius own = all->bounds[j].radius;
        const struct mag distance = eigenvalue_distance(&all->values, first, &all->values, j);
        const bool rounded = !mag_is_zero(own.data);
        mag_raise(&merged.radius.data, rounded ? mag_add(own.data, distance) : MAG_ZERO);
        mag_raise(&merged.radius.rounding,
                  rounded ? own.rounding : mag_add(own.rounding, distance));
        merged.real = merged.real && all->bounds[j].real;
        merged.imaginary = merged.imaginary && all->bounds[j].imaginary;
    }
    if (first == none)
        return false;
    struct mat row = mat_row(&poles->values, k);
    const struct mat value = mat_row(&all->values, first);
    mat_set(&row, &value);
    merged.radius.rounding =
        mag_add(merged.radius.rounding, mag_mul_2exp(mat_norm(&row), -(double)row.prec));
    poles->bounds[k] = merged;
    return true;
}

static enum attempt_outcome try_bits(void *context, struct attempt *attempt) {
    struct search *s = context;
    const struct matrix_source shifted = {s, load_shifted, s->source.exact ? exact_shifted : NULL};
    struct poles all, *poles = s->poles;
    bool ok =
        poles_init(&all, shifted, (struct poles_goal){attempt->prec, s->goal.cap}, attempt->err);
    bool settled = true;
    poles_clear(poles);
    init_upper_half(poles, &all, s->decade);
    poles_clear(&all);
    for (size_t k = 0; ok && k < poles_count(poles); k++) {
        struct radius *radius = &poles->bounds[k].radius;
        const struct mag im = mat_magnitude(&poles->values, k, 1);
        const struct mag allowed =
            mag_max(radius->data,
                    mag_mul_2exp(eigenvalue_modulus(&poles->values, k), -(double)s->goal.bits));
        const bool may_be_real = mag_le(im, radius_total(*radius));
        if (may_be_real && mag_lt(radius->data, radius->rounding)) {
            ok = s->unshifted.bounds || poles_init(&s->unshifted, s->source, s->goal, attempt->err);
            settled = ok && adopt_unshifted(poles, k, &s->unshifted) && settled;
        } else if (may_be_real) {
            radius->data = mag_add(radius->data, im);
            mpfr_set_zero(mat_at(&poles->values, k, 1), 1);
        } else {
            settled = settled && mag_le(radius->rounding, allowed);
        }
    }
    return !ok ? ATTEMPT_FAILED : settled ? ATTEMPT_DONE : ATTEMPT_SHORT;
}

bool complex_poles_init(struct poles *poles, struct matrix_source source, struct poles_goal goal,
                        struct error *err) {
    const struct precision_plan plan = {goal.bits + SHIFT_BITS, goal.cap,
                                        "before the eigenvalues settled"};
    struct search s = {source, goal, .poles = poles};
    struct factored rough = {0};
    poles_init_blank(poles, 0, NORM_PREC);
    bool ok = source.load(&rough, source.context, NORM_PREC, err);
    s.decade = ok ? complex_shift_decade(&rough.ball) : 0;
    factored_clear(&rough);
    ok = ok && precision_search(&plan, try_bits, &s, err);
    poles_sort(poles, false, goal.bits);
    poles_clear(&s.unshifted);
    return ok;
}
