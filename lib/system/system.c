/* Reads a linear system from blocks, checks it, and loads its matrices. */
#include "system/system.h"

#include "ball/algebra.h"
#include "ball/claim.h"
#include "stream/get.h"

#include <stdlib.h>

static const struct system_kind CONTROL = {
    .b = "B",
    .q = "Q",
    .r = "R",
    .s = "S",
    .solution = "P",
    .gain = "K",
    .figures = {"care_residual", "care_error", "care_data_error", "care_blocks",
                "care_start_digits"},
    .to_match_b = "to match B",
    .to_match_inputs = "to match the columns of B",
    .controllable = "controllable",
    .uncontrollable = "uncontrollable",
    .not_stabilizable = "not stabilizable",
};

static const struct system_kind FILTER = {
    .b = "H",
    .q = "W",
    .r = "V",
    .weights_optional = true,
    .solution = "Sigma",
    .gain = "L",
    .figures = {"filter_residual", "filter_error", "filter_data_error", "filter_blocks",
                "filter_start_digits"},
    .to_match_b = "to match H",
    .to_match_inputs = "to match the rows of H",
    .controllable = "observable",
    .uncontrollable = "unobservable",
    .not_stabilizable = "not detectable, so the dual system is not stabilizable",
};

/* A weight that was computed in double precision may be this far from symmetric, relative to the
 * local scale of an entry. It may also be off by some hundred roundings of its norm. */
static const double LOCAL_ASYMMETRY = 1e-11, OVERALL_ASYMMETRY = 0x1p-46;

/* R is called singular once the precision has outrun any cancellation that its entries are likely
 * to hold: a fixed allowance, and multiples of their span and of the bits that they have right. */
enum { SINGULAR_BITS = 1024, SINGULAR_SPANS = 8, SINGULAR_ACCURACIES = 4 };

static bool read_weight(struct decimals *weight, const struct stream *stream, const char *name,
                        size_t order, bool optional, const char *reason, struct error *err) {
    if (!optional || stream_find(stream, name))
        return stream_get_shaped(weight, stream, name, order, order, reason, err);
    *weight = (struct decimals){.rows = order, .cols = order};
    for (size_t i = 0; i < order; i++)
        decimals_push(weight, i, i, "1");
    return true;
}

static bool read_pair(struct linear_system *p, const struct stream *stream, bool with_a,
                      struct error *err) {
    if (with_a && !stream_get_square(&p->a, stream, "A", err))
        return false;
    const size_t n = with_a ? p->a.rows : ANY_SIZE;
    if (!p->dual)
        return stream_get_shaped(&p->b, stream, p->kind->b, n, ANY_SIZE, "to match A", err);
    if (!stream_get_shaped(&p->b, stream, p->kind->b, ANY_SIZE, n, "to match A", err))
        return false;
    decimals_transpose(&p->a);
    decimals_transpose(&p->b);
    return true;
}

bool system_read(struct linear_system *p, const struct stream *stream, bool dual, unsigned parts,
                 struct error *err) {
    const struct system_kind *kind = dual ? &FILTER : &CONTROL;
    *p = (struct linear_system){.kind = kind, .dual = dual};
    if (!read_pair(p, stream, parts & SYSTEM_A, err))
        return false;
    const size_t n = system_states(p), m = system_inputs(p);
    if ((parts & SYSTEM_Q) &&
        !read_weight(&p->q, stream, kind->q, n, kind->weights_optional, "to match A", err))
        return false;
    if (!(parts & SYSTEM_R_AND_S))
        return true;
    p->s = (struct decimals){.rows = n, .cols = m};
    return read_weight(&p->r, stream, kind->r, m, kind->weights_optional, kind->to_match_inputs,
                       err) &&
           (!kind->s || !stream_find(stream, kind->s) ||
            stream_get_shaped(&p->s, stream, kind->s, n, m, kind->to_match_b, err));
}

void system_clear(struct linear_system *p) {
    decimals_clear(&p->a);
    decimals_clear(&p->b);
    decimals_clear(&p->q);
    decimals_clear(&p->r);
    decimals_clear(&p->s);
}

bool system_read_solution(struct decimals *solution, const struct linear_system *p,
                          const struct stream *stream, struct error *err) {
    const size_t n = system_states(p);
    return stream_get_shaped(solution, stream, p->kind->solution, n, n, p->kind->to_match_b, err);
}

double system_inputs_per_state(const struct linear_system *p) {
    return (double)p->b.count / (double)p->b.rows;
}

long system_digits(const struct linear_system *p) {
    return digits_fewer(digits_fewer(digits_fewer(p->a.digits, p->b.digits), p->q.digits),
                        digits_fewer(p->r.digits, p->s.digits));
}

double system_span_bits(const struct linear_system *p) {
    const struct decimals *const all[] = {&p->a, &p->b, &p->q, &p->r, &p->s};
    double span_bits = 0;
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        span_bits = fmax(span_bits, decimals_span_bits(all[k]));
    return span_bits;
}

void system_load_a(struct ballmat *a, const struct linear_system *p, mpfr_prec_t prec) {
    ballmat_init_decimals(a, &p->a, prec);
}

void system_load_b(struct ballmat *b, const struct linear_system *p, mpfr_prec_t prec) {
    ballmat_init_decimals(b, &p->b, prec);
}

void system_load_s(struct ballmat *s, const struct linear_system *p, mpfr_prec_t prec) {
    ballmat_init_decimals(s, &p->s, prec);
}

/* `sum` and `difference` are M + Mᵀ and M − Mᵀ, which have their entries in the same places. */
static bool check_symmetry(const struct ballmat *sum, const struct ballmat *difference,
                           const char *name, struct error *err) {
    struct mag *scales = ballmat_local_scales(sum, SCALE_DIAGONAL);
    const struct mag overall = mag_scale(ballmat_norm(sum), OVERALL_ASYMMETRY);
    bool symmetric = true;
    for (size_t i = 0; symmetric && i < sum->rows; i++)
        for (size_t k = sum->start[i]; symmetric && k < sum->start[i + 1]; k++) {
            const struct mag allowed =
                mag_max(mag_max(mag_scale(scales[k], LOCAL_ASYMMETRY), overall),
                        radius_total(difference->radius[k]));
            symmetric =
                mag_le(mag_of(ballmat_value(difference, k)), allowed) ||
                FAIL_INPUT(err, "%s is not symmetric: %s(%zu,%u) and %s(%u,%zu) differ", name, name,
                           i + 1, sum->col[k] + 1, name, sum->col[k] + 1, i + 1);
        }
    free(scales);
    return symmetric;
}

static bool load_weight(struct ballmat *weight, const struct decimals *from, const char *name,
                        mpfr_prec_t prec, struct error *err) {
    struct ballmat given, transposed, difference;
    ballmat_init_decimals(&given, from, prec);
    ballmat_init_transpose(&transposed, &given);
    ballmat_init_add(weight, &given, 1, &transposed);
    ballmat_init_add(&difference, &given, -1, &transposed);
    const bool symmetric = check_symmetry(weight, &difference, name, err);
    ballmat_mul_2exp(weight, -1);
    ballmat_clear(&given);
    ballmat_clear(&transposed);
    ballmat_clear(&difference);
    if (!symmetric)
        ballmat_clear(weight);
    return symmetric;
}

bool system_load_q(struct ballmat *q, const struct linear_system *p, mpfr_prec_t prec,
                   struct error *err) {
    return load_weight(q, &p->q, p->kind->q, prec, err);
}

bool system_load_r(struct ballmat *r, const struct linear_system *p, mpfr_prec_t prec,
                   struct error *err) {
    return load_weight(r, &p->r, p->kind->r, prec, err);
}

bool system_invert_r(struct ballmat *inverse, const struct linear_system *p, mpfr_prec_t prec,
                     struct error *err) {
    const char *name = p->kind->r;
    const double enough_bits = SINGULAR_BITS + SINGULAR_SPANS * decimals_span_bits(&p->r) +
                               SINGULAR_ACCURACIES * (double)bits_for_digits(p->r.digits);
    for (;; prec *= 2) {
        struct ballmat r;
        if (!system_load_r(&r, p, prec, err))
            return false;
        const enum inversion result = ballmat_init_inverse(inverse, &r);
        ballmat_clear(&r);
        if (result == INVERTED)
            return true;
        if (result == SINGULAR_WITHIN_DATA)
            return FAIL_INPUT(err, "%s is singular within the rounding of its %ld digits", name,
                              p->r.digits);
        if ((double)prec >= enough_bits || prec > HIGHEST_PREC)
            return FAIL_INPUT(err, "%s is singular, to %.0f digits at least; it must be invertible",
                              name, (double)prec / 2 / BITS_PER_DIGIT);
    }
}

void system_orient_gain(struct ballmat *gain, const struct linear_system *p) {
    if (!p->dual)
        return;
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, gain);
    ballmat_replace(gain, &transposed);
}
