#include "riccati/gain.h"

#include "ball/algebra.h"
#include "ball/claim.h"
#include "base/memory.h"

#include <stdlib.h>

/* Replaces M by R⁻¹Mᵀ. */
static void solve_transposed(struct ballmat *m, const struct ballmat *r_inverse) {
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, m);
    ballmat_clear(m);
    ballmat_init_mul(m, r_inverse, &transposed);
    ballmat_clear(&transposed);
}

/* P comes last, so that the radii of its entries are not magnified by terms that cancel. */
static bool multiply(struct ballmat *k, const struct linear_system *problem,
                     const struct decimals *p, mpfr_prec_t prec, struct error *err) {
    struct ballmat r_inverse, solved, solution;
    if (!system_invert_r(&r_inverse, problem, prec, err))
        return false;
    system_load_s(k, problem, prec, err);
    solve_transposed(k, &r_inverse);
    system_load_b(&solved, problem, prec);
    solve_transposed(&solved, &r_inverse);
    ballmat_init_decimals(&solution, p, prec);
    ballmat_addmul(k, 1, &solved, &solution);
    BALLMAT_CLEAR(&r_inverse, &solved, &solution);
    return true;
}

/* The worst radii relative to their columns. Entries lost in rounding become zero, and a column
 * without one sure digit is measured against the whole matrix. */
static struct radius settle(struct ballmat *k, mpfr_prec_t bits) {
    struct radius worst = ZERO_RADIUS;
    struct mag *scales = ballmat_column_sizes(k);
    bool *significant = memory_alloc(k->cols, sizeof *significant);
    const double whole = ballmat_norm(k).log2;
    for (size_t e = 0; e < k->count; e++)
        significant[k->col[e]] |=
            magnitude_of(ballmat_value(k, e)) > radius_total(k->radius[e]).log2 + 4;
    for (size_t e = 0; e < k->count; e++) {
        const size_t j = k->col[e];
        const double scale = significant[j] ? scales[j].log2 : isfinite(whole) ? whole : 0;
        const double size = magnitude_of(ballmat_value(k, e));
        worst.data.log2 = fmax(worst.data.log2, k->radius[e].data.log2 - scale);
        worst.rounding.log2 = fmax(worst.rounding.log2, k->radius[e].rounding.log2 - scale);
        if (size <= k->radius[e].rounding.log2 || size < scales[j].log2 - (double)bits)
            mpfr_set_zero(ballmat_value(k, e), 1);
    }
    free(significant);
    free(scales);
    return worst;
}

bool gain_compute(struct ballmat *k, double *data_error, const struct linear_system *problem,
                  const struct decimals *p, long digits, struct error *err) {
    const mpfr_prec_t bits = bits_to_write(digits);
    for (mpfr_prec_t prec = bits + 48; prec <= HIGHEST_PREC; prec *= 2) {
        if (!multiply(k, problem, p, prec, err))
            return false;
        const struct radius worst = settle(k, bits);
        /* The radii are worst cases, added up. Real errors add like a random walk. */
        *data_error = worst.data.log2 - log2(1 + (double)p->count / (double)(p->rows + 1)) / 2 - 1;
        if (worst.rounding.log2 < -(double)bits)
            return true;
        ballmat_clear(k);
    }
    return FAIL_NO(err, "the precision cap was reached: the terms of the gain cancel too far");
}
