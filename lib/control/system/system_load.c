/* Loads a linear system as ball matrices, and brings it to standard form. */
#include "control/system/system.h"

#include "arith/ball/algebra.h"
#include "arith/ball/precision.h"
#include "arith/exact/krylov.h"
#include "base/memory.h"
#include "control/system/sampling.h"

#include <stdlib.h>

/* A weight that was computed in double precision may be this far from symmetric, relative to the
 * local scale of an entry. It may also be off by some hundred roundings of its norm. */
static const double LOCAL_ASYMMETRY = 1e-11, OVERALL_ASYMMETRY = 0x1p-46;

/* A matrix that cannot be inverted with this many bits is tested in exact arithmetic. */
enum { EXACT_TEST_PREC = 512, CHECK_PREC = 64 };

/* `sum` and `difference` are M + Mᵀ and M − Mᵀ, which have their entries in the same places. */
static bool check_symmetry(const struct ballmat *sum, const struct ballmat *difference,
                           const char *name, bool is_complex, struct error *err) {
    const size_t width = is_complex ? 2 : 1;
    struct mag *scales = ballmat_local_scales(sum, SCALE_DIAGONAL);
    const struct mag overall = mag_scale(ballmat_norm(sum), OVERALL_ASYMMETRY);
    bool symmetric = true;
    for (size_t i = 0; symmetric && i < sum->rows; i++)
        for (size_t k = sum->start[i]; symmetric && k < sum->start[i + 1]; k++) {
            const struct mag allowed =
                mag_max(mag_max(mag_scale(scales[k], LOCAL_ASYMMETRY), overall),
                        radius_total(difference->radius[k]));
            const size_t row = i / width + 1, col = sum->col[k] / width + 1;
            symmetric =
                mag_le(mag_of(ballmat_value(difference, k)), allowed) ||
                FAIL_INPUT(
                    err,
                    is_complex
                        ? "%s is not Hermitian: %s(%zu,%zu) is not the conjugate of %s(%zu,%zu)"
                        : "%s is not symmetric: %s(%zu,%zu) and %s(%zu,%zu) differ",
                    name, name, row, col, name, col, row);
        }
    free(scales);
    return symmetric;
}

static bool load_weight(struct ballmat *weight, const struct decimals *from, const char *name,
                        bool is_complex, mpfr_prec_t prec, struct error *err) {
    struct ballmat given, transposed, difference;
    ballmat_init_decimals(&given, from, prec);
    ballmat_init_transpose(&transposed, &given);
    ballmat_init_add(weight, &given, 1, &transposed);
    ballmat_init_add(&difference, &given, -1, &transposed);
    const bool symmetric = check_symmetry(weight, &difference, name, is_complex, err);
    ballmat_mul_2exp(weight, -1);
    ballmat_clear(&given);
    ballmat_clear(&transposed);
    ballmat_clear(&difference);
    if (!symmetric)
        ballmat_clear(weight);
    return symmetric;
}

/* The inversion of E or R. */
struct inversion_search {
    struct ballmat *inverse;
    const struct decimals *from;
    const char *name, *advice;
    bool symmetric, is_complex;
    bool tested; /* in exact arithmetic */
};

static bool is_provably_singular(const struct decimals *from, bool symmetric) {
    const struct selection all = selection_all(from->rows);
    struct ratmat m;
    ratmat_init_decimals(&m, from, all, all);
    if (symmetric)
        ratmat_symmetrise(&m);
    const bool singular = krylov_is_singular(&m);
    ratmat_clear(&m);
    return singular;
}

/* `reached` says that a singular matrix was found within the rounding. */
static void refuse_blurred(const struct inversion_search *s, bool reached, struct error *err) {
    struct input_digits input = {0};
    char consequence[sizeof "leaves open whether E is invertible"];
    input_digits_add(&input, s->from);
    snprintf(consequence, sizeof consequence, "leaves open whether %.1s is invertible", s->name);
    if (reached)
        error_set(err, STATUS_BAD_INPUT, "%s is singular within the rounding of its %ld digits; %s",
                  s->name, s->from->digits, s->advice);
    else
        digits_out_of_reach(&input, consequence, err);
}

static enum attempt_outcome attempt_inverse(void *context, struct attempt *attempt) {
    struct inversion_search *s = context;
    struct ballmat m;
    if (!s->symmetric)
        ballmat_init_decimals(&m, s->from, attempt->prec);
    else if (!load_weight(&m, s->from, s->name, s->is_complex, attempt->prec, attempt->err))
        return ATTEMPT_FAILED;
    const enum inversion result = ballmat_init_inverse(s->inverse, &m);
    const bool reached = result == SINGULAR_WITHIN_DATA && ballmat_holds_singular(&m);
    ballmat_clear(&m);
    if (result == INVERTED)
        return ATTEMPT_DONE;
    if (result == SINGULAR_WITHIN_DATA) {
        refuse_blurred(s, reached, attempt->err);
        return ATTEMPT_FAILED;
    }
    if (s->tested || attempt->prec < EXACT_TEST_PREC)
        return ATTEMPT_SHORT;
    s->tested = true;
    if (!is_provably_singular(s->from, s->symmetric))
        return ATTEMPT_SHORT;
    error_set(attempt->err, STATUS_BAD_INPUT, "%s is singular; %s", s->name, s->advice);
    return ATTEMPT_FAILED;
}

/* An inverse or an exponential is full wherever its argument is connected. */
static bool check_full_size(size_t order, mpfr_prec_t prec, struct error *err) {
    enum { WORKING_MATRICES = 8 };
    const double entry = mat_entry_bytes(prec) + sizeof(struct radius);
    return memory_check((double)order * (double)order * WORKING_MATRICES * entry,
                        "the largest coupled block", err);
}

static bool invert(struct inversion_search search, mpfr_prec_t prec, struct error *err) {
    if (!check_full_size(decimals_largest_block(&search.from, 1, search.from->rows), prec, err))
        return false;
    char unmet[sizeof "before E could be inverted"];
    snprintf(unmet, sizeof unmet, "before %.1s could be inverted", search.name);
    return precision_search(&(struct precision_plan){prec, 0, unmet}, attempt_inverse, &search,
                            err);
}

bool system_invert_r(struct ballmat *inverse, const struct linear_system *p, mpfr_prec_t prec,
                     struct error *err) {
    return invert((struct inversion_search){inverse, &p->r, p->kind->r, "it must be invertible",
                                            .symmetric = true, .is_complex = system_is_complex(p)},
                  prec, err);
}

static bool invert_e(struct ballmat *inverse, const struct linear_system *p, mpfr_prec_t prec,
                     struct error *err) {
    return invert((struct inversion_search){inverse, &p->e, "E",
                                            "a mass matrix must be invertible, so eliminate the "
                                            "algebraic constraints first"},
                  prec, err);
}

void system_load_e(struct ballmat *e, const struct linear_system *p, mpfr_prec_t prec) {
    if (system_has_e(p))
        ballmat_init_decimals(e, &p->e, prec);
    else
        ballmat_init_identity(e, system_states(p), prec);
}

void system_invert_e(struct ballmat *inverse, const struct linear_system *p, mpfr_prec_t prec) {
    struct error err;
    if (!system_has_e(p)) {
        ballmat_init_identity(inverse, system_states(p), prec);
        return;
    }
    /* An E on the very edge of its rounding may pass at one precision and fail at another. The
     * inversion that passed the check still holds, with its wider radii. */
    if (!invert_e(inverse, p, prec, &err))
        invert_e(inverse, p, CHECK_PREC, &err);
    ballmat_round(inverse, prec);
}

/* Which matrices a caller wants. */
enum { WANT_A = 1, WANT_B = 2, WANT_Q = 4, WANT_R = 8, WANT_S = 16 };

static void remove_e(struct weighted_system *m, const struct linear_system *p, unsigned wanted,
                     mpfr_prec_t prec) {
    const bool ex = p->parts & SYSTEM_STATES_EX;
    if (!system_has_e(p) || !(wanted & (ex ? WANT_A | WANT_Q | WANT_S : WANT_A | WANT_B)))
        return;
    struct ballmat inverse;
    system_invert_e(&inverse, p, prec);
    if (wanted & WANT_A)
        (ex ? ballmat_mul_right : ballmat_mul_left)(&m->a, &inverse);
    if (!ex && (wanted & WANT_B))
        ballmat_mul_left(&m->b, &inverse);
    if (ex && (wanted & WANT_Q))
        ballmat_congruence(&m->q, &inverse);
    if (ex && (wanted & WANT_S)) {
        ballmat_transpose(&inverse);
        ballmat_mul_left(&m->s, &inverse);
    }
    ballmat_clear(&inverse);
}

static bool load_state_weight(struct ballmat *q, const struct linear_system *p, mpfr_prec_t prec,
                              struct error *err) {
    if (!load_weight(q, &p->q, p->kind->q, system_is_complex(p), prec, err))
        return false;
    if (p->c.rows > 0) {
        struct ballmat c;
        ballmat_init_decimals(&c, &p->c, prec);
        ballmat_congruence(q, &c);
        ballmat_clear(&c);
    }
    return true;
}

static bool load_continuous(struct weighted_system *m, const struct linear_system *p,
                            unsigned wanted, mpfr_prec_t prec, struct error *err) {
    *m = (struct weighted_system){0};
    if (((wanted & WANT_Q) && !load_state_weight(&m->q, p, prec, err)) ||
        ((wanted & WANT_R) &&
         !load_weight(&m->r, &p->r, p->kind->r, system_is_complex(p), prec, err)))
        return false;
    if (wanted & WANT_A)
        ballmat_init_decimals(&m->a, &p->a, prec);
    if (wanted & WANT_B)
        ballmat_init_decimals(&m->b, &p->b, prec);
    if (wanted & WANT_S)
        ballmat_init_decimals(&m->s, &p->s, prec);
    remove_e(m, p, wanted, prec);
    return true;
}

/* Only the weights Q and R can fail, once the system has passed system_check. */
static bool load(struct weighted_system *m, const struct linear_system *p, unsigned wanted,
                 mpfr_prec_t prec, struct error *err) {
    if (!system_is_sampled(p))
        return load_continuous(m, p, wanted, prec, err);
    const bool input_weights = !p->dual && (wanted & (WANT_R | WANT_S));
    const unsigned needed =
        wanted | WANT_A | (input_weights ? WANT_B | WANT_Q | WANT_R | WANT_S : 0);
    return load_continuous(m, p, needed, prec, err) &&
           (sampling_apply(m, p->formulation.period, p->dual) ||
            FAIL_INPUT(err, "the period is too long for this A: its exponential is out of range"));
}

bool system_check(const struct linear_system *p, struct error *err) {
    struct weighted_system m = {0};
    const bool ok = (!system_has_e(p) || invert_e(&m.a, p, CHECK_PREC, err));
    ballmat_clear(&m.a);
    const bool in_range = ok && (!system_is_sampled(p) ||
                                 (check_full_size(system_largest_block(p), CHECK_PREC, err) &&
                                  load(&m, p, WANT_A | WANT_B, CHECK_PREC, err)));
    weighted_system_clear(&m);
    return in_range;
}

bool system_load(struct weighted_system *m, const struct linear_system *p, mpfr_prec_t prec,
                 struct error *err) {
    return load(m, p,
                WANT_B | (p->parts & SYSTEM_A ? WANT_A : 0) | (p->parts & SYSTEM_Q ? WANT_Q : 0) |
                    (p->parts & SYSTEM_R_AND_S ? WANT_R | WANT_S : 0),
                prec, err);
}

bool system_load_without_e(struct weighted_system *m, const struct linear_system *p,
                           mpfr_prec_t prec, struct error *err) {
    struct linear_system plain = *p;
    plain.e = (struct decimals){0};
    return system_load(m, &plain, prec, err);
}

static bool load_one(struct ballmat *one, const struct linear_system *p, unsigned wanted,
                     mpfr_prec_t prec, struct error *err) {
    struct weighted_system m;
    const bool loaded = load(&m, p, wanted, prec, err);
    *one = (struct ballmat){0};
    if (loaded)
        ballmat_replace(one, wanted == WANT_A   ? &m.a
                             : wanted == WANT_B ? &m.b
                             : wanted == WANT_Q ? &m.q
                             : wanted == WANT_R ? &m.r
                                                : &m.s);
    weighted_system_clear(&m);
    return loaded;
}

void system_load_a(struct ballmat *a, const struct linear_system *p, mpfr_prec_t prec) {
    load_one(a, p, WANT_A, prec, &(struct error){0});
}

void system_load_b(struct ballmat *b, const struct linear_system *p, mpfr_prec_t prec) {
    load_one(b, p, WANT_B, prec, &(struct error){0});
}

bool system_load_q(struct ballmat *q, const struct linear_system *p, mpfr_prec_t prec,
                   struct error *err) {
    return load_one(q, p, WANT_Q, prec, err);
}

bool system_load_r(struct ballmat *r, const struct linear_system *p, mpfr_prec_t prec,
                   struct error *err) {
    return load_one(r, p, WANT_R, prec, err);
}

bool system_load_s(struct ballmat *s, const struct linear_system *p, mpfr_prec_t prec,
                   struct error *err) {
    return load_one(s, p, WANT_S, prec, err);
}

void system_orient_gain(struct ballmat *gain, const struct linear_system *p) {
    if (p->dual)
        ballmat_transpose(gain);
}
