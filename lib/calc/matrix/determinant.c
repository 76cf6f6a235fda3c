/* The factors of the midpoints belong to a matrix F = A − Δ, whose determinant is the product of
 * the pivots. Two bounds then give that of A, and the smaller is taken:
 *
 *   - With M = |F⁻¹||Δ|, |det A / det F − 1| ≤ 1/det(I − M) − 1 ≤ exp(tr(M + M² + …)) − 1, by
 *     MacMahon's master theorem. This is sharp to first order.
 *   - Changing one row at a time and using Hadamard's inequality serves also for a singular F. */
#include "calc/matrix/determinant.h"

#include "arith/ball/algebra.h"
#include "arith/ball/neumann.h"
#include "arith/dense/lu.h"
#include "base/random.h"
#include "calc/matrix/arrange.h"
#include "calc/matrix/exact.h"
#include "calc/matrix/rank.h"

/* The midpoints, in the layout of lu.h, and their distances from the matrices in the ball. With a
 * seed they are moved a little, so that no pivot is zero. */
static void init_midpoints(struct mat *m, struct magmat *distances, const struct value *a,
                           uint64_t *seed) {
    const size_t n = value_rows(a);
    const mpfr_prec_t prec = a->re.values.prec;
    struct cball z;
    cball_init(&z, prec);
    mat_init(m, n, 2 * n, prec);
    magmat_init(distances, n, n);
    EACH_ENTRY (a, i, j) {
        value_get(&z, a, i, j);
        struct mag distance = radius_total(cball_radius(&z));
        mpfr_ptr re = mat_at(m, i, 2 * j);
        if (seed) {
            const struct mag step = mag_mul_2exp(cball_upper(&z), 8 - (double)prec);
            mag_to_mpfr(re, random_probe(seed) / 2, step);
            distance = mag_add(distance, mag_mul_2exp(step, 1));
        }
        mpfr_add(re, re, z.re.mid, MPFR_RNDN);
        mpfr_set(re + 1, z.im.mid, MPFR_RNDN);
        *magmat_at(distances, i, j) = distance;
    }
    cball_clear(&z);
}

static void multiply_pivots(struct cball *det, const struct lu *lu) {
    struct cball inverse;
    cball_init(&inverse, lu->factors.prec);
    cball_set_si(det, 1, 0);
    for (size_t k = 0; k < lu->factors.rows; k++) {
        ball_set_mpfr(&inverse.re, mat_at(&lu->factors, k, 2 * k), ZERO_RADIUS);
        ball_set_mpfr(&inverse.im, mat_at(&lu->factors, k, 2 * k + 1), ZERO_RADIUS);
        cball_div(det, det, &inverse);
        if (lu->pivots[k] != k)
            cball_neg(det, det);
    }
    cball_clear(&inverse);
}

static struct mag row_norm(const struct magmat *m, size_t i) {
    struct mag sum = MAG_ZERO;
    for (size_t j = 0; j < m->cols; j++)
        sum = mag_add(sum, mag_sqr(*magmat_at(m, i, j)));
    return mag_sqrt(sum);
}

static struct mag hadamard_bound(const struct value *a, const struct magmat *distances) {
    struct magmat sizes;
    struct mag product = MAG_ONE, shares = MAG_ZERO;
    magmat_init_upper(&sizes, a);
    magmat_add(&sizes, distances);
    for (size_t i = 0; i < sizes.rows; i++) {
        const struct mag norm = row_norm(&sizes, i);
        product = mag_mul(product, norm);
        shares = mag_add(shares, mag_div(row_norm(distances, i), norm));
    }
    MAGMAT_CLEAR(&sizes);
    return mag_mul(product, shares);
}

/* The first bound, or infinity. F lies within `backward` of the midpoints. */
static struct mag relative_bound(struct calculation *c, const struct value *a,
                                 const struct magmat *backward, const struct magmat *distances) {
    const size_t n = value_rows(a);
    const bool is_complex = !value_is_real(a);
    const struct value *ball =
        value_widened(c, value_midpoints(c, a), backward, ZERO_RADIUS, is_complex);
    struct ballmat form, inverse;
    if (!ball)
        return MAG_INFINITE;
    ballmat_init_real_form(&form, ball, is_complex);
    const bool inverted = ballmat_init_inverse(&inverse, &form) == INVERTED;
    ballmat_clear(&form);
    if (!inverted)
        return MAG_INFINITE;
    struct magmat sizes, m, sum;
    magmat_init_upper(&sizes, value_of_real_form(c, &inverse, is_complex));
    magmat_init(&m, n, n);
    magmat_addmul(&m, &sizes, distances);
    magmat_init_scaled(&sum, &m, MAG_ONE);
    struct mag trace = neumann_sum(sum.entries, m.entries, n, n) ? MAG_ZERO : MAG_INFINITE;
    for (size_t i = 0; i < n; i++)
        trace = mag_add(trace, *magmat_at(&sum, i, i));
    MAGMAT_CLEAR(&sizes, &m, &sum);
    /* e^t − 1 ≤ t/(1 − t) */
    return mag_div(trace, mag_sub_lower(MAG_ONE, trace));
}

static void determinant_of_block(struct cball *det, struct calculation *c, const struct value *a) {
    const size_t n = value_rows(a);
    struct mat m;
    struct magmat distances, backward;
    struct lu lu;
    uint64_t seed = 1;
    init_midpoints(&m, &distances, a, NULL);
    bool factored = lu_init(&lu, &m);
    const bool moved = !factored;
    if (moved) {
        lu_clear(&lu);
        mat_clear(&m);
        MAGMAT_CLEAR(&distances);
        init_midpoints(&m, &distances, a, &seed);
        factored = lu_init(&lu, &m);
    }
    struct radius cause = value_radius(a);
    cause.rounding = mag_add(cause.rounding, mag_mul_2exp(value_norm_bound(a), -(double)c->prec));
    magmat_init(&backward, n, n);
    cball_set_si(det, 0, 0);
    if (factored) {
        multiply_pivots(det, &lu);
        lu_add_backward_error(&backward, &lu);
        magmat_add(&distances, &backward);
    } else { /* the determinant is then compared with that of zero */
        MAGMAT_CLEAR(&distances);
        magmat_init_upper(&distances, a);
    }
    struct mag error = hadamard_bound(a, &distances);
    if (!moved)
        error =
            mag_min(error, mag_mul(cball_upper(det), relative_bound(c, a, &backward, &distances)));
    det->re.radius = radius_add(det->re.radius, radius_like(error, cause));
    if (!value_is_real(a))
        det->im.radius = radius_add(det->im.radius, radius_like(error, cause));
    MAGMAT_CLEAR(&distances, &backward);
    lu_clear(&lu);
    mat_clear(&m);
}

/* The determinant is the product of those of the strongly connected blocks. */
static const struct value *determinant_of_ball(struct calculation *c, struct operands in) {
    enum { WORKING_MATRICES = 4 };
    const struct partition *parts = in.detail;
    const double largest = (double)partition_largest(parts);
    if (!calculation_has_room(c, 1, 1, WORKING_MATRICES * largest * largest))
        return NULL;
    struct cball product, det;
    cball_init(&product, c->prec);
    cball_init(&det, c->prec);
    cball_set_si(&product, 1, 0);
    for (size_t k = 0, mark = c->count; k < parts->count; k++) {
        const struct value *block = value_block(c, in.of[0], parts, k);
        if (value_is_scalar(block))
            value_get(&det, block, 0, 0);
        else
            determinant_of_block(&det, c, block);
        cball_mul(&product, &product, &det);
        calculation_keep(c, mark, NULL);
    }
    const struct value *result = value_of_number(c, &product);
    cball_clear(&product);
    cball_clear(&det);
    return result;
}

static bool denominator_of_determinant(mpz_ptr d, struct calculation *c, struct operands in) {
    const size_t n = value_rows(in.of[0]);
    if (!exact_is_affordable(c, 1,
                             (double)n * (double)(mpz_sizeinbase(in.of[0]->denominator, 2) - 1)))
        return false;
    mpz_pow_ui(d, in.of[0]->denominator, n);
    return true;
}

const struct value *value_determinant(struct calculation *c, const struct value *a) {
    struct partition parts;
    double work = 0;
    if (!a)
        return NULL;
    value_cycles(&parts, a);
    for (size_t k = 0; k < parts.count; k++)
        work += pow((double)partition_order(&parts, k), 3);
    const struct value *det =
        value_apply(c, determinant_of_ball, denominator_of_determinant, work, OPERANDS(&parts, a));
    partition_clear(&parts);
    if (!det || value_is_exact(det))
        return det;
    struct magmat least;
    magmat_init_lower(&least, det);
    const bool vanishes = mag_is_zero(least.entries[0]) && value_is_singular(c, a);
    MAGMAT_CLEAR(&least);
    return vanishes ? value_zeros(c, 1, 1) : det;
}
