#include "dense/finite_field.h"

#include "base/memory.h"
#include "number/number.h"

#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 wide;

/* A prime of no special form, so that no natural data is a multiple of it. */
static const uint64_t PRIME = UINT64_C(3871265918403627011);

static uint64_t mul(uint64_t a, uint64_t b) {
    return (uint64_t)((wide)a * b % PRIME);
}

static uint64_t add(uint64_t a, uint64_t b) {
    return a + b >= PRIME ? a + b - PRIME : a + b;
}

uint64_t field_negate(uint64_t a) {
    return a ? PRIME - a : 0;
}

static uint64_t power(uint64_t base, uint64_t exponent) {
    uint64_t result = 1;
    for (; exponent; exponent /= 2, base = mul(base, base))
        result = exponent % 2 ? mul(result, base) : result;
    return result;
}

static uint64_t quotient(uint64_t a, uint64_t b) {
    return a ? mul(a, power(b, PRIME - 2)) : 0;
}

/* y += factor x, with Shoup's precomputed quotient in place of a division per entry. */
static void addmul(uint64_t *y, uint64_t factor, const uint64_t *x, size_t count) {
    const uint64_t ratio = (uint64_t)(((wide)factor << 64) / PRIME);
    for (size_t k = 0; factor && k < count; k++) {
        const uint64_t product = factor * x[k] - (uint64_t)((wide)ratio * x[k] >> 64) * PRIME;
        y[k] = add(y[k], add(product, 0));
    }
}

uint64_t residue_of_word(const char *word) {
    const struct word_parts parts = number_parts(word);
    uint64_t value = 0;
    for (const char *c = parts.first; c < parts.last; c++)
        if (*c != '.')
            value = add(mul(value, 10), (uint64_t)(*c - '0'));
    const uint64_t scale = power(10, (uint64_t)labs(parts.exponent));
    value = parts.exponent < 0 ? quotient(value, scale) : mul(value, scale);
    return parts.negative ? field_negate(value) : value;
}

void residues_init(struct residues *a, size_t rows, size_t cols) {
    *a = (struct residues){rows, cols, memory_alloc(rows * cols, sizeof *a->e)};
}

void residues_clear(struct residues *a) {
    free(a->e);
    *a = (struct residues){0};
}

void residues_place(struct residues *a, size_t row, size_t col, const struct decimals *from,
                    bool transposed, int sign) {
    for (size_t k = 0; k < from->count; k++) {
        const struct decimal *entry = &from->entries[k];
        const uint64_t value = residue_of_word(entry->word);
        uint64_t *place = transposed ? residues_at(a, row + entry->col, col + entry->row)
                                     : residues_at(a, row + entry->row, col + entry->col);
        *place = add(*place, sign < 0 ? field_negate(value) : value);
    }
}

static void swap(uint64_t *x, uint64_t *y, size_t step, size_t count) {
    for (size_t k = 0; k < count * step; k += step) {
        const uint64_t kept = x[k];
        x[k] = y[k];
        y[k] = kept;
    }
}

/* The first of the rows first … end − 1 that is nonzero in this column, or `end`. */
static size_t find_pivot(const struct residues *a, size_t col, size_t first, size_t end) {
    while (first < end && *residues_at(a, first, col) == 0)
        first++;
    return first;
}

bool residues_eliminate(struct residues *a, size_t count) {
    for (size_t k = 0; k < count; k++) {
        const size_t pivot = find_pivot(a, k, k, count);
        if (pivot == count)
            return false;
        swap(residues_at(a, k, 0), residues_at(a, pivot, 0), 1, a->cols);
        const uint64_t scale = field_negate(quotient(1, *residues_at(a, k, k)));
        for (size_t i = k + 1; i < a->rows; i++)
            addmul(residues_at(a, i, k), mul(scale, *residues_at(a, i, k)), residues_at(a, k, k),
                   a->cols - k);
    }
    return true;
}

size_t residues_krylov_rank(const struct residues *a, const struct residues *start) {
    const size_t n = a->rows;
    struct residues
        basis; /* in echelon form, with −1 at each pivot; the row after it is the trial */
    size_t *pivot = memory_alloc(n, sizeof *pivot), rank = 0;
    residues_init(&basis, n + 1, n);
    for (size_t next = 0; rank < n && next < start->rows + rank; next++) {
        uint64_t *trial = residues_at(&basis, n, 0);
        memset(trial, 0, n * sizeof *trial);
        if (next < start->rows)
            addmul(trial, 1, residues_at(start, next, 0), n);
        for (size_t k = 0; next >= start->rows && k < n; k++)
            addmul(trial, *residues_at(&basis, next - start->rows, k), residues_at(a, k, 0), n);
        for (size_t k = 0; k < rank; k++)
            addmul(trial, trial[pivot[k]], residues_at(&basis, k, 0), n);
        for (pivot[rank] = 0; pivot[rank] < n && trial[pivot[rank]] == 0;)
            pivot[rank]++;
        if (pivot[rank] == n)
            continue;
        addmul(residues_at(&basis, rank, 0), quotient(PRIME - 1, trial[pivot[rank]]), trial, n);
        rank++;
    }
    residues_clear(&basis);
    free(pivot);
    return rank;
}

static void reduce_to_hessenberg(struct residues *a) {
    const size_t n = a->rows;
    for (size_t k = 1; k + 1 < n; k++) {
        const size_t pivot = find_pivot(a, k - 1, k, n);
        if (pivot == n)
            continue;
        swap(residues_at(a, k, 0), residues_at(a, pivot, 0), 1, n);
        swap(residues_at(a, 0, k), residues_at(a, 0, pivot), n, n);
        const uint64_t inverse = quotient(1, *residues_at(a, k, k - 1));
        for (size_t i = k + 1; i < n; i++) {
            const uint64_t factor = mul(inverse, *residues_at(a, i, k - 1));
            addmul(residues_at(a, i, 0), field_negate(factor), residues_at(a, k, 0), n);
            for (size_t r = 0; factor && r < n; r++)
                *residues_at(a, r, k) =
                    add(*residues_at(a, r, k), mul(factor, *residues_at(a, r, i)));
        }
    }
}

/* Row k of `p` becomes the characteristic polynomial of the leading k × k block, constant first. */
static void characteristic_polynomials(struct residues *p, const struct residues *h) {
    *residues_at(p, 0, 0) = 1;
    for (size_t k = 0; k < h->rows; k++) {
        uint64_t *next = residues_at(p, k + 1, 0), chain = PRIME - 1;
        addmul(next + 1, 1, residues_at(p, k, 0), k + 1);
        for (size_t i = k + 1; i-- > 0;) {
            addmul(next, mul(chain, *residues_at(h, i, k)), residues_at(p, i, 0), i + 1);
            chain = i > 0 ? mul(chain, *residues_at(h, i, i - 1)) : 0;
        }
    }
}

/* Euclid's algorithm, on polynomials given with their numbers of coefficients. */
static bool are_coprime(uint64_t *f, size_t f_terms, uint64_t *g, size_t g_terms) {
    while (g_terms > 0 && g[g_terms - 1] == 0)
        g_terms--;
    if (g_terms == 0)
        return f_terms == 1;
    for (; f_terms >= g_terms; f_terms--)
        addmul(f + f_terms - g_terms, field_negate(quotient(f[f_terms - 1], g[g_terms - 1])), g,
               g_terms);
    return are_coprime(g, g_terms, f, f_terms);
}

bool residues_has_simple_spectrum(struct residues *a) {
    const size_t n = a->rows;
    struct residues p;
    residues_init(&p, n + 2, n + 1);
    reduce_to_hessenberg(a);
    characteristic_polynomials(&p, a);
    uint64_t *polynomial = residues_at(&p, n, 0), *derivative = residues_at(&p, n + 1, 0);
    for (size_t k = 1; k <= n; k++)
        derivative[k - 1] = mul(k, polynomial[k]);
    const bool simple = are_coprime(polynomial, n + 1, derivative, n);
    residues_clear(&p);
    return simple;
}
