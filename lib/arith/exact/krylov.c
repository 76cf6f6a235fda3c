/* Modulo a prime, the Krylov space of Aᵀ from the rows of Bᵀ is found in reduced echelon form. Its
 * dimension is a lower bound on the rank. The basis V is lifted to the rationals from more and more
 * primes, until exact arithmetic confirms that its span holds Bᵀ and is invariant, which makes the
 * dimension an upper bound too. The work follows the length of the numbers in V, and those are
 * usually far shorter than the minors of the Kalman matrix. */
#include "arith/exact/krylov.h"

#include "arith/exact/field.h"
#include "arith/exact/lifting.h"
#include "base/memory.h"
#include "base/report.h"

#include <stdlib.h>
#include <string.h>

/* These primes give fractions of about 150,000 digits above and below the line. */
enum { MOST_PRIMES = 1 << 14 };

struct search {
    struct ratmat a, b; /* transposed, so that vectors are rows */
    size_t rank, *pivots;
    struct lifting basis; /* V, row by row */
    size_t primes;        /* that went into it */
};

/* An unlucky prime gives too low a rank, or pivots too far to the right. Returns the sign of the
 * advantage that this basis has over the one so far. */
static int compare_shapes(const struct search *s, size_t rank, const size_t *pivots) {
    if (s->primes == 0 || rank != s->rank)
        return s->primes == 0 || rank > s->rank ? 1 : -1;
    for (size_t k = 0; k < rank; k++)
        if (pivots[k] != s->pivots[k])
            return pivots[k] < s->pivots[k] ? 1 : -1;
    return 0;
}

/* Returns whether the prime was of use. */
static bool add_prime(struct search *s, uint64_t prime) {
    struct fieldmat a, b = {0}, basis = {0};
    size_t *pivots = memory_alloc(s->a.rows, sizeof *pivots);
    int advantage = -1;
    if (fieldmat_init_rational(&a, &s->a, prime) && fieldmat_init_rational(&b, &s->b, prime)) {
        fieldmat_init_krylov_basis(&basis, pivots, &a, &b);
        advantage = compare_shapes(s, basis.rows, pivots);
    }
    if (advantage > 0) {
        s->rank = basis.rows;
        s->primes = 0;
        memcpy(s->pivots, pivots, s->rank * sizeof *pivots);
        lifting_clear(&s->basis);
        lifting_init(&s->basis, basis.rows * basis.cols);
    }
    if (advantage >= 0) {
        lifting_add(&s->basis, basis.entries, prime);
        s->primes++;
    }
    free(pivots);
    fieldmat_clear(&a);
    fieldmat_clear(&b);
    fieldmat_clear(&basis);
    return advantage >= 0;
}

static bool product_vanishes(const struct ratmat *a, const struct ratmat *b) {
    struct ratmat product;
    ratmat_init_mul(&product, a, b);
    const bool zero = ratmat_is_zero(&product);
    ratmat_clear(&product);
    return zero;
}

/* The columns of N span the null space of V, and N is the identity in the rows `others`, those
 * without a pivot. So a row lies in the span of V exactly when its product with N is zero. */
static void init_null_space(struct ratmat *null, size_t *others, const struct ratmat *v,
                            const size_t *pivots) {
    ratmat_init(null, v->cols, v->cols - v->rows);
    for (size_t j = 0, k = 0; j < v->cols; j++) {
        if (selection_find((struct selection){pivots, v->rows}, j) < v->rows)
            continue;
        mpq_set_ui(ratmat_at(null, j, k), 1, 1);
        for (size_t i = 0; i < v->rows; i++)
            mpq_neg(ratmat_at(null, pivots[i], k), ratmat_at(v, i, j));
        others[k++] = j;
    }
}

/* Sets `quotient` and returns true if the primes so far give the true basis. */
static bool try_to_confirm(struct ratmat *quotient, const struct search *s) {
    const size_t n = s->a.rows;
    struct ratmat v, null = {0}, image = {0};
    size_t *others = memory_alloc(n, sizeof *others);
    bool confirmed = true;
    ratmat_init(&v, s->rank, n);
    for (size_t k = 0; confirmed && k < s->basis.count; k++)
        confirmed = lifting_fraction(v.entries + k, &s->basis, k);
    if (confirmed) {
        init_null_space(&null, others, &v, s->pivots);
        ratmat_init_mul(&image, &s->a, &null);
        confirmed = product_vanishes(&s->b, &null) && product_vanishes(&v, &image);
    }
    if (confirmed)
        ratmat_init_selection(quotient, &image, (struct selection){others, n - s->rank},
                              selection_all(n - s->rank));
    free(others);
    RATMAT_CLEAR(&v, &null, &image);
    return confirmed;
}

bool krylov_init_quotient(struct ratmat *quotient, const struct ratmat *a, const struct ratmat *b) {
    struct search s = {.pivots = memory_alloc(a->rows, sizeof *s.pivots)};
    bool confirmed = false;
    uint64_t prime = 0;
    *quotient = (struct ratmat){0};
    ratmat_init_transpose(&s.a, a);
    ratmat_init_transpose(&s.b, b);
    lifting_init(&s.basis, 0);
    while (!confirmed && !a->too_wide && !b->too_wide && s.primes < MOST_PRIMES) {
        report_progress("exact rank of order %zu: prime %zu", a->rows, s.primes + 1);
        prime = field_next_prime(prime);
        if (add_prime(&s, prime) && (s.primes & (s.primes - 1)) == 0) /* at each power of two */
            confirmed = try_to_confirm(quotient, &s);
    }
    lifting_clear(&s.basis);
    free(s.pivots);
    RATMAT_CLEAR(&s.a, &s.b);
    return confirmed;
}

bool krylov_is_singular(const struct ratmat *m) {
    struct ratmat zero, quotient;
    ratmat_init(&zero, m->rows, m->rows);
    const bool singular = krylov_init_quotient(&quotient, &zero, m) && quotient.rows > 0;
    RATMAT_CLEAR(&zero, &quotient);
    return singular;
}
