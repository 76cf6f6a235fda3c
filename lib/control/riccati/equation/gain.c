/* Forms a gain in ball arithmetic, in an order that keeps its radii small. */
#include "control/riccati/equation/gain.h"

#include "arith/ball/precision.h"
#include "base/memory.h"

#include <stdlib.h>

enum {
    FIRST_GUARD_BITS = 48, /* enough for moderate cancellation */
    /* A column or a weight that still vanishes is taken to be zero once the precision has outrun
     * any cancellation that the entries are likely to hold: multiples of the bits that are wanted
     * and of the span of the entries, and for a weight a fixed allowance. */
    ZERO_GOALS = 2,
    ZERO_SPANS = 4,
    SINGULAR_BITS = 1024,
};

/* k = inverse · (Bᵀ right + cross). The gain is often far smaller than the terms of BᵀP. So `right`
 * comes last, and the radii of its entries are not magnified by terms that cancel. */
static void init_solved(struct ballmat *k, const struct ballmat *inverse, const struct ballmat *b,
                        const struct ballmat *right, const struct ballmat *cross) {
    ballmat_init_transpose(k, b);
    ballmat_mul_left(k, inverse);
    ballmat_mul_right(k, right);
    ballmat_addmul(k, 1, inverse, cross);
}

/* P stands on both sides of the discrete formula, and much of its error cancels. So a first gain K₀
 * is taken as exact, and corrected by (R + BᵀPB)⁻¹(BᵀP(A − BK₀) + Sᵀ − RK₀). The inverse is split
 * into its midpoint and a factor near the identity, whose radii meet only that small correction. */
static void init_discrete(struct ballmat *k, const struct weighted_system *m,
                          const struct ballmat *p, const struct ballmat *inverse,
                          const struct ballmat *weight) {
    struct ballmat rough, right, cross, correction, near_identity;
    ballmat_init_copy(&rough, inverse);
    ballmat_drop_radii(&rough);
    ballmat_init_transpose(&cross, &m->s);
    ballmat_init_transpose(k, &m->b);
    ballmat_mul_right(k, p);
    ballmat_mul_right(k, &m->a);
    ballmat_add(k, 1, &cross);
    ballmat_mul_left(k, &rough);
    ballmat_drop_radii(k);

    ballmat_init_copy(&right, &m->a);
    ballmat_addmul(&right, -1, &m->b, k);
    ballmat_mul_left(&right, p);
    ballmat_addmul(&cross, -1, &m->r, k);
    init_solved(&correction, &rough, &m->b, &right, &cross);
    ballmat_init_mul(&near_identity, inverse, weight);
    ballmat_addmul(k, 1, &near_identity, &correction);
    BALLMAT_CLEAR(&rough, &right, &cross, &correction, &near_identity);
}

static void init_continuous(struct ballmat *k, const struct weighted_system *m,
                            const struct ballmat *p, const struct ballmat *r_inverse) {
    struct ballmat cross;
    ballmat_init_transpose(&cross, &m->s);
    init_solved(k, r_inverse, &m->b, p, &cross);
    ballmat_clear(&cross);
}

enum inversion gain_init(struct ballmat *k, struct ballmat *inverse,
                         const struct weighted_system *m, const struct ballmat *p, bool discrete) {
    struct ballmat weight;
    *k = (struct ballmat){0};
    ballmat_init_copy(&weight, discrete ? p : &m->r);
    if (discrete) {
        ballmat_congruence(&weight, &m->b);
        ballmat_add(&weight, 1, &m->r);
    }
    const enum inversion result = ballmat_init_inverse(inverse, &weight);
    if (result == INVERTED && discrete)
        init_discrete(k, m, p, inverse, &weight);
    else if (result == INVERTED)
        init_continuous(k, m, p, inverse);
    ballmat_clear(&weight);
    return result;
}

unsigned gain_parts(const struct formulation *formulation) {
    return SYSTEM_R_AND_S | SYSTEM_STATES_EX |
           (formulation->timing == TIMING_CONTINUOUS ? 0 : SYSTEM_A);
}

struct gain_search {
    struct ballmat *k;
    const struct linear_system *system;
    const struct decimals *p;
    mpfr_prec_t bits;
    double zero_bits; /* the precision at which what vanishes is taken to be zero */
};

static void multiply_by_e(struct ballmat *m, const struct linear_system *system, mpfr_prec_t prec) {
    if (!system_has_e(system))
        return;
    struct ballmat e;
    system_load_e(&e, system, prec);
    ballmat_mul_right(m, &e);
    ballmat_clear(&e);
}

static enum attempt_outcome form_continuous(const struct gain_search *s, struct weighted_system *m,
                                            struct ballmat *p, struct attempt *attempt) {
    struct ballmat r_inverse;
    if (!system_load_without_e(m, s->system, attempt->prec, attempt->err) ||
        !system_invert_r(&r_inverse, s->system, attempt->prec, attempt->err))
        return ATTEMPT_FAILED;
    multiply_by_e(p, s->system, attempt->prec);
    init_continuous(s->k, m, p, &r_inverse);
    ballmat_clear(&r_inverse);
    return ATTEMPT_DONE;
}

static enum attempt_outcome form_discrete(const struct gain_search *s, struct weighted_system *m,
                                          const struct ballmat *p, struct attempt *attempt) {
    const struct linear_system *system = s->system;
    const bool sampled = system_is_sampled(system);
    if (!(sampled ? system_load : system_load_without_e)(m, system, attempt->prec, attempt->err))
        return ATTEMPT_FAILED;
    struct ballmat inverse;
    const enum inversion result = gain_init(s->k, &inverse, m, p, true);
    ballmat_clear(&inverse);
    if (result == INVERTED) {
        if (sampled) /* The sampled system has the states Ex. */
            multiply_by_e(s->k, system, attempt->prec);
        return ATTEMPT_DONE;
    }
    const char *weight = system->dual ? "V + H Sigma H'" : "R + B'PB";
    if (result == SINGULAR_WITHIN_DATA) {
        struct input_digits input = system_input_digits(system);
        char consequence[CURE_SIZE];
        input_digits_add(&input, s->p);
        snprintf(consequence, sizeof consequence, "may leave %s singular", weight);
        digits_out_of_reach(&input, consequence, attempt->err);
        return ATTEMPT_FAILED;
    }
    if ((double)attempt->prec < s->zero_bits + SINGULAR_BITS)
        return ATTEMPT_SHORT;
    error_set(
        attempt->err, STATUS_BAD_INPUT,
        "%s must be invertible, but with %.0f digits it cannot be told from a singular matrix",
        weight, (double)attempt->prec / BITS_PER_DIGIT);
    return ATTEMPT_FAILED;
}

/* The bits by which our rounding exceeds both the goal and the radii of the data, at the worst
 * entry. A column that is all rounding has no scale, and is judged only if `strict` is set. */
static double missing_bits(const struct ballmat *k, mpfr_prec_t bits, bool strict) {
    struct mag *scales = memory_alloc(k->cols, sizeof *scales);
    for (size_t j = 0; j < k->cols; j++)
        scales[j] = MAG_ZERO;
    for (size_t e = 0; e < k->count; e++) {
        const struct mag size = mag_of(ballmat_value(k, e));
        if (mag_lt(mag_mul_2exp(k->radius[e].rounding, 1), size))
            mag_raise(&scales[k->col[e]], size);
    }
    double missing = -INFINITY;
    for (size_t e = 0; e < k->count; e++) {
        const struct mag scale = scales[k->col[e]];
        const struct mag allowed = mag_max(mag_mul_2exp(scale, -(double)bits), k->radius[e].data);
        if (!mag_is_zero(k->radius[e].rounding) && (strict || !mag_is_zero(scale)))
            missing = fmax(missing, mag_bits_over(k->radius[e].rounding, allowed));
    }
    free(scales);
    return missing;
}

static enum attempt_outcome attempt_gain(void *context, struct attempt *attempt) {
    const struct gain_search *s = context;
    struct weighted_system m;
    struct ballmat p;
    ballmat_clear(s->k);
    ballmat_init_decimals(&p, s->p, attempt->prec);
    const enum attempt_outcome outcome = system_is_discrete(s->system)
                                             ? form_discrete(s, &m, &p, attempt)
                                             : form_continuous(s, &m, &p, attempt);
    weighted_system_clear(&m);
    ballmat_clear(&p);
    if (outcome != ATTEMPT_DONE)
        return outcome;
    const double missing = missing_bits(s->k, s->bits, (double)attempt->prec < s->zero_bits);
    return missing <= 0 ? ATTEMPT_DONE : attempt_short_by(attempt, missing);
}

bool gain_compute(struct ballmat *k, const struct linear_system *system, const struct decimals *p,
                  mpfr_prec_t bits, struct error *err) {
    const double span_bits = fmax(system_span_bits(system), decimals_span_bits(p));
    struct gain_search search = {
        k, system, p, bits, fmin(ZERO_GOALS * (double)bits + ZERO_SPANS * span_bits, HIGHEST_PREC)};
    const struct precision_plan plan = {bits + FIRST_GUARD_BITS, 0,
                                        "because the terms of the gain cancel too far"};
    *k = (struct ballmat){0};
    return precision_search(&plan, attempt_gain, &search, err);
}
