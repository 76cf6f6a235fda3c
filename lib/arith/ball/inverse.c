/* Encloses the inverse of every matrix in a ball (Rump, "Verification methods", Acta Numerica 19,
 * 2010, section 10). For an approximate inverse X with the defect F = I − Xa,
 *
 *     a⁻¹ = X + FX + (I − F)⁻¹F·FX.
 *
 * Ball arithmetic encloses the first two terms. The last is a Neumann series in a bound on |F|, and
 * its convergence proves that no matrix in the ball is singular. */
#include "arith/ball/algebra.h"

#include "arith/ball/neumann.h"
#include "arith/ball/partition.h"
#include "arith/dense/product.h"
#include "arith/dense/product_bounds.h"
#include "arith/dense/solve.h"
#include "base/memory.h"
#include "base/random.h"

#include <stdlib.h>

/* The rounding is blamed for a series that diverges, unless it would converge without the radii of
 * the data even if the rounding were this many bits larger. */
enum { BLAME_BITS = 10 };

/* Whether the rounding alone leaves the defect small. Its trace is the same however the rows and
 * columns of the matrix are scaled. */
static bool is_resolved(const struct ballmat *defect) {
    struct mag trace = MAG_ZERO;
    for (size_t i = 0; i < defect->rows; i++) {
        const size_t k = ballmat_find(defect, i, i);
        trace =
            mag_add(trace, mag_add(defect->radius[k].rounding, mag_of(ballmat_value(defect, k))));
    }
    return mag_le(trace, mag_2exp(-(double)defect->values.prec / 2));
}

static bool is_rounding_to_blame(const struct ballmat *defect) {
    const size_t n = defect->rows;
    struct mag *m = ballmat_entry_bounds(defect, false);
    for (size_t k = 0; k < n * n; k++)
        m[k] = mag_mul_2exp(m[k], BLAME_BITS);
    const bool blamed = !neumann_converges(m, n);
    free(m);
    return blamed;
}

static void add_radii(struct ballmat *s, const struct mag *errors, bool of_data) {
    struct ballmat wider;
    ballmat_init(&wider, s->rows, s->cols, s->rows * s->cols, MPFR_PREC_MIN);
    for (size_t k = 0; k < s->rows * s->cols; k++)
        if (!mag_is_zero(errors[k]))
            ballmat_push(&wider, k / s->cols, k % s->cols,
                         of_data ? (struct radius){errors[k], MAG_ZERO}
                                 : (struct radius){MAG_ZERO, errors[k]});
    ballmat_finish(&wider);
    ballmat_add(s, 1, &wider);
    ballmat_clear(&wider);
}

/* Adds to X the other two terms. The diagonal of the defect has a radius, so a row of the series is
 * zero only if that row of X is. */
static bool add_corrections(struct ballmat *x, const struct ballmat *defect) {
    const size_t n = x->rows;
    struct ballmat first;
    ballmat_init_mul(&first, defect, x);
    struct mag *m = ballmat_entry_bounds(defect, true), *size = ballmat_entry_bounds(&first, true);
    struct mag *rest = memory_resize(NULL, n * n, sizeof *rest);
    product_bound(rest, m, size, n, n, n);
    const bool converges = neumann_sum(rest, m, n, n);
    if (converges) {
        ballmat_add(x, 1, &first);
        add_radii(x, rest, !mag_is_zero(ballmat_radius_norm(defect).data));
    }
    ballmat_clear(&first);
    free(m);
    free(size);
    free(rest);
    return converges;
}

static enum inversion invert_part(struct ballmat *inverse, const struct ballmat *a) {
    struct mat dense;
    struct ballmat defect;
    mat_init_midpoints(&dense, a, a->values.prec);
    const bool regular = mat_invert(&dense, NULL);
    ballmat_init_dense(inverse, &dense);
    mat_clear(&dense);
    if (!regular)
        return SINGULAR_AT_PRECISION;
    ballmat_init_identity(&defect, a->rows, a->values.prec);
    ballmat_addmul(&defect, -1, inverse, a);
    const enum inversion result = !is_resolved(&defect)               ? SINGULAR_AT_PRECISION
                                  : add_corrections(inverse, &defect) ? INVERTED
                                  : is_rounding_to_blame(&defect)     ? SINGULAR_AT_PRECISION
                                                                      : SINGULAR_WITHIN_DATA;
    ballmat_clear(&defect);
    return result;
}

enum inversion ballmat_init_inverse(struct ballmat *inverse, const struct ballmat *a) {
    struct partition parts;
    partition_init(&parts, a->rows);
    partition_join_stored(&parts, a);
    partition_finish(&parts);
    struct ballmat *blocks = memory_alloc(parts.count, sizeof *blocks);
    enum inversion result = INVERTED;
    for (size_t k = 0; k < parts.count && result == INVERTED; k++) {
        struct ballmat part;
        ballmat_init_part(&part, a, &parts, k);
        result = invert_part(&blocks[k], &part);
        ballmat_clear(&part);
    }
    *inverse = (struct ballmat){0};
    if (result == INVERTED)
        ballmat_init_from_parts(inverse, blocks, &parts, a->values.prec);
    for (size_t k = 0; k < parts.count; k++)
        ballmat_clear(&blocks[k]);
    free(blocks);
    partition_clear(&parts);
    return result;
}

/* Whether |ax| ≤ r|x| in every row, for the radii r of the data and a vector x of exact numbers. */
static bool is_null_vector(const struct ballmat *a, const struct ballmat *x) {
    struct ballmat product;
    ballmat_init_mul(&product, a, x);
    bool null = x->count > 0;
    for (size_t i = 0; null && i < a->rows; i++) {
        const size_t k = ballmat_find(&product, i, 0);
        struct mag reach = MAG_ZERO;
        for (size_t e = a->start[i]; e < a->start[i + 1]; e++)
            reach = mag_add(reach, mag_mul(a->radius[e].data, ballmat_entry_size(x, a->col[e], 0)));
        null =
            k == product.count || mag_le(mag_with_margin(mag_add(mag_of(ballmat_value(&product, k)),
                                                                 product.radius[k].rounding)),
                                         reach);
    }
    ballmat_clear(&product);
    return null;
}

/* y_i = ±(r|x|)_i, with the signs of `signs`. */
static void spread(struct mat *y, const struct ballmat *a, const struct mat *x,
                   const struct mat *signs) {
    for (size_t i = 0; i < a->rows; i++) {
        struct mag reach = MAG_ZERO;
        for (size_t e = a->start[i]; e < a->start[i + 1]; e++)
            reach = mag_add(reach, mag_mul(a->radius[e].data, mat_magnitude(x, a->col[e], 0)));
        mag_to_mpfr(mat_at(y, i, 0), mat_sign(signs, i, 0) < 0 ? -1 : 1, reach);
    }
}

/* Some neighbour has the null vector x exactly if |ax| ≤ r|x| (Oettli and Prager, Numer. Math. 6,
 * 1964). Inverse iteration looks for one, on the right and on the left at once, and each side gives
 * the other the signs of the worst errors. */
bool ballmat_holds_singular(const struct ballmat *a) {
    enum { STEPS = 16 };
    const mpfr_prec_t prec = a->values.prec;
    struct ballmat sides[2], candidate;
    struct mat inverses[2], vectors[2], y;
    uint64_t seed = 0;
    ballmat_init_copy(&sides[0], a);
    ballmat_init_transpose(&sides[1], a);
    mat_init_midpoints(&inverses[0], a, prec);
    const bool regular = mat_invert(&inverses[0], NULL);
    mat_init_transpose(&inverses[1], &inverses[0], prec);
    mat_init(&y, a->rows, 1, prec);
    for (size_t side = 0; side < 2; side++) {
        for (size_t i = 0; i < a->rows; i++)
            mat_set_d(&y, i, 0, random_probe(&seed));
        mat_init_mul(&vectors[side], &inverses[side], &y, prec);
    }
    bool found = false;
    for (size_t step = 0; regular && !found && step < STEPS; step++) {
        const size_t side = step % 2;
        spread(&y, &sides[side], &vectors[side], &vectors[1 - side]);
        mat_mul(&vectors[side], &inverses[side], &y);
        ballmat_init_dense(&candidate, &vectors[side]);
        found = is_null_vector(&sides[side], &candidate);
        ballmat_clear(&candidate);
    }
    MAT_CLEAR(&inverses[0], &inverses[1], &vectors[0], &vectors[1], &y);
    BALLMAT_CLEAR(&sides[0], &sides[1]);
    return found;
}
