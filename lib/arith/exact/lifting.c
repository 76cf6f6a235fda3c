/* Chinese remaindering and rational reconstruction (von zur Gathen and Gerhard, Modern Computer
 * Algebra, sections 5.4 and 5.10). */
#include "arith/exact/lifting.h"

#include "arith/exact/field.h"
#include "base/memory.h"

#include <stdlib.h>

void lifting_init(struct lifting *l, size_t count) {
    l->count = count;
    l->values = memory_resize(NULL, count, sizeof(mpz_t));
    for (size_t k = 0; k < count; k++)
        mpz_init(l->values + k);
    mpz_init_set_ui(l->modulus, 1);
}

void lifting_clear(struct lifting *l) {
    for (size_t k = 0; k < l->count; k++)
        mpz_clear(l->values + k);
    free(l->values);
    mpz_clear(l->modulus);
}

bool lifting_add(struct lifting *l, const uint64_t *residues, uint64_t prime) {
    const uint64_t inverse = field_inverse(mpz_fdiv_ui(l->modulus, prime), prime);
    bool changed = false;
    for (size_t k = 0; k < l->count; k++) {
        const uint64_t missing = residues[k] + prime - mpz_fdiv_ui(l->values + k, prime);
        const uint64_t multiple = field_mul(missing, inverse, prime);
        if (multiple > prime / 2)
            mpz_submul_ui(l->values + k, l->modulus, prime - multiple);
        else
            mpz_addmul_ui(l->values + k, l->modulus, multiple);
        changed = changed || multiple != 0;
    }
    mpz_mul_ui(l->modulus, l->modulus, prime);
    return changed;
}

bool lifting_fraction(mpq_ptr fraction, const struct lifting *l, size_t k) {
    const size_t most_bits = (mpz_sizeinbase(l->modulus, 2) - 2) / 2;
    mpz_ptr remainder = mpq_numref(fraction), cofactor = mpq_denref(fraction);
    mpz_t last_remainder, last_cofactor, quotient;
    mpz_inits(last_remainder, last_cofactor, quotient, (mpz_ptr)0);
    mpz_set(last_remainder, l->modulus);
    mpz_set(remainder, l->values + k);
    mpz_set_ui(cofactor, 1);
    while (mpz_sizeinbase(remainder, 2) > most_bits) {
        mpz_tdiv_qr(quotient, last_remainder, last_remainder, remainder);
        mpz_submul(last_cofactor, quotient, cofactor);
        mpz_swap(last_remainder, remainder);
        mpz_swap(last_cofactor, cofactor);
    }
    const bool found = mpz_sizeinbase(cofactor, 2) <= most_bits;
    mpq_canonicalize(fraction);
    mpz_clears(last_remainder, last_cofactor, quotient, (mpz_ptr)0);
    return found;
}
