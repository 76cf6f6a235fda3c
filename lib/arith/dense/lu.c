/* Gaussian elimination with threshold pivoting (Duff, Erisman and Reid, Direct Methods for Sparse
 * Matrices, chapter 5), on dense storage. The bounds are those of Higham, Accuracy and Stability of
 * Numerical Algorithms, 2nd ed., theorems 8.12 and 9.4. */
#include "arith/dense/lu.h"

#include "arith/number/complex.h"
#include "base/memory.h"

#include <stdlib.h>

/* The diagonal entry stays the pivot unless another is this many bits larger. An exchange would
 * fill the matrix, whereas the bits that a small pivot loses are cheap. */
enum { THRESHOLD_BITS = 12, SPARE_NUMBERS = 4 };

static mpfr_ptr entry(const struct mat *a, size_t i, size_t j) {
    return mat_at(a, i, 2 * j);
}

static bool is_zero(mpfr_srcptr z) {
    return mpfr_zero_p(z) && mpfr_zero_p(z + 1);
}

static struct mag rough_size(mpfr_srcptr z) {
    return is_zero(z) ? MAG_ZERO : mag_max(mag_of(z), mag_of(z + 1));
}

static size_t choose_pivot(const struct mat *a, size_t k) {
    struct mag largest = mag_mul_2exp(rough_size(entry(a, k, k)), THRESHOLD_BITS);
    size_t best = k;
    for (size_t i = k + 1; i < a->rows; i++)
        if (mag_lt(largest, rough_size(entry(a, i, k)))) {
            largest = rough_size(entry(a, i, k));
            best = i;
        }
    return best;
}

/* Row i of x gains `factor` times row k, from the column `first` on. */
static void add_row(struct mat *x, size_t i, mpfr_srcptr factor, size_t k, size_t first,
                    mpfr_ptr spare) {
    for (size_t j = first; !is_zero(factor) && 2 * j < x->cols; j++)
        if (!is_zero(entry(x, k, j))) {
            complex_mul(spare, factor, entry(x, k, j), spare + 2);
            mpfr_add(entry(x, i, j), entry(x, i, j), spare, MPFR_RNDN);
            mpfr_add(entry(x, i, j) + 1, entry(x, i, j) + 1, spare + 1, MPFR_RNDN);
        }
}

static void scale_row(struct mat *x, size_t k, mpfr_srcptr factor, mpfr_ptr spare) {
    for (size_t j = 0; 2 * j < x->cols; j++)
        if (!is_zero(entry(x, k, j)))
            complex_mul(entry(x, k, j), entry(x, k, j), factor, spare);
}

static void negate(mpfr_ptr z) {
    mpfr_neg(z, z, MPFR_RNDN);
    mpfr_neg(z + 1, z + 1, MPFR_RNDN);
}

static void invert(mpfr_ptr z, mpfr_ptr spare) {
    mpfr_fmma(spare, z, z, z + 1, z + 1, MPFR_RNDN);
    mpfr_div(z, z, spare, MPFR_RNDN);
    mpfr_div(z + 1, z + 1, spare, MPFR_RNDN);
    mpfr_neg(z + 1, z + 1, MPFR_RNDN);
}

static void eliminate_column(struct mat *a, size_t k, mpfr_ptr spare) {
    invert(entry(a, k, k), spare);
    for (size_t i = k + 1; i < a->rows; i++)
        if (!is_zero(entry(a, i, k))) {
            complex_mul(entry(a, i, k), entry(a, i, k), entry(a, k, k), spare);
            negate(entry(a, i, k));
            add_row(a, i, entry(a, i, k), k, k + 1, spare);
        }
    for (size_t j = k + 1; j < a->rows; j++)
        if (!is_zero(entry(a, k, j)))
            negate(entry(a, k, j));
}

bool lu_init(struct lu *lu, const struct mat *a) {
    struct mat spare;
    bool regular = true;
    *lu = (struct lu){.pivots = memory_alloc(a->rows, sizeof *lu->pivots)};
    mat_init_set(&lu->factors, a, a->prec);
    mat_init(&spare, 1, SPARE_NUMBERS, a->prec);
    for (size_t k = 0; regular && k < a->rows; k++) {
        lu->pivots[k] = choose_pivot(&lu->factors, k);
        mat_swap_rows(&lu->factors, k, lu->pivots[k]);
        regular = !is_zero(entry(&lu->factors, k, k));
        if (regular)
            eliminate_column(&lu->factors, k, spare.m);
    }
    magmat_init_moduli(&lu->sizes, &lu->factors);
    mat_clear(&spare);
    return regular;
}

void lu_clear(struct lu *lu) {
    mat_clear(&lu->factors);
    MAGMAT_CLEAR(&lu->sizes);
    free(lu->pivots);
    lu->pivots = NULL;
}

static bool has_factor(const struct lu *lu, size_t i, size_t j) {
    return !mag_is_zero(*magmat_at(&lu->sizes, i, j));
}

void lu_solve(struct mat *x, const struct lu *lu) {
    const struct mat *a = &lu->factors;
    struct mat spare;
    mat_init(&spare, 1, SPARE_NUMBERS, x->prec);
    for (size_t k = 0; k < a->rows; k++)
        mat_swap_rows(x, k, lu->pivots[k]);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t k = 0; k < i; k++)
            if (has_factor(lu, i, k))
                add_row(x, i, entry(a, i, k), k, 0, spare.m);
    for (size_t i = a->rows; i-- > 0;) {
        for (size_t k = i + 1; k < a->rows; k++)
            if (has_factor(lu, i, k))
                add_row(x, i, entry(a, i, k), k, 0, spare.m);
        scale_row(x, i, entry(a, i, i), spare.m);
    }
    mat_clear(&spare);
}

void lu_solve_transposed(struct mat *x, const struct lu *lu) {
    const struct mat *a = &lu->factors;
    struct mat spare;
    mat_init(&spare, 1, SPARE_NUMBERS, x->prec);
    for (size_t k = 0; k < a->rows; k++) {
        scale_row(x, k, entry(a, k, k), spare.m);
        for (size_t i = k + 1; i < a->rows; i++)
            if (has_factor(lu, k, i))
                add_row(x, i, entry(a, k, i), k, 0, spare.m);
    }
    for (size_t k = a->rows; k-- > 0;)
        for (size_t i = 0; i < k; i++)
            if (has_factor(lu, k, i))
                add_row(x, i, entry(a, k, i), k, 0, spare.m);
    for (size_t k = a->rows; k-- > 0;)
        mat_swap_rows(x, k, lu->pivots[k]);
    mat_clear(&spare);
}

static void swap_bounds(struct magmat *v, size_t i, size_t k) {
    for (size_t j = 0; i != k && j < v->cols; j++) {
        const struct mag kept = *magmat_at(v, i, j);
        *magmat_at(v, i, j) = *magmat_at(v, k, j);
        *magmat_at(v, k, j) = kept;
    }
}

/* Row i of `to` gains `factor` times row k of `from`, from the column `first` on. */
static void add_bounds(struct magmat *to, size_t i, struct mag factor, const struct magmat *from,
                       size_t k, size_t first) {
    for (size_t j = first; !mag_is_zero(factor) && j < from->cols; j++)
        if (!mag_is_zero(*magmat_at(from, k, j)))
            magmat_add_entry(to, i, j, mag_mul(factor, *magmat_at(from, k, j)));
}

/* γ|L||U|, where γ allows for the factors and two substitutions in complex arithmetic. */
void lu_add_backward_error(struct magmat *error, const struct lu *lu) {
    const struct magmat *sizes = &lu->sizes;
    const size_t n = sizes->rows;
    const struct mag gamma = mag_scale(mag_2exp(-(double)lu->factors.prec), 8 * ((double)n + 8));
    for (size_t k = 0; k < n; k++)
        swap_bounds(error, k, lu->pivots[k]);
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k <= i; k++)
            if (has_factor(lu, i, k)) {
                const struct mag factor = k < i ? mag_mul(gamma, *magmat_at(sizes, i, k)) : gamma;
                magmat_add_entry(error, i, k, mag_div(factor, *magmat_at(sizes, k, k)));
                add_bounds(error, i, factor, sizes, k, k + 1);
            }
    for (size_t k = n; k-- > 0;)
        swap_bounds(error, k, lu->pivots[k]);
}

void lu_bound_inverse(struct magmat *v, const struct lu *lu) {
    const struct magmat *sizes = &lu->sizes;
    for (size_t k = 0; k < v->rows; k++)
        swap_bounds(v, k, lu->pivots[k]);
    for (size_t i = 0; i < v->rows; i++)
        for (size_t k = 0; k < i; k++)
            add_bounds(v, i, *magmat_at(sizes, i, k), v, k, 0);
    for (size_t i = v->rows; i-- > 0;) {
        for (size_t k = i + 1; k < v->rows; k++)
            add_bounds(v, i, *magmat_at(sizes, i, k), v, k, 0);
        for (size_t j = 0; j < v->cols; j++)
            *magmat_at(v, i, j) = mag_mul(*magmat_at(v, i, j), *magmat_at(sizes, i, i));
    }
}
