/* Exact linear algebra on decimal matrices, modulo a prime of 62 bits. What is nonzero here is
 * nonzero over the rationals; what is zero here is zero there, but for a chance of about 1e-18. */
#ifndef LINALG_MODULAR_H
#define LINALG_MODULAR_H

#include "linalg/decimals.h"

struct modmat {
    size_t rows, cols;
    uint64_t *e;
};

static inline uint64_t *modmat_at(const struct modmat *a, size_t i, size_t j) {
    return a->e + i * a->cols + j;
}

uint64_t modular_of_word(const char *word);
uint64_t modular_negate(uint64_t a);

void modmat_init(struct modmat *a, size_t rows, size_t cols);
void modmat_clear(struct modmat *a);

/* Adds `from`, or its transpose, times `sign` with its corner at (row, col). */
void modmat_place(struct modmat *a, size_t row, size_t col, const struct decimals *from,
                  bool transposed, int sign);

/* Eliminates the first `count` columns with pivots from the first `count` rows, which leaves the
 * Schur complement in the rest. False if that leading block is singular. */
bool modmat_eliminate(struct modmat *a, size_t count);

/* The dimension of the span of the rows of `start`, `start` a, `start` a², … */
size_t modmat_krylov_rank(const struct modmat *a, const struct modmat *start);

/* Whether the eigenvalues of `a` are all different. Overwrites `a`. */
bool modmat_has_simple_spectrum(struct modmat *a);

#endif
