/* σ_min[A − λI, B]² is the smallest eigenvalue of (A − λI)(A − λI)* + BBᵀ, which is block diagonal
 * when the pair is. */
#include "ball/claim.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/report.h"
#include "dense/extremal.h"
#include "dense/product.h"
#include "system/qr.h"
#include "system/rank.h"
#include "system/subsystems.h"

#include <stdlib.h>

/* Enough about a block to rule it out for a distant λ, by Henrici's bound
 * σ_min(A − λI) ≥ dist(λ, spectrum) − (departure from normality). */
struct block_data {
    struct mat a, gram, spectrum; /* the last in double */
    double departure;
};

struct authority {
    struct subsystems pair;
    struct poles poles;
    const struct poles *uncontrollable;
    struct block_data *blocks;
    struct mat *table;
    mpfr_prec_t bits;
};

static void prepare_block(void *context, size_t k) {
    const struct authority *w = context;
    struct block_data *block = &w->blocks[k];
    struct mat rough, values;
    subsystems_init_dense_part(&block->a, &block->gram, &w->pair, k);
    mat_init_set(&rough, &block->a, 128);
    mat_init(&values, rough.rows, 2, rough.prec);
    const bool found = w->pair.parts.count > 1 && qr_eigenvalues(&values, &rough);
    const double all = exp2(2 * mat_norm(&rough).log2), diagonal = exp2(2 * mat_norm(&values).log2);
    mat_init_set(&block->spectrum, &values, PREC_DOUBLE);
    block->departure =
        found && isnormal(all) ? sqrt(fmax(all - diagonal, 0) + 1e-12 * all) : INFINITY;
    MAT_CLEAR(&rough, &values);
}

static double lower_bound(const struct block_data *block, double re, double im) {
    double nearest = INFINITY;
    for (size_t i = 0; i < block->spectrum.rows; i++)
        nearest = fmin(nearest, fmax(fabs(mat_get_d(&block->spectrum, i, 0) - re),
                                     fabs(mat_get_d(&block->spectrum, i, 1) - im)));
    return fmax(0, 0.999 * nearest - block->departure);
}

/* Lowers `best` to the block's σ_min. For complex λ = x + iy the matrix is taken in its real form
 * [A − x, y; −y, A − x]. */
static void try_block(mpfr_ptr best, const struct block_data *block, mpfr_srcptr lambda,
                      mpfr_prec_t bits) {
    const size_t n = block->a.rows, copies = mpfr_zero_p(lambda + 1) ? 1 : 2;
    struct mat shifted, transposed, gram;
    mpfr_t sigma;
    mat_init(&shifted, copies * n, copies * n, block->a.prec);
    mat_init(&gram, copies * n, copies * n, block->a.prec);
    for (size_t corner = 0; corner < copies * n; corner += n) {
        struct mat a = mat_view(&shifted, corner, corner, n, n);
        struct mat g = mat_view(&gram, corner, corner, n, n);
        mat_set(&a, &block->a);
        mat_set(&g, &block->gram);
        for (size_t i = 0; i < n; i++) {
            mpfr_sub(mat_at(&a, i, i), mat_at(&a, i, i), lambda, MPFR_RNDN);
            if (copies == 2)
                mpfr_mul_si(mat_at(&shifted, corner + i, n - corner + i), lambda + 1,
                            corner ? -1 : 1, MPFR_RNDN);
        }
    }
    mat_init_transpose(&transposed, &shifted, shifted.prec);
    mat_addmul(&gram, &shifted, &transposed);
    mpfr_init2(sigma, mpfr_get_prec(best));
    extremal_smallest(sigma, &gram, bits);
    mpfr_sqrt(sigma, sigma, MPFR_RNDN);
    mpfr_min(best, best, sigma, MPFR_RNDN);
    mpfr_clear(sigma);
    MAT_CLEAR(&shifted, &transposed, &gram);
}

static bool is_uncontrollable(const struct authority *w, size_t i) {
    for (size_t j = 0; j < w->uncontrollable->values.rows; j++)
        if (poles_distance(&w->poles, i, w->uncontrollable, j) <=
            fmax(w->poles.error[i], w->uncontrollable->error[j]) + 4)
            return true;
    return false;
}

static void measure(void *context, size_t i) {
    const struct authority *w = context;
    mpfr_srcptr lambda = mat_at(&w->poles.values, i, 0);
    mpfr_ptr row = mat_at(w->table, i, 0), sigma = row + 2;
    const double re = mpfr_get_d(lambda, MPFR_RNDN), im = mpfr_get_d(lambda + 1, MPFR_RNDN);
    report_progress("authority over eigenvalue %zu of %zu", i + 1, w->table->rows);
    mpfr_set(row, lambda, MPFR_RNDN);
    mpfr_set(row + 1, lambda + 1, MPFR_RNDN);
    if (is_uncontrollable(w, i))
        return;
    mpfr_set_inf(sigma, 1);
    for (int distant = 0; distant <= 1; distant++)
        for (size_t k = 0; k < w->pair.parts.count; k++) {
            const double bound = lower_bound(&w->blocks[k], re, im);
            if ((bound > 0) == distant && mpfr_cmp_d(sigma, bound) > 0)
                try_block(sigma, &w->blocks[k], lambda, w->bits);
        }
}

/* Works with λ to `extra` more digits, which is enough while σ is no further below ‖[A B]‖. */
static bool try_with(bool *enough, struct authority *w, const struct linear_system *p, long digits,
                     long extra, struct error *err) {
    const bool ok = subsystems_init(&w->pair, p, bits_to_write(digits + 2 * extra) + 64, err) &&
                    poles_init_loop(&w->poles, &p->a, NULL, NULL, digits + extra, err);
    const size_t count = ok ? w->pair.parts.count : 0, n = ok ? p->a.rows : 0;
    const double least = fmax(ballmat_norm(&w->pair.a).log2, ballmat_norm(&w->pair.b).log2) -
                         (double)bits_for_digits(extra);
    w->blocks = memory_alloc(count, sizeof *w->blocks);
    mat_init(w->table, n, 3, w->bits + 32);
    parallel_for(count, INFINITY, prepare_block, w);
    parallel_for(n, INFINITY, measure, w);
    *enough = true;
    for (size_t i = 0; i < n; i++)
        *enough =
            *enough && (mat_magnitude(w->table, i, 2).log2 > least || is_uncontrollable(w, i));
    for (size_t k = 0; k < count; k++)
        MAT_CLEAR(&w->blocks[k].a, &w->blocks[k].gram, &w->blocks[k].spectrum);
    free(w->blocks);
    poles_clear(&w->poles);
    subsystems_clear(&w->pair);
    return ok;
}

bool rank_authority(struct mat *table, const struct linear_system *p,
                    const struct poles *uncontrollable, long digits, struct error *err) {
    for (long extra = 20; 2 * bits_for_digits(extra) < HIGHEST_PREC; extra *= 3) {
        struct authority w = {
            .uncontrollable = uncontrollable, .table = table, .bits = bits_to_write(digits)};
        bool enough;
        const bool ok = try_with(&enough, &w, p, digits, extra, err);
        if (ok && enough)
            return true;
        mat_clear(table);
        if (!ok)
            return false;
    }
    return FAIL_NO(err, "the precision cap was reached before the authority could be resolved");
}
