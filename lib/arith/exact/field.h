/* Linear algebra and polynomials modulo a prime.
 *
 * What is nonzero modulo a prime is nonzero over the rationals, so one prime can prove a rank to be
 * full, or two polynomials to be coprime. A zero modulo a prime proves nothing: the other files of
 * this folder take it as a guess, lift it to the rationals, and check it there. */
#ifndef ARITH_EXACT_FIELD_H
#define ARITH_EXACT_FIELD_H

#include "arith/exact/rational.h"

/* The primes in use have 60 bits. Pass 0 for the first of them. */
uint64_t field_next_prime(uint64_t prime);

uint64_t field_mul(uint64_t a, uint64_t b, uint64_t prime);
uint64_t field_inverse(uint64_t a, uint64_t prime);

/* The residue of a decimal word that is not zero. */
uint64_t field_of_word(const char *word, uint64_t prime);

struct fieldmat {
    size_t rows, cols;
    uint64_t prime;
    uint64_t *entries; /* row by row */
};

static inline uint64_t *fieldmat_at(const struct fieldmat *a, size_t i, size_t j) {
    return a->entries + i * a->cols + j;
}

void fieldmat_init(struct fieldmat *a, size_t rows, size_t cols, uint64_t prime); /* to zero */
void fieldmat_clear(struct fieldmat *a);

/* The entries of `from`, without its power of ten. Returns false if the prime divides one of their
 * denominators; `a` must be cleared all the same. */
bool fieldmat_init_rational(struct fieldmat *a, const struct ratmat *from, uint64_t prime);

/* Replaces b by a⁻¹b, and overwrites a. Returns false if a is singular. */
bool fieldmat_solve(struct fieldmat *a, struct fieldmat *b);

/* The reduced row echelon basis of the span of the rows of S, SA, SA², … for S = `start`. Its rows
 * come in the order of their pivots, whose columns go to `pivots`, which has room for a->rows. */
void fieldmat_init_krylov_basis(struct fieldmat *basis, size_t *pivots, const struct fieldmat *a,
                                const struct fieldmat *start);

/* The a->rows + 1 coefficients of det(xI − A), the constant first. This overwrites `a`. */
void fieldmat_characteristic(uint64_t *coefficients, struct fieldmat *a);

/* Replaces f by the monic greatest common divisor of f and g, overwrites g, and returns the number
 * of coefficients of the result. The leading coefficient of f must not be zero. */
size_t field_polynomial_gcd(uint64_t *f, size_t f_terms, uint64_t *g, size_t g_terms,
                            uint64_t prime);

#endif
