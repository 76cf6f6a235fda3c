/* The squared singular values of the Kalman matrix are the eigenvalues of W = Σ Aᵏ BBᵀ (Aᵏ)ᵀ over
 * k < n, which is block diagonal when the pair is. */
#include "control/analysis/kalman.h"

#include "arith/ball/precision.h"
#include "arith/dense/extremal.h"
#include "arith/dense/product.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "control/analysis/loop.h"
#include "control/analysis/subsystems.h"
#include "io/stream/put.h"

#include <stdlib.h>

enum {
    RESULT_DIGITS = 8,
    RESULT_BITS = 48,
    FIRST_PREC = 256,
    /* The effect of the data's rounding is taken from this many random systems within it. The
     * largest change is multiplied by PROBE_SAFETY and by the square root of the number of entries,
     * by which the worst case can exceed a random one. */
    PROBES = 3,
    PROBE_SAFETY = 8,
};

static const double AGREEMENT = 1e-12; /* between two precisions, relative to the result */

struct extremes {
    const struct subsystems *pair;
    size_t width;                   /* of a state or an input */
    struct mag *largest, *smallest; /* by block */
};

/* sum = base + m sum mᵀ */
static void add_conjugated(struct mat *sum, const struct mat *base, const struct mat *m) {
    struct mat left, transposed;
    mat_init_mul(&left, m, sum, sum->prec);
    mat_init_transpose(&transposed, m, m->prec);
    mat_set(sum, base);
    mat_addmul(sum, &left, &transposed);
    MAT_CLEAR(&left, &transposed);
}

static void multiply_by(struct mat *power, const struct mat *factor) {
    struct mat product;
    mat_init_mul(&product, power, factor, power->prec);
    mat_set(power, &product);
    mat_clear(&product);
}

static void measure_block(void *context, size_t k) {
    const struct extremes *e = context;
    const size_t terms = e->pair->a.rows / e->width;
    struct mat a, gram, sum, power;
    MPFR_DECL_INIT(value, 64);
    subsystems_init_dense_part(&a, &gram, e->pair, k);
    mat_init_set(&sum, &gram, a.prec);
    mat_init_set(&power, &a, a.prec);
    /* Through the bits of `terms`: `sum` has j terms and `power` is Aʲ. */
    for (int bit = ilogb((double)terms) - 1; bit >= 0; bit--) {
        add_conjugated(&sum, &sum, &power);
        multiply_by(&power, &power);
        if (terms >> bit & 1) {
            add_conjugated(&sum, &gram, &a);
            multiply_by(&power, &a);
        }
    }
    extremal_largest(value, &sum, RESULT_BITS);
    e->largest[k] = mag_of(value);
    extremal_smallest(value, &sum, RESULT_BITS);
    e->smallest[k] = mag_of(value);
    MAT_CLEAR(&a, &gram, &sum, &power);
}

/* Not finite if the precision is too low. */
static double digits_needed(const struct subsystems *pair, size_t width) {
    const size_t count = pair->parts.count;
    struct extremes e = {pair, width, memory_alloc(2 * count, sizeof(struct mag)), NULL};
    const size_t columns = pair->b.rows / width * (pair->b.cols / width);
    struct mag largest = MAG_ZERO, smallest = MAG_INFINITE;
    e.smallest = e.largest + count;
    parallel_for(count, INFINITY, measure_block, &e);
    for (size_t k = 0; k < count; k++) {
        largest = mag_max(largest, e.largest[k]);
        smallest = mag_min(smallest, mag_is_finite(e.smallest[k]) ? e.smallest[k] : MAG_ZERO);
    }
    free(e.largest);
    return (mag_bits_over(largest, smallest) / 2 + log2((double)columns)) / BITS_PER_DIGIT;
}

struct search {
    const struct linear_system *system;
    struct subsystems pair;
    double digits;
};

static enum attempt_outcome try_precision(void *context, struct attempt *attempt) {
    struct search *s = context;
    const double before = s->digits;
    subsystems_clear(&s->pair);
    if (!subsystems_init(&s->pair, s->system, attempt->prec, attempt->err))
        return ATTEMPT_FAILED;
    s->digits = digits_needed(&s->pair, system_state_width(s->system));
    return isfinite(s->digits) && fabs(s->digits - before) <= AGREEMENT * s->digits ? ATTEMPT_DONE
                                                                                    : ATTEMPT_SHORT;
}

/* The relative error that the rounding of the data causes. The probes show only its linear part, so
 * it is infinite if the worst case may change the condition number by as much as itself. */
static struct mag data_error(const struct search *s) {
    struct mag change = MAG_ZERO;
    uint64_t seed = 1;
    for (int probe = 0; probe < PROBES && !system_plant_is_exact(s->system); probe++) {
        struct subsystems twin = {.parts = s->pair.parts};
        ballmat_init_disturbed(&twin.a, &s->pair.a, &seed);
        ballmat_init_disturbed(&twin.b, &s->pair.b, &seed);
        const double digits = digits_needed(&twin, system_state_width(s->system));
        if (digits != s->digits)
            mag_raise(&change, mag_of_double(digits / s->digits - 1));
        BALLMAT_CLEAR(&twin.a, &twin.b);
    }
    const struct mag worst = mag_scale(change, sqrt((double)(s->pair.a.count + s->pair.b.count)));
    const struct mag of_condition = mag_scale(worst, s->digits * M_LN10);
    return mag_div(mag_scale(worst, PROBE_SAFETY), mag_sub_lower(MAG_ONE, of_condition));
}

bool kalman_digits_put(struct stream *stream, const struct rank *rank, struct error *err) {
    const struct linear_system *p = rank->system;
    struct digits_goal goal = digits_goal("vs-rank", RESULT_DIGITS, system_input_digits(p));
    struct search s = {.system = p, .digits = INFINITY};
    struct mag error = MAG_ZERO;
    struct digits claim;
    bool ok = true;
    goal.asked = false;
    goal.carried = RESULT_DIGITS + 1;
    if (rank->rank == system_states(p)) {
        ok = precision_search(
            &(struct precision_plan){FIRST_PREC, 0, "before the Kalman matrix was resolved"},
            try_precision, &s, err);
        error = ok ? mag_add(data_error(&s), mag_of_double(AGREEMENT)) : error;
    }
    ok = ok && digits_estimate(&claim, "kalman_digits", &goal, (struct estimate){error}, err);
    if (ok) {
        *claim.cure = '\0'; /* --digits does not apply to this block */
        stream_put_double(stream, "kalman_digits", s.digits, claim);
    }
    subsystems_clear(&s.pair);
    return ok;
}
