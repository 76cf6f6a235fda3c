/* The squared singular values of the Kalman matrix are the eigenvalues of W = Σ Aᵏ BBᵀ (Aᵏ)ᵀ over
 * k < n, which is block diagonal when the pair is. */
#include "ball/claim.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "dense/extremal.h"
#include "dense/product.h"
#include "system/rank.h"
#include "system/subsystems.h"

#include <stdlib.h>

enum { RESULT_BITS = 48 };

struct extremes {
    const struct subsystems *pair;
    double *largest, *smallest; /* log2, by block */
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
    const size_t terms = e->pair->a.rows;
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
    e->largest[k] = magnitude_of(value);
    extremal_smallest(value, &sum, RESULT_BITS);
    e->smallest[k] = magnitude_of(value);
    MAT_CLEAR(&a, &gram, &sum, &power);
}

/* Not finite if the precision is too low. */
static bool digits_at(double *digits, const struct linear_system *p, mpfr_prec_t prec,
                      struct error *err) {
    struct subsystems pair;
    const bool ok = subsystems_init(&pair, p, prec, err);
    const size_t count = ok ? pair.parts.count : 0;
    struct extremes e = {&pair, memory_alloc(2 * count, sizeof(double)), NULL};
    double largest = -INFINITY, smallest = INFINITY;
    e.smallest = e.largest + count;
    parallel_for(count, INFINITY, measure_block, &e);
    for (size_t k = 0; k < count; k++) {
        largest = fmax(largest, e.largest[k]);
        smallest = isnan(e.smallest[k]) ? -INFINITY : fmin(smallest, e.smallest[k]);
    }
    *digits = ((largest - smallest) / 2 + log2((double)(p->b.rows * p->b.cols))) / BITS_PER_DIGIT;
    free(e.largest);
    subsystems_clear(&pair);
    return ok;
}

bool rank_kalman_digits(double *digits, const struct linear_system *p, struct error *err) {
    double before = NAN;
    for (mpfr_prec_t prec = 256; prec <= HIGHEST_PREC; prec *= 2) {
        if (!digits_at(digits, p, prec, err))
            return false;
        if (fabs(*digits - before) <= 1e-10 * (1 + *digits) && isfinite(*digits))
            return true;
        before = *digits;
    }
    return FAIL_NO(err, "the precision cap was reached before the Kalman matrix was resolved");
}
