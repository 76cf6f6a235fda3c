/* Arithmetic modulo a prime. The characteristic polynomial comes from the Hessenberg form (Cohen,
 * A Course in Computational Algebraic Number Theory, section 2.2.4). */
#include "arith/exact/field.h"

#include "arith/number/number.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 wide;

/* The search for primes starts at a number of no special form, so that natural data is unlikely to
 * be a multiple of one. That would only cost time. */
static const uint64_t BEFORE_FIRST_PRIME = UINT64_C(731265918403627000);

/* So many products of two residues, and one residue more, fit in 128 bits. */
enum { TERMS_PER_REDUCTION = 128 };

uint64_t field_next_prime(uint64_t prime) {
    mpz_t next;
    mpz_init_set_ui(next, prime ? prime : BEFORE_FIRST_PRIME);
    mpz_nextprime(next, next);
    const uint64_t result = mpz_get_ui(next);
    mpz_clear(next);
    return result;
}

uint64_t field_mul(uint64_t a, uint64_t b, uint64_t prime) {
    return (uint64_t)((wide)a * b % prime);
}

static uint64_t add(uint64_t a, uint64_t b, uint64_t prime) {
    return a + b >= prime ? a + b - prime : a + b;
}

static uint64_t negate(uint64_t a, uint64_t prime) {
    return a ? prime - a : 0;
}

static uint64_t power(uint64_t base, uint64_t exponent, uint64_t prime) {
    uint64_t result = 1;
    for (; exponent; exponent /= 2, base = field_mul(base, base, prime))
        result = exponent % 2 ? field_mul(result, base, prime) : result;
    return result;
}

uint64_t field_inverse(uint64_t a, uint64_t prime) {
    return a == 1 ? 1 : power(a, prime - 2, prime);
}

/* y += factor x, with Shoup's precomputed quotient in place of a division for each entry. */
static void addmul(uint64_t *y, uint64_t factor, const uint64_t *x, size_t count, uint64_t prime) {
    if (factor == 0)
        return;
    const uint64_t ratio = (uint64_t)(((wide)factor << 64) / prime);
    for (size_t k = 0; k < count; k++) {
        const uint64_t product = factor * x[k] - (uint64_t)((wide)ratio * x[k] >> 64) * prime;
        y[k] = add(y[k], add(product, 0, prime), prime);
    }
}

static uint64_t dot(const uint64_t *x, const uint64_t *y, size_t count, uint64_t prime) {
    wide sum = 0;
    for (size_t k = 0; k < count; k++) {
        sum += (wide)x[k] * y[k];
        if ((k + 1) % TERMS_PER_REDUCTION == 0)
            sum %= prime;
    }
    return (uint64_t)(sum % prime);
}

uint64_t field_of_word(const char *word, uint64_t prime) {
    const struct word_parts parts = number_parts(word);
    uint64_t value = 0;
    for (const char *c = parts.first; c < parts.last; c++)
        if (*c != '.')
            value = (10 * value + (uint64_t)(*c - '0')) % prime;
    uint64_t tenth = 1; /* becomes the first 1 + k prime that 10 divides, over 10 */
    while (tenth % 10 != 0)
        tenth += prime;
    tenth /= 10;
    const uint64_t scale =
        power(parts.exponent < 0 ? tenth : 10, (uint64_t)labs(parts.exponent), prime);
    value = field_mul(value, scale, prime);
    return parts.negative ? negate(value, prime) : value;
}

void fieldmat_init(struct fieldmat *a, size_t rows, size_t cols, uint64_t prime) {
    *a = (struct fieldmat){rows, cols, prime, memory_alloc(rows * cols, sizeof *a->entries)};
}

void fieldmat_clear(struct fieldmat *a) {
    free(a->entries);
    *a = (struct fieldmat){0};
}

bool fieldmat_init_rational(struct fieldmat *a, const struct ratmat *from, uint64_t prime) {
    fieldmat_init(a, from->rows, from->cols, prime);
    for (size_t k = 0; k < a->rows * a->cols; k++) {
        if (mpq_sgn(from->entries + k) == 0)
            continue;
        const uint64_t denominator = mpz_fdiv_ui(mpq_denref(from->entries + k), prime);
        if (denominator == 0)
            return false;
        a->entries[k] = field_mul(mpz_fdiv_ui(mpq_numref(from->entries + k), prime),
                                  field_inverse(denominator, prime), prime);
    }
    return true;
}

/* Subtracts from `row` the multiple of `other` that clears it in the column where `other` is 1. */
static void eliminate(uint64_t *row, const uint64_t *other, size_t pivot, size_t cols,
                      uint64_t prime) {
    addmul(row + pivot, negate(row[pivot], prime), other + pivot, cols - pivot, prime);
}

/* Row i += factor · row k, in both matrices. */
static void add_row(struct fieldmat *a, struct fieldmat *b, size_t i, uint64_t factor, size_t k) {
    addmul(fieldmat_at(a, i, 0), factor, fieldmat_at(a, k, 0), a->cols, a->prime);
    addmul(fieldmat_at(b, i, 0), factor, fieldmat_at(b, k, 0), b->cols, a->prime);
}

bool fieldmat_solve(struct fieldmat *a, struct fieldmat *b) {
    for (size_t k = 0; k < a->rows; k++) {
        for (size_t i = k + 1; i < a->rows && *fieldmat_at(a, k, k) == 0; i++)
            add_row(a, b, k, *fieldmat_at(a, i, k) != 0, i);
        if (*fieldmat_at(a, k, k) == 0)
            return false;
        add_row(a, b, k, field_inverse(*fieldmat_at(a, k, k), a->prime) - 1, k);
        for (size_t i = 0; i < a->rows; i++)
            if (i != k)
                add_row(a, b, i, negate(*fieldmat_at(a, i, k), a->prime), k);
    }
    return true;
}

/* Fills `found` with an echelon basis, in the order of discovery, and returns its size. */
static size_t grow_krylov_basis(struct fieldmat *found, size_t *pivots, const struct fieldmat *a,
                                const struct fieldmat *start) {
    const size_t n = a->rows;
    uint64_t *trial = memory_alloc(n, sizeof *trial);
    size_t rank = 0;
    for (size_t next = 0; rank < n && next < start->rows + rank; next++) {
        memset(trial, 0, n * sizeof *trial);
        if (next < start->rows)
            memcpy(trial, fieldmat_at(start, next, 0), n * sizeof *trial);
        for (size_t k = 0; next >= start->rows && k < n; k++)
            addmul(trial, *fieldmat_at(found, next - start->rows, k), fieldmat_at(a, k, 0), n,
                   a->prime);
        for (size_t k = 0; k < rank; k++)
            eliminate(trial, fieldmat_at(found, k, 0), pivots[k], n, a->prime);
        size_t pivot = 0;
        while (pivot < n && trial[pivot] == 0)
            pivot++;
        if (pivot == n)
            continue;
        addmul(fieldmat_at(found, rank, 0), field_inverse(trial[pivot], a->prime), trial, n,
               a->prime);
        pivots[rank++] = pivot;
    }
    free(trial);
    return rank;
}

void fieldmat_init_krylov_basis(struct fieldmat *basis, size_t *pivots, const struct fieldmat *a,
                                const struct fieldmat *start) {
    const size_t n = a->rows;
    struct fieldmat found;
    fieldmat_init(&found, n, n, a->prime);
    const size_t rank = grow_krylov_basis(&found, pivots, a, start);
    size_t *row_of = memory_alloc(n, sizeof *row_of); /* by pivot column: 1 + its row in `found` */
    for (size_t k = rank; k-- > 0;) {
        row_of[pivots[k]] = k + 1;
        for (size_t i = 0; i < k; i++)
            eliminate(fieldmat_at(&found, i, 0), fieldmat_at(&found, k, 0), pivots[k], n, a->prime);
    }
    fieldmat_init(basis, rank, n, a->prime);
    for (size_t j = 0, i = 0; j < n; j++)
        if (row_of[j]) {
            memcpy(fieldmat_at(basis, i, 0), fieldmat_at(&found, row_of[j] - 1, 0),
                   n * sizeof *basis->entries);
            pivots[i++] = j;
        }
    free(row_of);
    fieldmat_clear(&found);
}

static void swap(uint64_t *x, uint64_t *y, size_t step, size_t count) {
    for (size_t k = 0; k < count * step; k += step) {
        const uint64_t kept = x[k];
        x[k] = y[k];
        y[k] = kept;
    }
}

static void reduce_to_hessenberg(struct fieldmat *a) {
    const size_t n = a->rows;
    const uint64_t prime = a->prime;
    uint64_t *factors = memory_alloc(n, sizeof *factors);
    for (size_t k = 1; k + 1 < n; k++) {
        size_t pivot = k;
        while (pivot < n && *fieldmat_at(a, pivot, k - 1) == 0)
            pivot++;
        if (pivot == n)
            continue;
        swap(fieldmat_at(a, k, 0), fieldmat_at(a, pivot, 0), 1, n);
        swap(fieldmat_at(a, 0, k), fieldmat_at(a, 0, pivot), n, n);
        const uint64_t inverse = field_inverse(*fieldmat_at(a, k, k - 1), prime);
        factors[k] = 1;
        for (size_t i = k + 1; i < n; i++) {
            factors[i] = field_mul(inverse, *fieldmat_at(a, i, k - 1), prime);
            addmul(fieldmat_at(a, i, k - 1), negate(factors[i], prime), fieldmat_at(a, k, k - 1),
                   n - k + 1, prime);
        }
        for (size_t i = 0; i < n; i++) /* the inverse transformation, on the columns */
            *fieldmat_at(a, i, k) = dot(fieldmat_at(a, i, k), factors + k, n - k, prime);
    }
    free(factors);
}

void fieldmat_characteristic(uint64_t *coefficients, struct fieldmat *a) {
    const size_t n = a->rows;
    const uint64_t prime = a->prime;
    struct fieldmat leading; /* row k has the polynomial of the leading k × k block */
    reduce_to_hessenberg(a);
    fieldmat_init(&leading, n + 1, n + 1, prime);
    *fieldmat_at(&leading, 0, 0) = 1;
    for (size_t k = 0; k < n; k++) {
        uint64_t *next = fieldmat_at(&leading, k + 1, 0), subdiagonals = prime - 1;
        addmul(next + 1, 1, fieldmat_at(&leading, k, 0), k + 1, prime);
        for (size_t i = k + 1; i-- > 0 && subdiagonals;) {
            addmul(next, field_mul(subdiagonals, *fieldmat_at(a, i, k), prime),
                   fieldmat_at(&leading, i, 0), i + 1, prime);
            subdiagonals = i > 0 ? field_mul(subdiagonals, *fieldmat_at(a, i, i - 1), prime) : 0;
        }
    }
    memcpy(coefficients, fieldmat_at(&leading, n, 0), (n + 1) * sizeof *coefficients);
    fieldmat_clear(&leading);
}

size_t field_polynomial_gcd(uint64_t *f, size_t f_terms, uint64_t *g, size_t g_terms,
                            uint64_t prime) {
    uint64_t *const result = f;
    for (;;) {
        while (g_terms > 0 && g[g_terms - 1] == 0)
            g_terms--;
        if (g_terms == 0)
            break;
        const uint64_t scale = negate(field_inverse(g[g_terms - 1], prime), prime);
        for (; f_terms >= g_terms; f_terms--)
            addmul(f + f_terms - g_terms, field_mul(f[f_terms - 1], scale, prime), g, g_terms,
                   prime);
        uint64_t *const remainder = f;
        const size_t remainder_terms = f_terms;
        f = g, f_terms = g_terms;
        g = remainder, g_terms = remainder_terms;
    }
    const uint64_t scale = field_inverse(f[f_terms - 1], prime);
    for (size_t k = 0; k < f_terms; k++)
        result[k] = field_mul(f[k], scale, prime);
    return f_terms;
}
