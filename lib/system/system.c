#include "system/system.h"

#include "ball/algebra.h"
#include "ball/claim.h"
#include "stream/get.h"

#include <stdlib.h>

/* A weight computed in double precision may be this far from symmetric. */
static const double ASYMMETRY_ALLOWED = 1e-11;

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
        return stream_get_shaped(&p->b, stream, "B", n, ANY_SIZE, "to match A", err);
    if (!stream_get_shaped(&p->b, stream, "H", ANY_SIZE, n, "to match A", err))
        return false;
    decimals_transpose(&p->a);
    decimals_transpose(&p->b);
    return true;
}

bool system_read(struct linear_system *p, const struct stream *stream, bool dual, unsigned parts,
                 struct error *err) {
    *p = (struct linear_system){.dual = dual};
    if (!read_pair(p, stream, parts & SYSTEM_A, err))
        return false;
    const size_t n = p->b.rows, m = p->b.cols;
    if ((parts & SYSTEM_Q) &&
        !read_weight(&p->q, stream, dual ? "W" : "Q", n, dual, "to match A", err))
        return false;
    if (!(parts & SYSTEM_R_AND_S))
        return true;
    p->s = (struct decimals){.rows = n, .cols = m};
    return read_weight(&p->r, stream, dual ? "V" : "R", m, dual,
                       dual ? "to match the rows of H" : "to match the columns of B", err) &&
           (dual || !stream_find(stream, "S") ||
            stream_get_shaped(&p->s, stream, "S", n, m, "to match B", err));
}

void system_clear(struct linear_system *p) {
    decimals_clear(&p->a);
    decimals_clear(&p->b);
    decimals_clear(&p->q);
    decimals_clear(&p->r);
    decimals_clear(&p->s);
}

long system_digits(const struct linear_system *p) {
    return digits_fewer(digits_fewer(digits_fewer(p->a.digits, p->b.digits), p->q.digits),
                        digits_fewer(p->r.digits, p->s.digits));
}

double system_span_bits(const struct linear_system *p) {
    const struct decimals *const all[] = {&p->a, &p->b, &p->q, &p->r, &p->s};
    double depth = 0;
    for (size_t k = 0; k < sizeof all / sizeof all[0]; k++)
        depth = fmax(depth, decimals_span_bits(all[k]));
    return depth;
}

/* `sum` and `difference` are M + Mᵀ and M − Mᵀ, which have their entries in the same places. */
static bool check_symmetry(const struct ballmat *sum, const struct ballmat *difference,
                           const char *name, struct error *err) {
    struct mag *scales = ballmat_local_scales(sum, SCALE_DIAGONAL);
    const double overall = ballmat_norm(sum).log2 - 46; /* a few roundings of the largest entry */
    bool symmetric = true;
    for (size_t i = 0; symmetric && i < sum->rows; i++)
        for (size_t k = sum->start[i]; symmetric && k < sum->start[i + 1]; k++) {
            const double allowed = fmax(fmax(scales[k].log2 + log2(ASYMMETRY_ALLOWED), overall),
                                        radius_total(difference->radius[k]).log2);
            symmetric =
                magnitude_of(ballmat_value(difference, k)) <= allowed ||
                FAIL_INPUT(err, "%s is not symmetric: %s(%zu,%u) and %s(%u,%zu) differ", name, name,
                           i + 1, sum->col[k] + 1, name, sum->col[k] + 1, i + 1);
        }
    free(scales);
    return symmetric;
}

bool system_load_weight(struct ballmat *weight, const struct decimals *from, const char *name,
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

bool system_invert_r(struct ballmat *inverse, const struct linear_system *p, mpfr_prec_t prec,
                     struct error *err) {
    const char *name = p->dual ? "V" : "R";
    /* By then the precision has outrun any cancellation that the entries are likely to hold. */
    const double enough =
        1024 + 8 * decimals_span_bits(&p->r) + 4 * (double)bits_for_digits(p->r.digits);
    for (;; prec *= 2) {
        struct ballmat r;
        if (!system_load_weight(&r, &p->r, name, prec, err))
            return false;
        const enum inversion result = ballmat_init_inverse(inverse, &r);
        ballmat_clear(&r);
        if (result == INVERTED)
            return true;
        if (result == SINGULAR_WITHIN_DATA)
            return FAIL_INPUT(err, "%s is singular within the rounding of its %ld digits", name,
                              p->r.digits);
        if ((double)prec >= enough || prec > HIGHEST_PREC)
            return FAIL_INPUT(err, "%s is singular, to %.0f digits at least; it must be invertible",
                              name, (double)prec / 2 / BITS_PER_DIGIT);
    }
}
