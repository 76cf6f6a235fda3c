/* From residues modulo several primes back to integers and fractions. */
#ifndef ARITH_EXACT_LIFTING_H
#define ARITH_EXACT_LIFTING_H

#include <gmp.h>
#include <stdbool.h>
#include <stdint.h>

/* Integers that are known modulo a growing product of primes. */
struct lifting {
    size_t count;
    mpz_ptr values; /* each is the representative of least absolute value */
    mpz_t modulus;
};

void lifting_init(struct lifting *l, size_t count);
void lifting_clear(struct lifting *l);

/* Takes in the `count` residues modulo one more prime. Returns whether any value changed. */
bool lifting_add(struct lifting *l, const uint64_t *residues, uint64_t prime);

/* The fraction that is congruent to value k, with numerator and denominator below the square root
 * of half the modulus. Returns false if there is none. */
bool lifting_fraction(mpq_ptr fraction, const struct lifting *l, size_t k);

#endif
