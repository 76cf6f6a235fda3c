/* Permutation to block triangular form, balancing, Hessenberg form, and Francis's double shift. */
#include "system/qr.h"

#include "ball/balance.h"
#include "ball/partition.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <stdlib.h>

/* I − w vᵀ, acting on the indices first … first + length − 1. */
struct reflector {
    struct mat *h;
    mpfr_ptr v, w;
    size_t first, length, from;
    bool on_left;
};

/* Turns the vector in r->v into the reflector that maps it to (image, 0, …, 0). */
static bool make_reflector(const struct reflector *r, mpfr_ptr image) {
    vector_dot(image, r->v + 1, 1, r->v + 1, 1, r->length - 1);
    if (mpfr_zero_p(image))
        return false;
    mpfr_fma(image, r->v, r->v, image, MPFR_RNDN);
    mpfr_sqrt(image, image, MPFR_RNDN);
    mpfr_setsign(image, image, !mpfr_signbit(r->v), MPFR_RNDN);
    mpfr_sub(r->v, r->v, image, MPFR_RNDN);
    mpfr_mul(r->w, r->v, image, MPFR_RNDN);
    mpfr_ui_div(r->w, 1, r->w, MPFR_RNDN); /* −2 / vᵀv */
    for (size_t k = r->length; k-- > 0;)
        mpfr_mul(r->w + k, r->w, r->v + k, MPFR_RNDN);
    return true;
}

static void reflect_line(void *context, size_t index) {
    const struct reflector *r = context;
    const size_t line = r->from + index, step = r->on_left ? r->h->stride : 1;
    mpfr_ptr x = r->on_left ? mat_at(r->h, r->first, line) : mat_at(r->h, line, r->first);
    struct scratch first, second;
    mpfr_ptr dot = scratch_init(&first, r->h->prec), term = scratch_init(&second, r->h->prec);
    vector_dot(dot, r->v, 1, x, step, r->length);
    for (size_t k = 0; k < r->length && !mpfr_zero_p(dot); k++) {
        mpfr_mul(term, dot, r->w + k, MPFR_RNDN);
        mpfr_add(x + k * step, x + k * step, term, MPFR_RNDN);
    }
    scratch_clear(&first);
    scratch_clear(&second);
}

/* From the left on columns from … last, or from the right on those rows. */
static void reflect(struct reflector *r, bool on_left, size_t from, size_t last) {
    r->on_left = on_left;
    r->from = from;
    parallel_for(last + 1 - from, 60 * (double)((last + 1 - from) * r->length), reflect_line, r);
}

/* Zeros column `col` below row r->first, by a similarity within the window lo … hi. */
static void annihilate(struct reflector *r, size_t col, size_t lo, size_t hi, mpfr_ptr image) {
    for (size_t k = 0; k < r->length; k++)
        mpfr_set(r->v + k, mat_at(r->h, r->first + k, col), MPFR_RNDN);
    if (!make_reflector(r, image))
        return;
    mpfr_set(mat_at(r->h, r->first, col), image, MPFR_RNDN);
    for (size_t k = 1; k < r->length; k++)
        mpfr_set_zero(mat_at(r->h, r->first + k, col), 1);
    reflect(r, true, col + 1, hi);
    reflect(r, false, lo, r->first + r->length < hi ? r->first + r->length : hi);
}

/* The first column of (H − s₁)(H − s₂), for the eigenvalues s of the trailing 2 × 2 block. It is
 * formed from differences, which stay accurate when the eigenvalues cluster. */
static void shifted_column(mpfr_ptr v, const struct mat *h, size_t lo, size_t hi, long iteration,
                           mpfr_ptr t) {
    mpfr_ptr p = t, q = t + 1, product = t + 2;
    mpfr_sub(p, mat_at(h, lo, lo), mat_at(h, hi - 1, hi - 1), MPFR_RNDN);
    mpfr_sub(q, mat_at(h, lo, lo), mat_at(h, hi, hi), MPFR_RNDN);
    mpfr_mul(product, mat_at(h, hi - 1, hi), mat_at(h, hi, hi - 1), MPFR_RNDN);
    if (iteration % 12 == 0) { /* an arbitrary shift breaks a cycle */
        mpfr_hypot(product, mat_at(h, hi, hi - 1), mat_at(h, hi - 1, hi - 2), MPFR_RNDN);
        mpfr_mul_d(p, product, -0.8 + 0.3 * sin((double)iteration), MPFR_RNDN);
        mpfr_add(q, q, p, MPFR_RNDN);
        mpfr_set(p, q, MPFR_RNDN);
        mpfr_sqr(product, product, MPFR_RNDN);
        mpfr_mul_d(product, product, -0.4, MPFR_RNDN);
    }
    mpfr_fms(v, p, q, product, MPFR_RNDN);
    mpfr_fma(v, mat_at(h, lo, lo + 1), mat_at(h, lo + 1, lo), v, MPFR_RNDN);
    mpfr_sub(v + 1, mat_at(h, lo + 1, lo + 1), mat_at(h, lo, lo), MPFR_RNDN);
    mpfr_add(v + 1, v + 1, p, MPFR_RNDN);
    mpfr_add(v + 1, v + 1, q, MPFR_RNDN);
    mpfr_mul(v + 1, v + 1, mat_at(h, lo + 1, lo), MPFR_RNDN);
    mpfr_mul(v + 2, mat_at(h, lo + 1, lo), mat_at(h, lo + 2, lo + 1), MPFR_RNDN);
}

static void francis_step(struct reflector *r, size_t lo, size_t hi, long iteration, mpfr_ptr t) {
    shifted_column(r->v, r->h, lo, hi, iteration, t);
    r->first = lo;
    r->length = 3;
    if (make_reflector(r, t)) {
        reflect(r, true, lo, hi);
        reflect(r, false, lo, lo + 3 < hi ? lo + 3 : hi);
    }
    for (r->first = lo + 1; r->first < hi; r->first++) {
        r->length = r->first + 1 < hi ? 3 : 2;
        annihilate(r, r->first - 1, lo, hi, t);
    }
}

/* Rows k and k + 1 of `values`, from the 2 × 2 block there. */
static void solve_pair(struct mat *values, const struct mat *h, size_t k, mpfr_ptr t) {
    mpfr_ptr mean = t, root = t + 1, product = t + 2;
    mpfr_sub(root, mat_at(h, k, k), mat_at(h, k + 1, k + 1), MPFR_RNDN);
    mpfr_div_2ui(root, root, 1, MPFR_RNDN);
    mpfr_add(mean, mat_at(h, k + 1, k + 1), root, MPFR_RNDN);
    mpfr_mul(product, mat_at(h, k, k + 1), mat_at(h, k + 1, k), MPFR_RNDN);
    mpfr_fma(root, root, root, product, MPFR_RNDN);
    const bool part = mpfr_sgn(root) < 0; /* where the root goes: Re or Im */
    mpfr_abs(root, root, MPFR_RNDN);
    mpfr_sqrt(root, root, MPFR_RNDN);
    for (size_t i = k; i < k + 2; i++) {
        mpfr_set(mat_at(values, i, 0), mean, MPFR_RNDN);
        mpfr_add(mat_at(values, i, part), mat_at(values, i, part), root, MPFR_RNDN);
        mpfr_neg(root, root, MPFR_RNDN);
    }
}

static bool iterate(struct mat *values, struct reflector *r, mpfr_ptr t) {
    struct mat *h = r->h;
    const double negligible = mat_norm(h).log2 - (double)h->prec;
    long iteration = 0;
    for (size_t end = h->rows; end > 0;) {
        const size_t hi = end - 1;
        size_t lo = hi;
        while (lo > 0 && mat_magnitude(h, lo, lo - 1).log2 > negligible)
            lo--;
        if (lo > 0)
            mpfr_set_zero(mat_at(h, lo, lo - 1), 1);
        if (lo + 2 <= hi) {
            /* On a defective eigenvalue the convergence is only linear. */
            if (++iteration > 300 + 4 * h->prec)
                return false;
            francis_step(r, lo, hi, iteration, t);
            continue;
        }
        if (lo == hi)
            mpfr_set(mat_at(values, hi, 0), mat_at(h, hi, hi), MPFR_RNDN);
        else
            solve_pair(values, h, lo, t);
        end = lo;
        iteration = 0;
    }
    return true;
}

static bool solve_irreducible(struct mat *values, const struct ballmat *a) {
    const size_t n = a->rows;
    struct mat h, work;
    double *d = memory_alloc(n, sizeof *d);
    balance_exponents(d, a);
    mat_init_midpoints(&h, a, a->values.prec);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            mpfr_mul_2si(mat_at(&h, i, j), mat_at(&h, i, j), lround(d[j]) - lround(d[i]),
                         MPFR_RNDN);
    free(d);

    mat_init(&work, 3, n + 3, h.prec);
    struct reflector r = {.h = &h, .v = mat_at(&work, 0, 0), .w = mat_at(&work, 1, 0)};
    for (r.first = 1; r.first + 1 < n; r.first++) {
        r.length = n - r.first;
        annihilate(&r, r.first - 1, 0, n - 1, mat_at(&work, 2, 0));
    }
    const bool converged = iterate(values, &r, mat_at(&work, 2, 0));
    mat_clear(&work);
    mat_clear(&h);
    return converged;
}

static bool has_bit(const uint64_t *set, size_t k) {
    return set[k / 64] >> k % 64 & 1;
}

/* Joins the indices that reach each other through nonzero entries (Warshall's closure). */
static void join_cycles(struct partition *parts, const struct ballmat *a) {
    const size_t n = a->rows, words = (n + 63) / 64;
    uint64_t *reach = memory_alloc(n * words, sizeof *reach);
    for (size_t i = 0; i < n; i++)
        for (size_t k = a->start[i]; k < a->start[i + 1]; k++)
            reach[i * words + a->col[k] / 64] |= UINT64_C(1) << a->col[k] % 64;
    for (size_t k = 0; k < n; k++)
        for (size_t i = 0; i < n; i++)
            for (size_t w = 0; has_bit(reach + i * words, k) && w < words; w++)
                reach[i * words + w] |= reach[k * words + w];
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            if (has_bit(reach + i * words, j) && has_bit(reach + j * words, i))
                partition_join(parts, i, j);
    free(reach);
}

bool qr_eigenvalues(struct mat *values, const struct mat *a) {
    struct ballmat whole;
    struct partition parts;
    ballmat_init_dense(&whole, a);
    partition_init(&parts, a->rows);
    join_cycles(&parts, &whole);
    partition_finish(&parts);
    mat_zero(values);
    bool converged = true;
    for (size_t k = 0; k < parts.count && converged; k++) {
        struct ballmat block;
        struct mat own = mat_view(values, parts.start[k], 0, partition_order(&parts, k), 2);
        ballmat_init_part(&block, &whole, &parts, k);
        converged = solve_irreducible(&own, &block);
        ballmat_clear(&block);
    }
    partition_clear(&parts);
    ballmat_clear(&whole);
    return converged;
}
