/* Scaling and squaring in ball arithmetic, for
 *
 *     E(t) = exp(tZ)    and    G(t) = ∫ E(s)ᵀ W E(s) ds over [0, t].
 *
 * Both are Taylor series for a small t, and then E(2t) = E² and G(2t) = G + EᵀGE (Van Loan, IEEE
 * Trans. Automat. Control 23, 1978). Doubling G avoids the exp(−tZᵀ) of that paper's block
 * formula, which is huge for a stiff system. */
#include "arith/ball/exponential.h"

#include "arith/ball/algebra.h"
#include "arith/ball/balance.h"
#include "base/memory.h"

#include <stdlib.h>

/* A bound on both the 1-norm and the ∞-norm of every matrix in the ball. */
static struct mag norm_bound(const struct ballmat *m) {
    struct mag *columns = memory_alloc(m->cols, sizeof *columns), norm = MAG_ZERO;
    for (size_t j = 0; j < m->cols; j++)
        columns[j] = MAG_ZERO;
    for (size_t i = 0; i < m->rows; i++) {
        struct mag row = MAG_ZERO;
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++) {
            const struct mag size = ballmat_upper_bound(m, k);
            row = mag_add(row, size);
            columns[m->col[k]] = mag_add(columns[m->col[k]], size);
            mag_raise(&norm, mag_max(row, columns[m->col[k]]));
        }
    }
    free(columns);
    return norm;
}

/* Marks with seen[j] = from + 1 the indices that a chain of at most `depth` entries reaches, and
 * counts them. */
static size_t search_from(size_t *seen, size_t *queue, const struct ballmat *m, size_t from,
                          size_t depth) {
    size_t count = 1;
    queue[0] = from;
    seen[from] = from + 1;
    for (size_t next = 0; next < count && depth > 0; depth--)
        for (const size_t end = count; next < end; next++)
            for (size_t k = m->start[queue[next]]; count < m->rows && k < m->start[queue[next] + 1];
                 k++)
                if (seen[m->col[k]] != from + 1) {
                    seen[m->col[k]] = from + 1;
                    queue[count++] = m->col[k];
                }
    return count;
}

bool powers_check_memory(const struct ballmat *m, size_t order, size_t highest, const char *what,
                         struct error *err) {
    enum { COPIES = 3 }; /* two factors and their product */
    const double entry_bytes = COPIES * (mat_entry_bytes(m->values.prec) + sizeof *m->radius);
    const double full = (double)order * (double)order;
    if (memory_check(full * entry_bytes, what, &(struct error){0}))
        return true;
    size_t *seen = memory_alloc(2 * m->rows, sizeof *seen), *queue = seen + m->rows;
    double entries = 0, checked = 0;
    bool fits = true;
    for (size_t i = 0; fits && i < order; i++) {
        const size_t count = search_from(seen, queue, m, i, highest);
        for (size_t k = 0; k < count; k++)
            entries += queue[k] < order;
        if (entries > 2 * checked || i + 1 == order) {
            checked = entries;
            fits = memory_check(entries * entry_bytes, what, err);
        }
    }
    free(seen);
    return fits;
}

/* Ones wherever some power of `m`, the zeroth included, may have an entry. */
static void init_reach(struct ballmat *reach, const struct ballmat *m) {
    const size_t n = m->rows;
    size_t *seen = memory_alloc(3 * n, sizeof *seen), *queue = seen + 2 * n, count = 0;
    for (size_t i = 0; i < n; i++)
        count += search_from(seen + n, queue, m, i, n);
    ballmat_init(reach, n, n, count, m->values.prec);
    for (size_t i = 0; i < n; i++) {
        const size_t reached = search_from(seen, queue, m, i, n);
        size_t first = i, last = i;
        for (size_t k = 0; k < reached; k++) {
            first = queue[k] < first ? queue[k] : first;
            last = queue[k] > last ? queue[k] : last;
        }
        for (size_t j = first; j <= last; j++)
            if (seen[j] == i + 1)
                mpfr_set_ui(ballmat_push(reach, i, j, ZERO_RADIUS), 1, MPFR_RNDN);
    }
    ballmat_finish(reach);
    free(seen);
}

/* Adds factor · |sizes| to the rounding errors of `m`. */
static void add_error(struct ballmat *m, const struct ballmat *sizes, struct mag factor) {
    struct ballmat error;
    ballmat_init_copy(&error, sizes);
    for (size_t k = 0; k < error.count; k++) {
        error.radius[k] = (struct radius){MAG_ZERO, mag_mul(ballmat_upper_bound(sizes, k), factor)};
        mpfr_set_zero(ballmat_value(&error, k), 1);
    }
    ballmat_add(m, 1, &error);
    ballmat_clear(&error);
}

static void divide(struct ballmat *m, size_t divisor) {
    struct scratch scratch;
    mpfr_ptr factor = scratch_init(&scratch, m->values.prec);
    mpfr_set_ui(factor, 1, MPFR_RNDN);
    mpfr_div_ui(factor, factor, divisor, MPFR_RNDN);
    ballmat_scale(m, factor);
    scratch_clear(&scratch);
}

static void add_transpose(struct ballmat *m) {
    struct ballmat transpose;
    ballmat_init_transpose(&transpose, m);
    ballmat_add(m, 1, &transpose);
    ballmat_clear(&transpose);
}

/* c = eᵀ g e */
static void init_congruence(struct ballmat *c, const struct ballmat *g, const struct ballmat *e) {
    ballmat_init_transpose(c, e);
    ballmat_mul_right(c, g);
    ballmat_mul_right(c, e);
}

/* The number of terms of exp(x), for x ≤ 1/2, after which the rest is below 2^−prec. */
static size_t terms_needed(struct mag x, mpfr_prec_t prec) {
    size_t terms = 2;
    for (struct mag term = mag_sqr(x); mag_lt(mag_2exp(-(double)prec - 1), term); terms++)
        term = mag_scale(mag_mul(term, x), 1 / (double)(terms + 1));
    return terms;
}

/* The series for a matrix z whose norm is at most `norm` ≤ 1/4, and their truncation errors. */
struct series {
    const struct ballmat *z;
    struct ballmat reach;
    struct mag norm, truncation;
};

static void init_exp_series(struct ballmat *e, const struct series *s) {
    const mpfr_prec_t prec = s->z->values.prec;
    const size_t terms = terms_needed(s->norm, prec);
    struct ballmat term;
    ballmat_init_identity(e, s->z->rows, prec);
    ballmat_init_identity(&term, s->z->rows, prec);
    for (size_t k = 1; k < terms; k++) {
        ballmat_mul_right(&term, s->z);
        divide(&term, k);
        ballmat_add(e, 1, &term);
    }
    if (term.count)
        add_error(e, &s->reach, s->truncation);
    ballmat_clear(&term);
}

/* Replaces W by G(1) = Σ L^k(W)/(k + 1)!, where L(W) = zᵀW + Wz. */
static void integrate_series(struct ballmat *g, const struct series *s) {
    const mpfr_prec_t prec = g->values.prec;
    const size_t terms = terms_needed(mag_scale(s->norm, 2), prec);
    struct ballmat term, sizes, spread;
    ballmat_init_copy(&term, g);
    ballmat_init_abs(&sizes, g);
    for (size_t k = 1; k < terms; k++) {
        ballmat_mul_right(&term, s->z);
        add_transpose(&term);
        divide(&term, k + 1);
        ballmat_add(g, 1, &term);
    }
    init_congruence(&spread, &sizes, &s->reach);
    add_error(g, &spread, s->truncation);
    BALLMAT_CLEAR(&term, &sizes, &spread);
}

/* Takes e and g from the time t to 2t. False if that leaves the range. */
static bool double_time(struct ballmat *e, struct ballmat *g) {
    if (g->count) {
        struct ballmat later;
        init_congruence(&later, g, e);
        ballmat_add(g, 1, &later);
        ballmat_clear(&later);
    }
    ballmat_mul_right(e, e);
    return exponential_in_range(e);
}

struct mag ballmat_balanced_norm(const struct ballmat *a) {
    struct ballmat balanced;
    ballmat_init_copy(&balanced, a);
    long *d = balance_ballmat(&balanced);
    const struct mag norm = norm_bound(&balanced);
    ballmat_clear(&balanced);
    free(d);
    return norm;
}

/* Replaces the balanced z by exp(z), and g by its integral G(1). */
static bool scale_and_square(struct ballmat *z, struct ballmat *g) {
    const struct mag norm = norm_bound(z);
    if (!mag_le(norm, mag_2exp(EXPONENTIAL_MOST_SQUARINGS)))
        return false;
    /* Each bit by which the norm is made smaller costs a squaring, and saves terms. */
    const double small_bits = 2 + floor(sqrt((double)z->values.prec) / 3);
    const long squarings = (long)fmax(0, ceil(mag_bits_over(norm, mag_2exp(-small_bits))));
    struct series s = {.z = z,
                       .norm = mag_mul_2exp(norm, -(double)squarings),
                       .truncation = mag_2exp(-(double)z->values.prec)};
    struct ballmat e;
    ballmat_mul_2exp(z, -squarings);
    ballmat_mul_2exp(g, -squarings);
    init_reach(&s.reach, z);
    init_exp_series(&e, &s);
    if (g->count)
        integrate_series(g, &s);
    bool ok = true;
    for (long k = 0; ok && k < squarings; k++)
        ok = double_time(&e, g);
    if (mag_lt(mag_of_double(EXPONENTIAL_RANGE_BITS), norm)) /* an entry may have underflowed */
        add_error(&e, &s.reach, mag_2exp(-EXPONENTIAL_RANGE_BITS));
    ballmat_replace(z, &e);
    ballmat_clear(&s.reach);
    return ok;
}

bool ballmat_init_exp_integral(struct ballmat *e, struct ballmat *g, const struct ballmat *z,
                               const struct ballmat *w, mpfr_srcptr t) {
    ballmat_init_copy(e, z);
    ballmat_init_copy(g, w);
    ballmat_round(g, z->values.prec);
    ballmat_scale(e, t);
    ballmat_scale(g, t);
    long *d = balance_ballmat(e), *minus_d = d + z->rows;
    ballmat_scale_2exp(g, d, d);
    const bool ok = scale_and_square(e, g);
    ballmat_scale_2exp(e, d, minus_d);
    ballmat_scale_2exp(g, minus_d, minus_d);
    free(d);
    return ok;
}

bool ballmat_init_exp(struct ballmat *e, const struct ballmat *a, mpfr_srcptr t) {
    struct ballmat zero, g;
    ballmat_init_zero(&zero, a->rows, a->cols, a->values.prec);
    const bool ok = ballmat_init_exp_integral(e, &g, a, &zero, t);
    if (!ok)
        ballmat_clear(e);
    BALLMAT_CLEAR(&zero, &g);
    return ok;
}

void weighted_system_clear(struct weighted_system *system) {
    BALLMAT_CLEAR(&system->a, &system->b, &system->q, &system->r, &system->s);
}
