/* Gaussian elimination with threshold pivoting (Duff, Erisman and Reid, Direct Methods for Sparse
 * Matrices, chapter 5), on dense storage. */
#include "arith/dense/lu.h"

#include "base/memory.h"

#include <stdlib.h>

/* The diagonal entry stays the pivot unless another is this many bits larger. An exchange would
 * fill the matrix, whereas the bits that a small pivot loses are cheap. */
enum { THRESHOLD_BITS = 12 };

static size_t choose_pivot(const struct mat *a, size_t k) {
    size_t best = k;
    for (size_t i = k + 1; i < a->rows; i++)
        if (!mpfr_zero_p(mat_at(a, i, k)) && mpfr_cmpabs(mat_at(a, i, k), mat_at(a, best, k)) > 0)
            best = i;
    const double excess = mag_bits_over(mat_magnitude(a, best, k), mat_magnitude(a, k, k));
    return excess > THRESHOLD_BITS ? best : k;
}

/* Row i of x gains `factor` times row k, from the column `first` on. */
static void add_row(struct mat *x, size_t i, mpfr_srcptr factor, size_t k, size_t first) {
    if (mpfr_zero_p(factor))
        return;
    for (size_t j = first, end; j < x->cols; j = end + 1) {
        for (end = j; end < x->cols && !mpfr_zero_p(mat_at(x, k, end));)
            end++;
        if (end > j)
            vector_addmul(mat_at(x, i, j), factor, mat_at(x, k, j), end - j);
    }
}

/* Row k of x is divided by `pivot` and negated. */
static void divide_row(struct mat *x, size_t k, mpfr_srcptr pivot) {
    for (size_t j = 0; j < x->cols; j++) {
        mpfr_div(mat_at(x, k, j), mat_at(x, k, j), pivot, MPFR_RNDN);
        mpfr_neg(mat_at(x, k, j), mat_at(x, k, j), MPFR_RNDN);
    }
}

bool lu_init(struct lu *lu, struct mat *a) {
    *lu = (struct lu){*a, memory_alloc(a->rows, sizeof *lu->pivots)};
    *a = (struct mat){0};
    a = &lu->factors;
    for (size_t k = 0; k < a->rows; k++) {
        lu->pivots[k] = choose_pivot(a, k);
        mat_swap_rows(a, k, lu->pivots[k]);
        if (!mpfr_regular_p(mat_at(a, k, k)))
            return false;
        for (size_t i = k + 1; i < a->rows; i++)
            if (!mpfr_zero_p(mat_at(a, i, k))) {
                struct mat multiplier = mat_view(a, i, k, 1, 1);
                divide_row(&multiplier, 0, mat_at(a, k, k));
                add_row(a, i, multiplier.m, k, k + 1);
            }
    }
    return true;
}

void lu_clear(struct lu *lu) {
    mat_clear(&lu->factors);
    free(lu->pivots);
    lu->pivots = NULL;
}

void lu_solve(struct mat *x, const struct lu *lu) {
    const struct mat *a = &lu->factors;
    for (size_t k = 0; k < a->rows; k++)
        mat_swap_rows(x, k, lu->pivots[k]);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t k = 0; k < i; k++)
            add_row(x, i, mat_at(a, i, k), k, 0);
    for (size_t i = a->rows; i-- > 0;) { /* the rows after i hold the solution, negated */
        for (size_t k = i + 1; k < a->rows; k++)
            add_row(x, i, mat_at(a, i, k), k, 0);
        divide_row(x, i, mat_at(a, i, i));
    }
    mat_scale(x, -1);
}

void lu_solve_transposed(struct mat *x, const struct lu *lu) {
    const struct mat *a = &lu->factors;
    for (size_t k = 0; k < a->rows; k++) {
        divide_row(x, k, mat_at(a, k, k));
        for (size_t i = k + 1; i < a->rows; i++)
            add_row(x, i, mat_at(a, k, i), k, 0);
    }
    mat_scale(x, -1);
    for (size_t k = a->rows; k-- > 0;)
        for (size_t i = 0; i < k; i++)
            add_row(x, i, mat_at(a, k, i), k, 0);
    for (size_t k = a->rows; k-- > 0;)
        mat_swap_rows(x, k, lu->pivots[k]);
}
