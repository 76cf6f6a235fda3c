/* For T(s) = d + c(s − F)⁻¹b and λ = s²,
 *
 *     T(s) − T(−s) = 2s c(λ − F²)⁻¹b,    1 + T(s) + T(−s) = 1 + 2d + 2cF(λ − F²)⁻¹b.
 *
 * On the axis the first vanishes where k is real, and the second where |k| = 1. The zeros of
 * h + r(λ − F²)⁻¹b are eigenvalues of F² − br/h. The first function has no h, so it is multiplied
 * by factors λ − μ until it has. Those add zeros at μ > 0, and modes that T does not show add the
 * squares of stable poles. Neither is on the negative axis. */
#include "control/response/crossings.h"

#include "arith/ball/algebra.h"
#include "arith/ball/exponential.h"
#include "arith/number/number.h"
#include "numerics/eigen/search.h"

enum { MOST_DECIDING_PREC = 1 << 15 };

struct question {
    const struct loop *loop;
    size_t input;
    enum crossing_kind kind;
};

enum answer { FOUND, NO_CROSSINGS, UNDECIDED };

static long most_places(const struct decimals *d, long places) {
    for (size_t k = 0; k < d->count; k++) {
        const long own = -number_parts(d->entries[k].word).exponent;
        places = own > places ? own : places;
    }
    return places;
}

/* cF^(2r)b is a sum of products of up to 4r + 2 entries. If those are exact decimals, it is zero or
 * at least this. */
static struct mag least_parameter(const struct loop *loop, size_t r) {
    const struct linear_system *p = &loop->system;
    if (loop_input_digits(loop).claimed || system_has_e(p) || system_is_discrete(p))
        return MAG_ZERO;
    const long places = most_places(&p->a, most_places(&p->b, most_places(&loop->gain, 0)));
    return mag_10exp(-(double)places * (4 * (double)r + 2) - 1);
}

static bool may_vanish(const struct ballmat *h) {
    return h->count == 0 ||
           mag_le(mag_of(ballmat_value(h, 0)), mag_mul_2exp(radius_total(*h->radius), 1));
}

/* Takes the row from c to r, and initialises h. */
static enum answer find_odd_part(struct ballmat *row, struct ballmat *h,
                                 const struct ballmat *square, const struct ballmat *b,
                                 const struct loop *loop) {
    MPFR_DECL_INIT(mu, 64);
    const struct mag scale = mag_2exp((double)mag_exponent(ballmat_balanced_norm(square)));
    for (size_t r = 0; r < square->rows; r++) {
        struct ballmat shifted;
        ballmat_clear(h);
        ballmat_init_mul(h, row, b);
        ballmat_init_identity(&shifted, square->rows, square->values.prec);
        mag_to_mpfr(mu, -1 - (double)r, scale);
        for (size_t k = 0; k < shifted.count; k++)
            mpfr_set(ballmat_value(&shifted, k), mu, MPFR_RNDN);
        ballmat_add(&shifted, 1, square);
        ballmat_mul_right(row, &shifted);
        ballmat_clear(&shifted);
        if (!may_vanish(h))
            return FOUND;
        if (h->count > 0 && !mag_lt(ballmat_upper_bound(h, 0), least_parameter(loop, r)))
            return UNDECIDED;
    }
    return NO_CROSSINGS;
}

static enum answer find_even_part(struct ballmat *row, struct ballmat *h, const struct ballmat *f,
                                  const struct ballmat *d) {
    ballmat_init_identity(h, 1, f->values.prec);
    ballmat_mul_2exp(h, -1);
    ballmat_add(h, 1, d);
    ballmat_mul_right(row, f);
    return may_vanish(h) ? UNDECIDED : FOUND;
}

/* m = F² − br/h, from a system with one input and one output, which is overwritten. */
static enum answer init_matrix(struct factored *m, struct descriptor *s, const struct factored *f,
                               const struct factored *b, const struct question *q) {
    struct ballmat zero, h = {0}, inverse = {0};
    struct factored row;
    ballmat_init_zero(&zero, f->ball.rows, f->ball.rows, f->ball.values.prec);
    factored_init(m, &zero);
    factored_addmul(m, 1, f, f);
    enum answer answer = q->kind == REAL_FACTOR
                             ? find_odd_part(&s->c, &h, &m->ball, &b->ball, q->loop)
                             : find_even_part(&s->c, &h, &f->ball, &s->d);
    if (answer == FOUND && ballmat_init_inverse(&inverse, &h) != INVERTED)
        answer = UNDECIDED;
    if (answer == FOUND) {
        ballmat_mul_left(&s->c, &inverse);
        factored_init(&row, &s->c);
        factored_addmul(m, -1, b, &row);
        factored_clear(&row);
    }
    if (answer != FOUND)
        factored_clear(m);
    if (answer == NO_CROSSINGS) {
        ballmat_init_identity(&zero, 1, f->ball.values.prec);
        factored_init(m, &zero);
    }
    BALLMAT_CLEAR(&h, &inverse);
    return answer;
}

static bool load(struct factored *m, const void *context, mpfr_prec_t prec, struct error *err) {
    const struct question *q = context;
    const struct input_digits input = loop_input_digits(q->loop);
    struct descriptor s;
    struct factored f = {0}, b = {0};
    bool ok = axis_system_init(&s, q->loop, ROUND_THE_LOOP, prec, err);
    if (ok)
        descriptor_select(&s, q->input, 1, q->input, 1);
    ok = ok && axis_init_quotient(&f, &s.e, &s.a.kept, err) &&
         axis_init_quotient(&b, &s.e, &s.b, err);
    const bool undecided = ok && init_matrix(m, &s, &f, &b, q) == UNDECIDED;
    descriptor_clear(&s);
    FACTORED_CLEAR(&f, &b);
    if (!undecided)
        return ok;
    if (!input.claimed && prec < MOST_DECIDING_PREC)
        return load(m, context, 4 * prec, err);
    return input.claimed
               ? digits_out_of_reach(
                     &input,
                     "leaves open whether the loop has a crossover at the highest frequencies", err)
               : FAIL_NO(
                     err,
                     "could not tell whether the loop has a crossover at the highest frequencies");
}

bool crossings_init(struct poles *squares, const struct loop *loop, size_t input,
                    enum crossing_kind kind, mpfr_prec_t bits, struct error *err) {
    const struct question q = {loop, input, kind};
    return poles_init(squares, (struct matrix_source){&q, load},
                      (struct poles_goal){bits, .negative_only = true}, err);
}
