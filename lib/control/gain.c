#include "control/gain.h"

#include "base/memory.h"
#include "control/accuracy.h"
#include "linalg/algebra.h"

#include <stdlib.h>

/* out = R⁻¹ Mᵀ */
static void init_solved(struct sparse *out, const struct sparse *r_inverse,
                        const struct decimals *m, mpfr_prec_t prec) {
    struct sparse given, transposed;
    sparse_init_decimals(&given, m, prec);
    sparse_init_transpose(&transposed, &given);
    sparse_clear(&given);
    sparse_init_mul(out, r_inverse, &transposed);
    sparse_clear(&transposed);
}

/* P comes last, so that the doubts of its entries are not magnified by terms that cancel. */
static bool multiply(struct sparse *k, const struct problem *problem, const struct decimals *p,
                     mpfr_prec_t prec, struct error *err) {
    struct sparse r_inverse, solved, solution;
    if (!problem_invert_r(&r_inverse, problem, prec, err))
        return false;
    init_solved(k, &r_inverse, &problem->s, prec);
    init_solved(&solved, &r_inverse, &problem->b, prec);
    sparse_init_decimals(&solution, p, prec);
    sparse_addmul(k, 1, &solved, &solution);
    SPARSE_CLEAR(&r_inverse, &solved, &solution);
    return true;
}

/* The worst doubts relative to their columns. Entries lost in rounding become zero, and a column
 * without one sure digit is measured against the whole matrix. */
static struct doubt settle(struct sparse *k, mpfr_prec_t bits) {
    struct doubt worst = NO_DOUBT;
    double *scales = sparse_column_sizes(k);
    bool *significant = memory_alloc(k->cols, sizeof *significant);
    const double whole = sparse_norm(k);
    for (size_t e = 0; e < k->count; e++)
        significant[k->col[e]] |= magnitude_of(sparse_value(k, e)) > doubt_total(k->doubt[e]) + 4;
    for (size_t e = 0; e < k->count; e++) {
        const size_t j = k->col[e];
        const double scale = significant[j] ? scales[j] : isfinite(whole) ? whole : 0;
        const double size = magnitude_of(sparse_value(k, e));
        worst.data = fmax(worst.data, k->doubt[e].data - scale);
        worst.rounding = fmax(worst.rounding, k->doubt[e].rounding - scale);
        if (size <= k->doubt[e].rounding || size < scales[j] - (double)bits)
            mpfr_set_zero(sparse_value(k, e), 1);
    }
    free(significant);
    free(scales);
    return worst;
}

bool gain_compute(struct sparse *k, double *data_error, const struct problem *problem,
                  const struct decimals *p, long digits, struct error *err) {
    const mpfr_prec_t bits = bits_to_write(digits);
    for (mpfr_prec_t prec = bits + 48; prec <= HIGHEST_PREC; prec *= 2) {
        if (!multiply(k, problem, p, prec, err))
            return false;
        const struct doubt worst = settle(k, bits);
        /* The doubts are worst cases, added up. Real errors add like a random walk. */
        *data_error = worst.data - log2(1 + (double)p->count / (double)(p->rows + 1)) / 2 - 1;
        if (worst.rounding < -(double)bits)
            return true;
        sparse_clear(k);
    }
    return FAIL_NO(err, "the precision cap was reached: the terms of the gain cancel too far");
}
