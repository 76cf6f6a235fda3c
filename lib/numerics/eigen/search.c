/* The eigenvalues of a matrix are those of its strongly connected blocks. Each block is enclosed at
 * rising precision, until its discs are small enough and axes.h has settled which parts are zero.
 */
#include "numerics/eigen/search.h"

#include "arith/ball/load.h"
#include "arith/ball/precision.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "numerics/eigen/axes.h"

#include <stdlib.h>

enum {
    FIRST_GUARD_BITS =
        56, /* enough for a moderate condition number, so that most blocks take one attempt */
    REFINED_ATTEMPTS =
        3, /* after these the slow method takes over, in case the refinement is to blame */
    /* Our own error is kept this far below that of the data. A real part that it hides is then lost
       in the data's. */
    BELOW_DATA_BITS = 12,
    /* Where no proof is to be had that a real part is zero, it is followed this many times the bits
     * of the goal below the smallest entry of its block, and no further. */
    VANISHING_GOALS = 3,
    HASTY_BITS = 3,        /* a cluster this narrow is as a rule clear of the negative axis */
    LEAST_PREC = 128,      /* less would save little, and a flow often needs that much */
    WORKING_MATRICES = 14, /* for the check of the memory */
};

static bool load_rational(struct factored *m, const void *context, mpfr_prec_t prec,
                          struct error *err) {
    (void)err;
    struct ballmat ball;
    ballmat_init_rational(&ball, context, prec);
    factored_init(m, &ball);
    return true;
}

static void select_rational(struct ratmat *m, const void *context, struct selection indices) {
    ratmat_init_selection(m, context, indices, indices);
}

struct matrix_source rational_source(const struct ratmat *m) {
    return (struct matrix_source){m, load_rational, select_rational};
}

struct search {
    struct matrix_source source;
    struct poles_goal goal;
    int attempts;
    struct factored matrix;
    struct partition
        parts; /* these follow from the places of the entries, so every attempt has the same */
    struct poles *found;  /* by part */
    double *missing_bits; /* by part; it is settled if this is not positive */
};

static struct mag smallest_entry(const struct ballmat *m) {
    struct mag least = MAG_INFINITE;
    for (size_t k = 0; k < m->count; k++) {
        const struct mag size = mag_max(mag_of(ballmat_value(m, k)), m->radius[k].data);
        least = mag_is_zero(size) ? least : mag_min(least, size);
    }
    return least;
}

/* The bits by which our own error in pole i is too large. */
static double shortfall(const struct poles *poles, size_t i, mpfr_prec_t bits,
                        struct mag smallest) {
    const struct pole *pole = &poles->bounds[i];
    const struct mag error = pole->radius.rounding, modulus = eigenvalue_modulus(&poles->values, i);
    struct mag size = pole->imaginary ? modulus : mat_magnitude(&poles->values, i, 0);
    if (mag_is_zero(error))
        return 0;
    if (!mag_is_finite(error))
        return INFINITY;
    if (mag_le(size, error))
        size = mag_mul_2exp(mag_le(modulus, error) ? smallest : mag_min(modulus, smallest),
                            -(VANISHING_GOALS - 1) * (double)bits);
    return mag_bits_over(error, mag_max(mag_mul_2exp(size, -(double)bits),
                                        mag_mul_2exp(pole->radius.data, -BELOW_DATA_BITS)));
}

/* Noise would pass for a result, so a part becomes 0 if our error hides it, and an imaginary part
 * if any error does. */
static void drop_noise(struct poles *poles, size_t i) {
    struct radius *radius = &poles->bounds[i].radius;
    for (size_t part = 0; part < 2; part++) {
        const struct mag size = mat_magnitude(&poles->values, i, part);
        struct mag *grows = mag_le(size, radius->rounding)            ? &radius->rounding
                            : part == 1 && mag_le(size, radius->data) ? &radius->data
                                                                      : NULL;
        if (grows) {
            *grows = mag_add(*grows, size);
            mpfr_set_zero(mat_at(&poles->values, i, part), 1);
        }
    }
}

static bool may_be_negative(const struct poles *poles, size_t i) {
    const struct mag reach = mag_mul_2exp(pole_error(poles, i), 1);
    return mag_le(mat_magnitude(&poles->values, i, 1), reach) &&
           (mat_sign(&poles->values, i, 0) <= 0 ||
            mag_le(mat_magnitude(&poles->values, i, 0), reach));
}

static void try_part(void *context, size_t k) {
    const struct search *s = context;
    if (s->missing_bits[k] <= 0)
        return;
    const size_t n = partition_order(&s->parts, k);
    struct poles *poles = &s->found[k];
    struct radius *radii = memory_alloc(n, sizeof *radii);
    const struct selection states = partition_selection(&s->parts, k);
    struct factored part;
    poles_clear(poles);
    poles_init_blank(poles, n, s->matrix.ball.values.prec);
    factored_init_selection(&part, &s->matrix, states, states);
    const bool hasty = s->goal.negative_only && s->attempts == 0;
    eigenvalues_enclose(&poles->values, radii, &part,
                        hasty                            ? EIGEN_ISOLATED
                        : s->attempts < REFINED_ATTEMPTS ? EIGEN_REFINED
                                                         : EIGEN_DIRECT,
                        mag_2exp(-(double)(hasty ? HASTY_BITS : s->goal.bits)));
    for (size_t i = 0; i < n; i++)
        poles->bounds[i] =
            (struct pole){radii[i], {mag_mul_2exp(radii[i].rounding, (double)poles->values.prec)}};
    const struct axes_question question = {&part.ball, s->source, states, s->attempts};
    const struct mag smallest = smallest_entry(&part.ball);
    double missing = s->goal.negative_only || axes_settle(poles, &question) ? 0 : INFINITY;
    for (size_t i = 0; i < n; i++)
        if (!s->goal.negative_only || may_be_negative(poles, i))
            missing = fmax(missing, shortfall(poles, i, s->goal.bits, smallest));
    for (size_t i = 0; i < n && missing <= 0; i++)
        if (!s->goal.negative_only || may_be_negative(poles, i))
            drop_noise(poles, i);
    s->missing_bits[k] = missing;
    factored_clear(&part);
    free(radii);
}

static void find_parts(struct search *s) {
    partition_init(&s->parts, s->matrix.ball.rows);
    partition_join_cycles(&s->parts, &s->matrix.ball);
    partition_finish(&s->parts);
    s->found = memory_alloc(s->parts.count, sizeof *s->found);
    s->missing_bits = memory_alloc(s->parts.count, sizeof *s->missing_bits);
    for (size_t k = 0; k < s->parts.count; k++)
        s->missing_bits[k] = INFINITY;
}

static enum attempt_outcome try_precision(void *context, struct attempt *attempt) {
    struct search *s = context;
    factored_clear(&s->matrix);
    if (!s->source.load(&s->matrix, s->source.context, attempt->prec, attempt->err))
        return ATTEMPT_FAILED;
    if (s->attempts == 0)
        find_parts(s);
    const double largest = (double)partition_largest(&s->parts);
    if (!memory_check(WORKING_MATRICES * largest * largest * mat_entry_bytes(attempt->prec),
                      "the largest coupled block", attempt->err))
        return ATTEMPT_FAILED;
    /* One dominant block is better served by threads inside its products. */
    parallel_for(s->parts.count, 2 * largest <= (double)s->parts.size ? INFINITY : 0, try_part, s);
    s->attempts++;
    double missing = 0;
    for (size_t k = 0; k < s->parts.count; k++)
        missing = fmax(missing, s->missing_bits[k]);
    return missing > 0 ? attempt_short_by(attempt, missing) : ATTEMPT_DONE;
}

bool poles_init(struct poles *poles, struct matrix_source source, struct poles_goal goal,
                struct error *err) {
    struct search s = {source, goal};
    const mpfr_prec_t first = goal.bits + FIRST_GUARD_BITS;
    const struct precision_plan plan = {first > LEAST_PREC ? first : LEAST_PREC, goal.cap,
                                        "before the eigenvalues settled"};
    const bool ok = precision_search(&plan, try_precision, &s, err);
    poles_init_blank(poles, ok ? s.parts.size : 0, ok ? s.matrix.ball.values.prec : plan.first);
    for (size_t k = 0; k < s.parts.count; k++) {
        for (size_t i = 0; ok && i < poles_count(&s.found[k]); i++)
            poles_copy(poles, s.parts.start[k] + i, &s.found[k], i);
        poles_clear(&s.found[k]);
    }
    poles_sort(poles, false, goal.bits);
    free(s.found);
    free(s.missing_bits);
    partition_clear(&s.parts);
    factored_clear(&s.matrix);
    return ok;
}
