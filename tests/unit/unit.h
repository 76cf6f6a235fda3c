/* Shared by the unit tests. */
#ifndef TESTS_UNIT_H
#define TESTS_UNIT_H

#include "arith/dense/mat.h"
#include "base/parallel.h"
#include "base/random.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

#define RUN_TESTS(...)                                                                             \
    int main(void) {                                                                               \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        parallel_prepare_thread();                                                                 \
        parallel_set_threads(2);                                                                   \
        return cmocka_run_group_tests(tests, NULL, NULL);                                          \
    }

static inline void assert_at_most(struct mag value, struct mag bound) {
    if (!mag_le(value, bound))
        fail_msg("2^%.1f exceeds 2^%.1f", value.log2, bound.log2);
}

static inline long random_between(uint64_t *seed, long low, long high) {
    return low + (long)(random_next(seed) % (uint64_t)(high - low + 1));
}

/* Entries in (−1, 1) with all their bits in use. */
static inline void init_random(struct mat *a, size_t rows, size_t cols, mpfr_prec_t prec,
                               uint64_t *seed) {
    mat_init(a, rows, cols, prec);
    for (size_t k = 0; k < rows * cols; k++) {
        mat_set_d(a, k / cols, k % cols, random_uniform(seed));
        if (!mat_is_double(a))
            mpfr_cbrt(a->m + k, a->m + k, MPFR_RNDN);
    }
}

/* The Frobenius norm of a − b, in any arithmetic. */
static inline struct mag distance(const struct mat *a, const struct mat *b) {
    struct mat gap, other;
    mat_init_set(&gap, a, a->prec + b->prec);
    mat_init_set(&other, b, gap.prec);
    mat_axpy(&gap, -1, &other);
    const struct mag size = mat_norm(&gap);
    MAT_CLEAR(&gap, &other);
    return size;
}

#endif
