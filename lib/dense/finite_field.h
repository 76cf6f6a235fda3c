/* Exact linear algebra on decimal matrices, modulo a prime of 62 bits. What is nonzero here is
 * nonzero over the rationals; what is zero here is zero there, but for a chance of about 1e-18. */
#ifndef DENSE_FINITE_FIELD_H
#define DENSE_FINITE_FIELD_H

#include "number/decimals.h"

struct residues {
    size_t rows, cols;
    uint64_t *e;
};

static inline uint64_t *residues_at(const struct residues *a, size_t i, size_t j) {
    return a->e + i * a->cols + j;
}

uint64_t residue_of_word(const char *word);
uint64_t field_negate(uint64_t a);

void residues_init(struct residues *a, size_t rows, size_t cols);
void residues_clear(struct residues *a);

/* Adds `from`, or its transpose, times `sign` with its corner at (row, col). */
void residues_place(struct residues *a, size_t row, size_t col, const struct decimals *from,
                    bool transposed, int sign);

/* Eliminates the first `count` columns with pivots from the first `count` rows, which leaves the
 * Schur complement in the rest. False if that leading block is singular. */
bool residues_eliminate(struct residues *a, size_t count);

/* The dimension of the span of the rows of `start`, `start` a, `start` a², … */
size_t residues_krylov_rank(const struct residues *a, const struct residues *start);

/* Whether the eigenvalues of `a` are all different. Overwrites `a`. */
bool residues_has_simple_spectrum(struct residues *a);

#endif
