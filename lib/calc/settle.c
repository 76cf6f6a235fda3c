/* Decides when to stop raising the precision. */
#include "calc/settle.h"

#include "arith/ball/load.h"
#include "arith/ball/precision.h"
#include "base/bounds.h"

#include <stdlib.h>

enum {
    GUARD_BITS = 40,
    BELOW_DATA_BITS = 10, /* our own error is kept this far below that of the data */
    /* A result that vanishes is followed for so many times the bits that are wanted, and so many
     * times the span of the exponents, as x − sin(x) needs. */
    VANISHING_GOALS = 4,
    VANISHING_SPANS = 3,
    MOST_SPAN_BITS = 1 << 18,
    MOST_CHEAP_BITS = 1 << 13,
};

/* In products of limbs, each of which takes some nanoseconds. */
static const double EXACT_EFFORT = 5e7, CHEAP_EFFORT = 1e7;

void shortfall_add(struct shortfall *s, const struct value *v, enum local_scale scale,
                   mpfr_prec_t bits) {
    struct ballmat form;
    if (value_is_exact(v))
        return;
    ballmat_init_real_form(&form, v, !value_is_real(v));
    for (size_t k = 0; k < form.count; k++)
        if (mag_le(mag_of(ballmat_value(&form, k)), mag_mul_2exp(form.radius[k].rounding, 1)))
            mpfr_set_zero(ballmat_value(&form, k), 1);
    struct mag *scales = ballmat_local_scales(&form, scale);
    const struct mag largest = ballmat_largest(&form);
    for (size_t k = 0; k < form.count; k++) {
        const struct radius radius = form.radius[k];
        const struct mag allowed = mag_max(mag_mul_2exp(scales[k], -(double)bits),
                                           mag_mul_2exp(radius.data, -BELOW_DATA_BITS));
        if (mag_le(radius.rounding, allowed))
            continue;
        if (!mag_is_zero(allowed))
            s->bits = fmax(s->bits, mag_bits_over(radius.rounding, allowed));
        else if (!s->vanishing || mag_lt(s->widest, radius.rounding))
            s->vanishing = true, s->widest = radius.rounding;
        s->is_coarse =
            s->is_coarse || (!mag_is_zero(largest) &&
                             mag_lt(mag_mul_2exp(largest, -(double)bits), radius.rounding));
    }
    free(scales);
    ballmat_clear(&form);
}

struct search {
    struct calculation *c;
    mpfr_prec_t bits;
    settle_attempt *attempt;
    void *context;
    struct mag widest; /* of the last attempt */
};

static double limit_of_pursuit(const struct search *s) {
    const double cheap = GMP_NUMB_BITS * sqrt(CHEAP_EFFORT / (s->c->work + 1));
    return s->c->persists ? INFINITY
                          : fmax(fmin(cheap, MOST_CHEAP_BITS),
                                 VANISHING_GOALS * (double)s->bits +
                                     fmin(VANISHING_SPANS * s->c->span, MOST_SPAN_BITS));
}

static enum attempt_outcome try_precision(void *context, struct attempt *attempt) {
    struct search *s = context;
    struct calculation *c = s->c;
    struct shortfall lack = {0};
    calculation_clear(c);
    *c = (struct calculation){attempt->prec, c->exact_effort, .err = c->err};
    const bool ok = s->attempt(s->context, c, &lack);
    /* A bound that more precision does not lessen says nothing of whether the result is zero. */
    const bool stalls = lack.vanishing &&
                        mag_lt(mag_mul_2exp(s->widest, -BELOW_DATA_BITS), lack.widest) &&
                        mag_lt(mag_10exp(-MAX_EXPONENT), lack.widest);
    s->widest = ok && lack.vanishing ? lack.widest : MAG_ZERO;
    const double limit = limit_of_pursuit(s);
    if ((double)c->prec < limit && (ok ? lack.vanishing || c->assumes : c->is_short))
        return attempt_short_by(attempt, INFINITY);
    if (!ok)
        return ATTEMPT_FAILED;
    if (lack.bits <= 0 && !lack.is_coarse && !stalls)
        return ATTEMPT_DONE;
    if ((double)c->prec < VANISHING_GOALS * limit)
        return attempt_short_by(attempt, lack.bits > 0 ? lack.bits / 2 : INFINITY);
    error_set(c->err, STATUS_NO,
              "a result does not settle even with %.0f digits; it may lie on a branch cut",
              floor((double)c->prec / BITS_PER_DIGIT));
    return ATTEMPT_FAILED;
}

bool calculation_settle(struct calculation *c, mpfr_prec_t bits, settle_attempt *attempt,
                        void *context) {
    enum { LEAST_PREC = 96 };
    const struct precision_plan plan = {bits + GUARD_BITS > LEAST_PREC ? bits + GUARD_BITS
                                                                       : LEAST_PREC,
                                        0, "before the results settled"};
    c->exact_effort = c->exact_effort ? c->exact_effort : EXACT_EFFORT;
    return precision_search(&plan, try_precision,
                            &(struct search){c, bits, attempt, context, MAG_ZERO}, c->err);
}
