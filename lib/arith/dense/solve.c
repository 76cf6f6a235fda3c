/* Gauss-Jordan elimination in place, with partial pivoting (Higham, Accuracy and Stability of
 * Numerical Algorithms, 2nd ed., chapter 14).
 *
 * Once some columns have been eliminated, they hold the matrix that applies the same row operations
 * to any other column. So the elimination recurses on the two halves of the columns, and nearly all
 * its work is matrix products. */
#include "arith/dense/solve.h"

#include "arith/dense/product.h"
#include "arith/simd/doubles.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <stdlib.h>

/* Up to this many columns are eliminated one at a time: a narrower product would not fill a tile.
 */
enum { NARROW = 16 };

struct elimination {
    struct mat *a;
    size_t *pivots;
    struct mag determinant;
    size_t first, count, k; /* the narrow panel at hand, and its present column */
};

static bool is_larger(const struct mat *a, size_t i, size_t than, size_t k) {
    if (mat_is_double(a))
        return fabs(*mat_at_d(a, i, k)) > fabs(*mat_at_d(a, than, k));
    return mpfr_cmpabs(mat_at(a, i, k), mat_at(a, than, k)) > 0;
}

static void normalise_pivot_row(const struct elimination *e) {
    struct mat row = mat_view(e->a, e->k, e->first, 1, e->count);
    const size_t k = e->k - e->first;
    if (mat_is_double(&row)) {
        const double inverse = 1 / row.d[k];
        row.d[k] = 1;
        mat_scale(&row, inverse);
        return;
    }
    mpfr_ui_div(row.m + k, 1, row.m + k, MPFR_RNDN);
    for (size_t j = 0; j < row.cols; j++)
        if (j != k)
            mpfr_mul(row.m + j, row.m + j, row.m + k, MPFR_RNDN);
}

static void reduce_row(void *context, size_t i) {
    const struct elimination *e = context;
    if (i == e->k)
        return;
    if (mat_is_double(e->a)) {
        const double factor = -*mat_at_d(e->a, i, e->k);
        *mat_at_d(e->a, i, e->k) = 0;
        doubles_axpy(mat_at_d(e->a, i, e->first), factor, mat_at_d(e->a, e->k, e->first), e->count);
        return;
    }
    struct scratch scratch;
    mpfr_ptr factor = scratch_init(&scratch, e->a->prec);
    mpfr_neg(factor, mat_at(e->a, i, e->k), MPFR_RNDN);
    mpfr_set_zero(mat_at(e->a, i, e->k), 1);
    vector_addmul(mat_at(e->a, i, e->first), factor, mat_at(e->a, e->k, e->first), e->count);
    scratch_clear(&scratch);
}

static bool eliminate_narrow(struct elimination *e, size_t first, size_t count) {
    struct mat *a = e->a;
    e->first = first;
    e->count = count;
    for (size_t k = first; k < first + count; k++) {
        size_t best = k;
        for (size_t i = k + 1; i < a->rows; i++)
            best = is_larger(a, i, best, k) ? i : best;
        e->pivots[k] = best;
        mat_swap_rows(a, k, best);
        const struct mag pivot = mat_magnitude(a, k, k);
        if (!mag_is_regular(pivot))
            return false;
        e->determinant = mag_mul(e->determinant, pivot);
        e->k = k;
        normalise_pivot_row(e);
        parallel_for(a->rows, mat_is_double(a) ? 0 : MPFR_TERM_NS * (double)(a->rows * count),
                     reduce_row, e);
    }
    return true;
}

/* Does to the columns [target, target + width) what was done to [first, first + count). */
static void apply(struct mat *a, size_t first, size_t count, size_t target, size_t width) {
    struct mat pivot_rows = mat_view(a, first, target, count, width), kept;
    struct mat others = mat_view(a, 0, target, a->rows, width);
    const struct mat eliminated = mat_view(a, 0, first, a->rows, count);
    mat_init_set(&kept, &pivot_rows, a->prec);
    mat_zero(&pivot_rows);
    mat_addmul(&others, &eliminated, &kept);
    mat_clear(&kept);
}

static bool eliminate(struct elimination *e, size_t first, size_t count) {
    if (count <= NARROW)
        return eliminate_narrow(e, first, count);
    const size_t left = (count / 2 + NARROW - 1) / NARROW * NARROW, right = count - left;
    if (!eliminate(e, first, left))
        return false;
    apply(e->a, first, left, first + left, right);
    if (!eliminate(e, first + left, right))
        return false;
    apply(e->a, first + left, right, first, left);
    return true;
}

/* The exchanges of rows become exchanges of the columns of the inverse, in reverse order. */
static void unscramble_row(void *context, size_t i) {
    const struct elimination *e = context;
    for (size_t k = e->a->cols; k-- > 0;) {
        if (mat_is_double(e->a)) {
            const double kept = *mat_at_d(e->a, i, k);
            *mat_at_d(e->a, i, k) = *mat_at_d(e->a, i, e->pivots[k]);
            *mat_at_d(e->a, i, e->pivots[k]) = kept;
        } else {
            mpfr_swap(mat_at(e->a, i, k), mat_at(e->a, i, e->pivots[k]));
        }
    }
}

bool mat_invert(struct mat *a, struct mag *determinant) {
    struct elimination e = {
        .a = a, .determinant = MAG_ONE, .pivots = memory_alloc(a->rows, sizeof(size_t))};
    const bool regular = eliminate(&e, 0, a->cols);
    if (regular)
        parallel_for(a->rows, (double)(a->rows * a->cols), unscramble_row, &e);
    if (determinant)
        *determinant = e.determinant;
    free(e.pivots);
    return regular;
}

bool mat_solve_augmented(struct mat *system, size_t unknowns) {
    struct elimination e = {.a = system, .pivots = memory_alloc(unknowns, sizeof(size_t))};
    const bool regular = eliminate(&e, 0, unknowns);
    if (regular)
        apply(system, 0, unknowns, unknowns, system->cols - unknowns);
    free(e.pivots);
    return regular;
}
