/* The rank modulo a prime is never more than the true one. If it is at most r modulo primes whose
 * product exceeds Hadamard's bound, then every minor of order r + 1 is zero. */
#include "calc/matrix/rank.h"

#include "arith/exact/field.h"
#include "calc/matrix/arrange.h"
#include "calc/matrix/exact.h"

enum { PRIME_BITS = 59 }; /* at least */

static void init_residues(struct fieldmat *m, const struct ballmat *whole, uint64_t prime) {
    mpz_t n;
    mpz_init(n);
    fieldmat_init(m, whole->rows, whole->cols, prime);
    for (size_t i = 0; i < whole->rows; i++)
        for (size_t k = whole->start[i]; k < whole->start[i + 1]; k++) {
            mpfr_get_z(n, ballmat_value(whole, k), MPFR_RNDN);
            *fieldmat_at(m, i, whole->col[k]) = mpz_fdiv_ui(n, prime);
        }
    mpz_clear(n);
}

/* Each row that is not zero clears the column of its first entry in the rows below. */
static size_t eliminate(struct fieldmat *m) {
    const uint64_t prime = m->prime;
    size_t rank = 0;
    for (size_t k = 0; k < m->rows; k++) {
        const uint64_t *pivot_row = fieldmat_at(m, k, 0);
        size_t first = 0;
        while (first < m->cols && pivot_row[first] == 0)
            first++;
        if (first == m->cols)
            continue;
        rank++;
        const uint64_t negated_inverse = prime - field_inverse(pivot_row[first], prime);
        for (size_t i = k + 1; i < m->rows; i++) {
            uint64_t *row = fieldmat_at(m, i, 0);
            const uint64_t factor = field_mul(row[first], negated_inverse, prime);
            for (size_t j = first; factor && j < m->cols; j++)
                if (pivot_row[j])
                    row[j] = (row[j] + field_mul(factor, pivot_row[j], prime)) % prime;
        }
    }
    return rank;
}

static size_t rank_of_block(const struct value *a) {
    struct ballmat form;
    ballmat_init_real_form(&form, a, !value_is_real(a));
    const size_t full = form.rows < form.cols ? form.rows : form.cols;
    const double row_bits = exact_bits(a) + log2((double)full + 1) / 2;
    size_t rank = 0;
    uint64_t prime = 0;
    for (size_t primes = 0;
         rank < full && (double)(primes * PRIME_BITS) <= (double)(rank + 1) * row_bits; primes++) {
        struct fieldmat m;
        init_residues(&m, &form, prime = field_next_prime(prime));
        const size_t found = eliminate(&m);
        rank = found > rank ? found : rank;
        fieldmat_clear(&m);
    }
    ballmat_clear(&form);
    return value_is_real(a) ? rank : rank / 2;
}

size_t exact_rank(struct calculation *c, const struct value *a) {
    struct partition parts;
    size_t rank = 0;
    value_partition(&parts, a, false);
    for (size_t k = 0, mark = c->count; k < parts.count; k++) {
        rank += rank_of_block(value_block(c, a, &parts, k));
        calculation_keep(c, mark, NULL);
    }
    partition_clear(&parts);
    return rank;
}

/* Whatever its entries, a matrix is singular if a decoupled block of it is not square. */
static bool has_oblong_block(const struct value *a) {
    struct partition parts;
    bool found = false;
    value_partition(&parts, a, false);
    for (size_t k = 0; k < parts.count && !found; k++) {
        const size_t order = partition_order(&parts, k), *members = partition_members(&parts, k);
        found = order % 2 || members[order / 2 - 1] >= value_rows(a) ||
                members[order / 2] < value_rows(a);
    }
    partition_clear(&parts);
    return found;
}

bool value_is_singular(struct calculation *c, const struct value *a) {
    if (!value_is_exact(a))
        return has_oblong_block(a);
    const bool singular = exact_rank(c, a) < value_rows(a);
    c->persists = c->persists || !singular;
    return singular;
}
