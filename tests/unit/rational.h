/* Exact matrices with known properties, for the tests of eigenvalues and ranks. */
#ifndef TESTS_RATIONAL_H
#define TESTS_RATIONAL_H

#include "unit.h"

#include "arith/ball/claim.h"
#include "arith/ball/load.h"

static inline void set_integer(struct ratmat *a, size_t i, size_t j, long value) {
    mpq_set_si(ratmat_at(a, i, j), value, 1);
}

static inline void fill_integers(struct ratmat *a, size_t row, size_t col, size_t rows, size_t cols,
                                 uint64_t *seed) {
    for (size_t k = 0; k < rows * cols; k++)
        set_integer(a, row + k / cols, col + k % cols, random_between(seed, -9, 9));
}

/* target += factor · source, along `count` entries that are `step` apart. */
static inline void add_line(mpq_ptr target, mpq_srcptr factor, mpq_srcptr source, size_t step,
                            size_t count) {
    mpq_t term;
    mpq_init(term);
    for (size_t k = 0; k < count; k++) {
        mpq_mul(term, factor, source + k * step);
        mpq_add(target + k * step, target + k * step, term);
    }
    mpq_clear(term);
}

/* (A, B) becomes (TAT⁻¹, TB), for T = I + factor e_i e_jᵀ. */
static inline void change_state(struct ratmat *a, struct ratmat *b, size_t i, size_t j,
                                mpq_ptr factor) {
    add_line(ratmat_at(a, i, 0), factor, ratmat_at(a, j, 0), 1, a->cols);
    if (b->cols)
        add_line(ratmat_at(b, i, 0), factor, ratmat_at(b, j, 0), 1, b->cols);
    if (i == j) { /* the inverse has −factor / (1 + factor) */
        mpz_add(mpq_denref(factor), mpq_denref(factor), mpq_numref(factor));
        mpq_canonicalize(factor);
    }
    mpq_neg(factor, factor);
    add_line(ratmat_at(a, 0, j), factor, ratmat_at(a, 0, i), a->cols, a->rows);
}

/* Hides the structure of (A, B) by a change of states, and gives the states units up to 10^decades
 * apart. */
static inline void disguise(struct ratmat *a, struct ratmat *b, long decades, uint64_t *seed) {
    const size_t n = a->rows;
    mpq_t factor;
    mpq_init(factor);
    for (size_t k = 0; n > 1 && k < 3 * n; k++) {
        mpq_set_si(factor, random_between(seed, 0, 1) ? 1 : -1, 1);
        change_state(a, b, k % n, (k + (size_t)random_between(seed, 1, (long)n - 1)) % n, factor);
    }
    for (size_t i = 0; i < n; i++) {
        mpq_set_ui(factor, 1, 1);
        mpz_ui_pow_ui(mpq_numref(factor), 10, (unsigned long)random_between(seed, 0, decades));
        mpz_sub_ui(mpq_numref(factor), mpq_numref(factor), 1);
        change_state(a, b, i, i, factor);
    }
    mpq_clear(factor);
}

/* A ball that holds `exact` near its edge: each entry is right to these digits. */
static inline void init_rounded(struct ballmat *ball, const struct ratmat *exact, long digits,
                                mpfr_prec_t prec, uint64_t seed) {
    MPFR_DECL_INIT(error, 64);
    ballmat_init_rational(ball, exact, prec);
    for (size_t k = 0; k < ball->count; k++) {
        mpfr_ptr value = ballmat_value(ball, k);
        ball->radius[k].data = mag_mul(mag_of(value), digits_error(digits));
        mag_to_mpfr(error, 0.99 * random_probe(&seed), ball->radius[k].data);
        mpfr_add(value, value, error, MPFR_RNDN);
    }
}

#endif
