/* Let q be the characteristic polynomial without its roots at zero, and s = q / gcd(q, q′) its
 * square-free part. Then s has a root for each distinct eigenvalue, and gcd(s(x), s(−x)) one for
 * each that is mirrored. The latter is also the square-free part of gcd(q(x), q(−x)), which is how
 * it is counted here.
 *
 * For a proof, the matrix is scaled to integers, and q is lifted from as many primes as Hadamard's
 * bound demands. A greatest common divisor is lifted until it divides both polynomials exactly (von
 * zur Gathen and Gerhard, Modern Computer Algebra, section 6.7). */
#include "arith/exact/spectrum.h"

#include "arith/exact/field.h"
#include "arith/exact/lifting.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/report.h"

#include <stdlib.h>
#include <string.h>

/* Lifting takes time in the square of the length, so it is not tried on longer coefficients. */
static const double MOST_COEFFICIENT_BITS = 1 << 22;

enum { PRIMES_PER_BATCH = 8 }; /* that are shared among the threads */

/* The polynomial that f is compared with. */
enum partner { DERIVATIVE, MIRROR_IMAGE };

/* The factor of coefficient k of f in its partner, which is f(−x), or x f′(x) in place of f′. No f
 * here has a root at zero, so the factor x changes no common divisor. */
static long partner_factor(enum partner partner, size_t k) {
    return partner == DERIVATIVE ? (long)k : k % 2 ? -1 : 1;
}

/* Replaces the monic f by its greatest common divisor with its partner, modulo the prime. */
static size_t modular_gcd(uint64_t *f, size_t terms, enum partner partner, uint64_t prime) {
    uint64_t *g = memory_alloc(terms, sizeof *g);
    for (size_t k = 0; k < terms; k++) {
        const long factor = partner_factor(partner, k);
        g[k] = field_mul(f[k], factor < 0 ? prime - 1 : (uint64_t)factor, prime);
    }
    terms = field_polynomial_gcd(f, terms, g, terms, prime);
    free(g);
    return terms;
}

static size_t modular_distinct_roots(const uint64_t *f, size_t terms, uint64_t prime) {
    uint64_t *copy = memory_alloc(terms, sizeof *copy);
    memcpy(copy, f, terms * sizeof *copy);
    const size_t distinct = terms - modular_gcd(copy, terms, DERIVATIVE, prime);
    free(copy);
    return distinct;
}

struct spectrum_counts spectrum_guess(const struct ratmat *a, uint64_t *prime) {
    struct fieldmat residues = {0};
    do {
        fieldmat_clear(&residues);
        *prime = field_next_prime(*prime);
    } while (!fieldmat_init_rational(&residues, a, *prime));
    uint64_t *coefficients = memory_alloc(a->rows + 1, sizeof *coefficients);
    struct spectrum_counts counts = {0};
    fieldmat_characteristic(coefficients, &residues);
    while (coefficients[counts.zeros] == 0)
        counts.zeros++;
    uint64_t *q = coefficients + counts.zeros;
    const size_t terms = a->rows + 1 - counts.zeros;
    counts.distinct = modular_distinct_roots(q, terms, *prime);
    counts.mirrored =
        modular_distinct_roots(q, modular_gcd(q, terms, MIRROR_IMAGE, *prime), *prime);
    free(coefficients);
    fieldmat_clear(&residues);
    return counts;
}

/* A monic polynomial over the integers, the constant first. It does not own its coefficients. */
struct polynomial {
    mpz_srcptr coefficients;
    size_t terms;
};

/* Whether the monic `divisor` divides f, or its partner if that is not NULL. */
static bool divides(struct polynomial divisor, struct polynomial f, const enum partner *partner) {
    struct lifting rest;
    bool exact = true;
    lifting_init(&rest, f.terms);
    for (size_t k = 0; k < f.terms; k++)
        mpz_mul_si(rest.values + k, f.coefficients + k, partner ? partner_factor(*partner, k) : 1);
    for (size_t top = f.terms; top >= divisor.terms; top--)
        for (size_t k = 0; k + 1 < divisor.terms; k++)
            mpz_submul(rest.values + top - divisor.terms + k, rest.values + top - 1,
                       divisor.coefficients + k);
    for (size_t k = 0; k + 1 < divisor.terms; k++)
        exact = exact && mpz_sgn(rest.values + k) == 0;
    lifting_clear(&rest);
    return exact;
}

/* The monic greatest common divisor of f and its partner. No prime gives too low a degree, so a
 * common divisor of the lowest degree seen is the greatest. */
static void init_gcd(struct lifting *gcd, struct polynomial f, enum partner partner) {
    uint64_t *residues = memory_alloc(f.terms, sizeof *residues);
    lifting_init(gcd, f.terms);
    for (uint64_t prime = field_next_prime(0);; prime = field_next_prime(prime)) {
        for (size_t k = 0; k < f.terms; k++)
            residues[k] = mpz_fdiv_ui(f.coefficients + k, prime);
        const size_t terms = modular_gcd(residues, f.terms, partner, prime);
        if (terms < gcd->count) {
            lifting_clear(gcd);
            lifting_init(gcd, terms);
        }
        if (terms > gcd->count || lifting_add(gcd, residues, prime))
            continue;
        const struct polynomial candidate = {gcd->values, terms};
        if (divides(candidate, f, NULL) && divides(candidate, f, &partner))
            break;
    }
    free(residues);
}

static size_t distinct_roots(struct polynomial f) {
    struct lifting repeated;
    init_gcd(&repeated, f, DERIVATIVE);
    const size_t distinct = f.terms - repeated.count;
    lifting_clear(&repeated);
    return distinct;
}

/* A multiple of `a` with integer entries. Returns a bound on the bits of the coefficients of its
 * characteristic polynomial: each is at most the product over the rows of 1 + their length. */
static double init_integer_multiple(struct ratmat *whole, const struct ratmat *a) {
    const size_t n = a->rows;
    double bits = 0;
    mpq_t multiple;
    mpq_init(multiple);
    mpq_set_ui(multiple, 1, 1);
    for (size_t k = 0; k < n * n; k++)
        mpz_lcm(mpq_numref(multiple), mpq_numref(multiple), mpq_denref(a->entries + k));
    ratmat_init(whole, n, n);
    for (size_t i = 0; i < n; i++) {
        size_t longest = 0, nonzero = 0;
        for (size_t j = 0; j < n; j++) {
            mpq_mul(ratmat_at(whole, i, j), ratmat_at(a, i, j), multiple);
            const size_t length = mpz_sizeinbase(mpq_numref(ratmat_at(whole, i, j)), 2);
            longest = length > longest ? length : longest;
            nonzero += mpq_sgn(ratmat_at(whole, i, j)) != 0;
        }
        bits += (double)longest + log2(1 + sqrt((double)nonzero));
    }
    mpq_clear(multiple);
    return bits;
}

struct batch {
    const struct ratmat *whole;
    uint64_t primes[PRIMES_PER_BATCH];
    uint64_t *coefficients; /* for each prime in turn */
};

static void characteristic_task(void *context, size_t k) {
    const struct batch *batch = context;
    struct fieldmat residues;
    fieldmat_init_rational(&residues, batch->whole, batch->primes[k]);
    fieldmat_characteristic(batch->coefficients + k * (residues.rows + 1), &residues);
    fieldmat_clear(&residues);
}

static void init_characteristic(struct lifting *p, const struct ratmat *whole, double bits) {
    const size_t n = whole->rows;
    struct batch batch = {whole, {0}, memory_alloc(PRIMES_PER_BATCH * (n + 1), sizeof(uint64_t))};
    uint64_t prime = 0;
    lifting_init(p, n + 1);
    while ((double)mpz_sizeinbase(p->modulus, 2) <
           bits + 3) { /* a sign, and the modulus's top bit */
        report_progress("exact eigenvalues of order %zu: %.0f%%", n,
                        100 * (double)mpz_sizeinbase(p->modulus, 2) / bits);
        for (size_t k = 0; k < PRIMES_PER_BATCH; k++)
            batch.primes[k] = prime = field_next_prime(prime);
        parallel_for(PRIMES_PER_BATCH, PRIMES_PER_BATCH * (double)(n * n * n), characteristic_task,
                     &batch);
        for (size_t k = 0; k < PRIMES_PER_BATCH; k++)
            lifting_add(p, batch.coefficients + k * (n + 1), batch.primes[k]);
    }
    free(batch.coefficients);
}

static struct spectrum_counts count_roots(const struct lifting *p) {
    struct spectrum_counts counts = {0};
    struct lifting mirrored;
    while (mpz_sgn(p->values + counts.zeros) == 0)
        counts.zeros++;
    const struct polynomial q = {p->values + counts.zeros, p->count - counts.zeros};
    counts.distinct = distinct_roots(q);
    init_gcd(&mirrored, q, MIRROR_IMAGE);
    counts.mirrored = distinct_roots((struct polynomial){mirrored.values, mirrored.count});
    lifting_clear(&mirrored);
    return counts;
}

bool spectrum_prove(struct spectrum_counts *counts, const struct ratmat *a) {
    struct ratmat whole;
    const double bits = init_integer_multiple(&whole, a);
    const bool affordable = !a->too_wide && bits <= MOST_COEFFICIENT_BITS;
    if (affordable) {
        struct lifting p;
        init_characteristic(&p, &whole, bits);
        *counts = count_roots(&p);
        lifting_clear(&p);
    }
    ratmat_clear(&whole);
    return affordable;
}
