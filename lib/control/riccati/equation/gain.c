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

/* The gain is often far smaller than the terms of BᵀP. So P comes last, and the radii of its
 * entries are not magnified by terms that cancel. */
static void init_continuous(struct ballmat *k, const struct weighted_system *m,
                            const struct ballmat *p, const struct ballmat *r_inverse) {
    struct ballmat cross;
    ballmat_init_transpose(k, &m->b);
    ballmat_mul_left(k, r_inverse);
    ballmat_mul_right(k, p);
    ballmat_init_transpose(&cross, &m->s);
    ballmat_addmul(k, 1, r_inverse, &cross);
    ballmat_clear(&cross);
}

/* An approximate inverse J of R, or of R + BᵀPB, which is taken as exact. */
static enum inversion init_rough_inverse(struct ballmat *j, const struct given_system *given,
                                         const struct ballmat *p) {
    struct ballmat weight;
    ballmat_init_copy(&weight, given->discrete ? p : &given->m.r);
    if (given->discrete) {
        ballmat_congruence(&weight, &given->m.b);
        ballmat_add(&weight, 1, &given->m.r);
    }
    ballmat_drop_radii(&weight);
    const enum inversion result = ballmat_init_inverse(j, &weight);
    ballmat_drop_radii(j);
    ballmat_clear(&weight);
    return result;
}

/* A first gain K₀, which is taken as exact, and the factors between which an error of P reaches it.
 */
struct first_gain {
    struct ballmat k, j;
    struct ballmat left;  /* JBᵀ */
    struct ballmat right; /* E, or in discrete time A − BK₀ */
};

static void first_gain_clear(struct first_gain *g) {
    BALLMAT_CLEAR(&g->k, &g->j, &g->left, &g->right);
}

static enum inversion first_gain_init(struct first_gain *g, const struct given_system *given,
                                      const struct ballmat *p) {
    const struct weighted_system *m = &given->m;
    struct ballmat cross;
    *g = (struct first_gain){0};
    const enum inversion result = init_rough_inverse(&g->j, given, p);
    if (result != INVERTED)
        return result;
    ballmat_init_transpose(&g->left, &m->b);
    ballmat_mul_left(&g->left, &g->j);
    if (given->discrete || given->e.rows > 0)
        ballmat_init_copy(&g->right, given->discrete ? &m->a : &given->e);
    else
        ballmat_init_identity(&g->right, m->b.rows, m->b.values.prec);
    ballmat_init_mul(&g->k, &g->left, p);
    ballmat_mul_right(&g->k, &g->right);
    ballmat_init_transpose(&cross, &m->s);
    ballmat_addmul(&g->k, 1, &g->j, &cross);
    ballmat_clear(&cross);
    ballmat_drop_radii(&g->k);
    if (given->discrete)
        ballmat_addmul(&g->right, -1, &m->b, &g->k);
    return INVERTED;
}

/* Corrects K₀ by (JR)⁻¹J(BᵀPE + Sᵀ − RK₀). In discrete time, R + BᵀPB takes the place of the first
 * R, and A − BK₀ that of E. P then stands on both sides of the formula, and in this form the errors
 * that cancel between them do so. */
static enum inversion init_corrected(struct ballmat *k, const struct given_system *given,
                                     const struct order_interval *p) {
    const struct weighted_system *m = &given->m;
    struct first_gain g;
    struct ballmat cross, correction, weight, inverse;
    *k = (struct ballmat){0};
    enum inversion result = first_gain_init(&g, given, &p->centre);
    if (result != INVERTED)
        return result;
    ballmat_init_mul(&weight, &g.j, &m->r);
    if (given->discrete) {
        order_interval_init_product(&correction, &g.left, p, &m->b);
        ballmat_add(&weight, 1, &correction);
        ballmat_clear(&correction);
    }
    order_interval_init_product(&correction, &g.left, p, &g.right);
    ballmat_init_transpose(&cross, &m->s);
    ballmat_addmul(&cross, -1, &m->r, &g.k);
    ballmat_addmul(&correction, 1, &g.j, &cross);
    result = ballmat_init_inverse(&inverse, &weight);
    if (result == INVERTED) {
        ballmat_replace(k, &g.k);
        ballmat_addmul(k, 1, &inverse, &correction);
    }
    BALLMAT_CLEAR(&cross, &correction, &weight, &inverse);
    first_gain_clear(&g);
    return result;
}

/* starts += ZᵀZ, scaled so that the rows of Z together cost 1. */
static void add_starts(struct ballmat *starts, struct ballmat *z, const struct ballmat *p) {
    struct mag *costs = memory_alloc(z->rows, sizeof *costs), total = MAG_ZERO;
    ballmat_drop_radii(z);
    ballmat_form_diagonal(costs, z, p);
    for (size_t i = 0; i < z->rows; i++)
        total = mag_add(total, costs[i]);
    free(costs);
    ballmat_mul_2exp(z, -mag_exponent(mag_sqrt(total)));
    if (mag_is_regular(total))
        ballmat_addmul_transposed(starts, 1, z, z);
}

/* The digits of K are relative to each column, so a column counts the more the smaller it is. */
void gain_init_starts(struct ballmat *starts, const struct given_system *given,
                      const struct ballmat *p) {
    struct first_gain g;
    struct ballmat weights;
    ballmat_init_zero(starts, p->rows, p->cols, p->values.prec);
    if (first_gain_init(&g, given, p) != INVERTED)
        return;
    struct mag *sizes = ballmat_column_sizes(&g.k);
    for (size_t j = 0; j < g.k.cols; j++)
        sizes[j] = mag_is_zero(sizes[j]) ? MAG_ZERO : mag_div(MAG_ONE, sizes[j]);
    ballmat_init_diagonal(&weights, sizes, g.k.cols, p->values.prec);
    ballmat_transpose(&g.right);
    ballmat_mul_left(&g.right, &weights);
    add_starts(starts, &g.left, p);
    add_starts(starts, &g.right, p);
    ballmat_clear(&weights);
    free(sizes);
    first_gain_clear(&g);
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

static enum attempt_outcome form_continuous(const struct gain_search *s,
                                            const struct weighted_system *m, struct ballmat *p,
                                            struct attempt *attempt) {
    struct ballmat r_inverse;
    if (!system_invert_r(&r_inverse, s->system, attempt->prec, attempt->err))
        return ATTEMPT_FAILED;
    multiply_by_e(p, s->system, attempt->prec);
    init_continuous(s->k, m, p, &r_inverse);
    ballmat_clear(&r_inverse);
    return ATTEMPT_DONE;
}

/* A sampled system has the states Ex, and its gain is taken back to x. */
static enum inversion init_on_states(struct ballmat *k, const struct given_system *given,
                                     const struct linear_system *system,
                                     const struct order_interval *p) {
    const enum inversion result = init_corrected(k, given, p);
    if (result == INVERTED && system_is_sampled(system))
        multiply_by_e(k, system, k->values.prec);
    return result;
}

bool gain_enclose(struct ballmat *k, const struct linear_system *system,
                  const struct order_interval *p) {
    struct given_system given;
    *k = (struct ballmat){0};
    const bool ok = given_system_load(&given, system, p->centre.values.prec, &(struct error){0}) &&
                    init_on_states(k, &given, system, p) == INVERTED;
    given_system_clear(&given);
    return ok;
}

static enum attempt_outcome form_discrete(const struct gain_search *s,
                                          const struct given_system *given, const struct ballmat *p,
                                          struct attempt *attempt) {
    const struct linear_system *system = s->system;
    const enum inversion result = init_on_states(s->k, given, system, &(struct order_interval){*p});
    if (result == INVERTED)
        return ATTEMPT_DONE;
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
    struct given_system given;
    struct ballmat p;
    ballmat_clear(s->k);
    ballmat_init_decimals(&p, s->p, attempt->prec);
    const enum attempt_outcome outcome =
        !given_system_load(&given, s->system, attempt->prec, attempt->err) ? ATTEMPT_FAILED
        : given.discrete ? form_discrete(s, &given, &p, attempt)
                         : form_continuous(s, &given.m, &p, attempt);
    given_system_clear(&given);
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
