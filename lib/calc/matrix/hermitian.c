/* The vectors X of a cluster are within s = ‖HX − XΛ‖/gap of its invariant subspace (Davis and
 * Kahan, SIAM J. Numer. Anal. 7, 1970). So an orthonormal basis of that lies within 2s + ‖XᴴX − I‖
 * of them. */
#include "calc/matrix/hermitian.h"

#include "arith/ball/algebra.h"
#include "arith/dense/cholesky.h"
#include "arith/dense/qr.h"
#include "arith/exact/spectrum.h"
#include "calc/matrix/arrange.h"
#include "calc/matrix/exact.h"
#include "calc/matrix/linear.h"
#include "calc/matrix/rank.h"
#include "calc/matrix/symmetric.h"

#define APART "whether two eigenvalues or singular values differ, which decides their vectors"

static bool init_basis(struct symmetric_basis *basis, struct calculation *c,
                       const struct value *h) {
    enum { WORKING_MATRICES = 3 };
    struct ballmat form;
    const double order = (double)value_rows(h) * (value_is_real(h) ? 1 : 2);
    if (!calculation_has_room(c, 1, 1, WORKING_MATRICES * order * order))
        return false;
    ballmat_init_real_form(&form, h, !value_is_real(h));
    symmetric_basis_init(basis, &form);
    ballmat_clear(&form);
    c->work += order * order * order;
    return true;
}

/* A lower bound on the distance between value k and the eigenvalue with the number k − 1, and the
 * other way round. */
static struct mag gap_before(const struct symmetric_basis *basis, size_t k) {
    MPFR_DECL_INIT(gap, 32);
    if (k == 0 || k == basis->values.rows)
        return MAG_INFINITE;
    mpfr_sub(gap, basis->values.m + k - 1, basis->values.m + k, MPFR_RNDZ);
    return mag_sub_lower(mag_of(gap), basis->error);
}

static size_t cluster_end(const struct symmetric_basis *basis, size_t first) {
    size_t end = first + 1;
    while (end < basis->values.rows &&
           mag_le(gap_before(basis, end), mag_mul_2exp(basis->error, 2)))
        end++;
    return end;
}

/* Whether there are only as many different eigenvalues as there are clusters. */
static bool clusters_are_multiple(const struct value *h, const struct symmetric_basis *basis) {
    struct ratmat m;
    struct spectrum_counts counts;
    size_t clusters = 0;
    uint64_t prime = 0;
    if (!value_is_exact(h))
        return false;
    for (size_t k = 0; k < basis->values.rows; k = cluster_end(basis, k))
        clusters++;
    ratmat_init_value(&m, h, selection_all(basis->values.rows));
    counts = spectrum_guess(&m, &prime);
    const bool proved = counts.distinct + (counts.zeros > 0) <= clusters &&
                        spectrum_prove(&counts, &m) &&
                        counts.distinct + (counts.zeros > 0) == clusters;
    ratmat_clear(&m);
    return proved;
}

/* In a real form, [x; y] and [−y; x] stand for z and iz. This replaces the vectors of a cluster by
 * such pairs. */
static void pair_vectors(struct mat *vectors, size_t first, size_t count) {
    const size_t n = vectors->cols / 2;
    struct mat cluster = mat_view(vectors, first, 0, count, 2 * n), candidates;
    mat_init_set(&candidates, &cluster, cluster.prec);
    for (size_t k = 0, found = 0; k < count && found + 1 < count; k++) {
        struct mat row = mat_row(&candidates, k);
        const struct mat so_far = mat_view(&cluster, 0, 0, found, 2 * n);
        if (!qr_orthonormalise(&row, &so_far, NULL, mag_of_double(0.5 / sqrt((double)count))))
            continue;
        for (size_t j = 0; j < 2 * n; j++) {
            mpfr_set(mat_at(&cluster, found, j), row.m + j, MPFR_RNDN);
            mpfr_mul_si(mat_at(&cluster, found + 1, j), row.m + (j + n) % (2 * n), j < n ? -1 : 1,
                        MPFR_RNDN);
        }
        found += 2;
    }
    mat_clear(&candidates);
}

/* The transpose of every `step`-th row, in which the imaginary parts may follow the real ones. */
static const struct value *columns_of(struct calculation *c, const struct mat *rows, size_t count,
                                      size_t step, bool is_complex) {
    struct ballmat parts[2];
    for (size_t part = 0; part <= is_complex; part++) {
        const size_t width = is_complex ? rows->cols / 2 : rows->cols;
        struct mat view = mat_view(rows, 0, part * width, count, width);
        view.stride *= step;
        ballmat_init_dense(&parts[part], &view);
    }
    return value_transposed(c, value_of_parts(c, &parts[0], is_complex ? &parts[1] : NULL));
}

static const struct value *enclose_vectors(struct calculation *c, const struct value *ball,
                                           const struct symmetric_basis *basis,
                                           const struct value *x, const struct value *lambda,
                                           struct radius cause) {
    const size_t step = value_is_real(ball) ? 1 : 2, wanted = value_cols(x);
    const struct value *residual =
        value_ball(c, value_subtract(c, value_product(c, ball, x), value_times(c, x, lambda)));
    const struct value *defect =
        value_ball(c, value_subtract(c, value_product(c, value_adjoint(c, x), x),
                                     value_identity(c, wanted, wanted)));
    if (!residual || !defect)
        return NULL;
    struct magmat errors;
    bool small = true;
    magmat_init_upper(&errors, residual);
    for (size_t first = 0, end; first < wanted; first = end) {
        end = cluster_end(basis, step * first) / step;
        struct mag sum = MAG_ZERO;
        for (size_t k = 0; k < errors.rows * (end - first); k++)
            sum = mag_add(sum,
                          mag_sqr(*magmat_at(&errors, k % errors.rows, first + k / errors.rows)));
        const struct mag gap =
            mag_min(gap_before(basis, step * first), gap_before(basis, step * end));
        const struct mag error =
            mag_add(mag_mul_2exp(mag_div(mag_sqrt(sum), gap), 1), value_norm_bound(defect));
        small = small && mag_lt(error, mag_2exp(-2));
        for (size_t k = 0; k < errors.rows * (end - first); k++)
            *magmat_at(&errors, k % errors.rows, first + k / errors.rows) = error;
    }
    const struct value *vectors = small ? value_widened(c, x, &errors, cause, step == 2)
                                        : calculation_undecided(c, cause, APART);
    MAGMAT_CLEAR(&errors);
    return vectors;
}

const struct value *hermitian_vectors(struct calculation *c, const struct value **values,
                                      const struct value *h, size_t wanted, bool known) {
    const struct value *ball = value_ball(c, h);
    struct symmetric_basis basis;
    if (!ball || !init_basis(&basis, c, ball))
        return NULL;
    const size_t step = value_is_real(ball) ? 1 : 2;
    struct radius cause = value_radius(ball);
    cause.rounding =
        mag_add(cause.rounding, mag_mul_2exp(value_norm_bound(ball), -(double)c->prec));
    bool simple = true;
    size_t end = 0;
    for (size_t first = 0; first < step * wanted; first = end) {
        end = cluster_end(&basis, first);
        simple = simple && end - first == step;
        if (step == 2)
            pair_vectors(&basis.vectors, first, end - first);
    }
    const struct value *vectors = NULL;
    if (end == step * wanted && (simple || known || clusters_are_multiple(h, &basis))) {
        const struct value *lambda = columns_of(c, &basis.values, wanted, step, false);
        struct magmat errors;
        magmat_init(&errors, 1, wanted);
        magmat_raise(&errors, basis.error);
        *values = value_transposed(c, value_widened(c, lambda, &errors, cause, false));
        MAGMAT_CLEAR(&errors);
        vectors = enclose_vectors(
            c, ball, &basis, columns_of(c, &basis.vectors, wanted, step, step == 2), lambda, cause);
    } else {
        calculation_undecided(c, cause, APART);
    }
    symmetric_basis_clear(&basis);
    return vectors;
}

/* An approximate lower factor of a ball, or NULL. With the two parts of each entry side by side,
 * the factor of the real form is the real form of the factor. */
static const struct value *approximate_factor(struct calculation *c, const struct value *a) {
    const size_t n = value_rows(a), step = value_is_real(a) ? 1 : 2;
    struct mat m;
    struct cball z;
    cball_init(&z, c->prec);
    mat_init(&m, step * n, step * n, c->prec);
    EACH_ENTRY (a, i, j) {
        value_get(&z, a, i, j);
        for (size_t p = 0; p < step * step; p++)
            mpfr_mul_si(mat_at(&m, step * i + p / 2, step * j + p % 2),
                        p / 2 == p % 2 ? z.re.mid : z.im.mid, p == 1 ? -1 : 1, MPFR_RNDN);
    }
    struct value *l = mat_cholesky(&m) ? value_new(c, n, n, n * (n + 1) / 2, step == 2) : NULL;
    for (size_t i = 0; l && i < n; i++)
        for (size_t j = 0; j <= i; j++) {
            cball_set_si(&z, 0, 0);
            mpfr_set(z.re.mid, mat_at(&m, step * i, step * j), MPFR_RNDN);
            if (step == 2 && j < i)
                mpfr_set(z.im.mid, mat_at(&m, 2 * i + 1, 2 * j), MPFR_RNDN);
            value_push(l, i, j, &z);
        }
    cball_clear(&z);
    mat_clear(&m);
    return value_finish(l);
}

static const struct value *without_factor(struct calculation *c, const struct value *a,
                                          const struct value *ball) {
    struct symmetric_basis basis;
    if (!init_basis(&basis, c, ball))
        return NULL;
    mpfr_srcptr least = basis.values.m + basis.values.rows - 1;
    const bool negative =
        mpfr_sgn(least) < 0 && mag_lt(mag_with_margin(basis.error), mag_of(least));
    symmetric_basis_clear(&basis);
    return negative || value_is_singular(c, a)
               ? calculation_deny(c, "the matrix is not positive definite")
               : calculation_undecided(c, value_radius(ball),
                                       "whether the matrix is positive definite");
}

/* With L⁻¹AL⁻ᴴ = I + E, the factor is L(I + X), where X + Xᴴ + XXᴴ = E. If e = ‖E‖_F ≤ 1/4, then
 * ‖X‖_F ≤ e, and so |X| ≤ |E| + e². */
static const struct value *factor_block(struct calculation *c, const struct value *a) {
    const size_t n = value_rows(a);
    const struct value *ball = value_ball(c, a), *identity = value_ball(c, value_identity(c, n, n));
    if (!ball || !calculation_has_room(c, 1, 1, 4 * (double)n * (double)n))
        return NULL;
    const struct value *l = approximate_factor(c, ball), *w = value_inverse(c, l);
    const struct value *e = value_ball(
        c, value_subtract(c, value_product(c, value_product(c, w, ball), value_adjoint(c, w)),
                          identity));
    if (!e || mag_lt(mag_2exp(-2), value_norm_bound(e)))
        return without_factor(c, a, ball);
    struct magmat errors;
    magmat_init_upper(&errors, e);
    const struct mag second_order = mag_sqr(value_norm_bound(e));
    for (size_t k = 0; k < n * n; k++)
        errors.entries[k] = k % n > k / n ? MAG_ZERO : mag_add(errors.entries[k], second_order);
    const struct value *correction =
        value_widened(c, identity, &errors, value_radius(e), !value_is_real(a));
    MAGMAT_CLEAR(&errors);
    return value_adjoint(c, value_product(c, l, correction));
}

const struct value *value_cholesky(struct calculation *c, const struct value *a) {
    if (!value_check_square(c, a, "chol"))
        return NULL;
    if (!value_may_be_hermitian(c, a))
        return calculation_refuse(c, "chol needs a symmetric or Hermitian matrix");
    c->assumes = c->assumes || !value_is_hermitian(c, a);
    return value_by_blocks(c, factor_block, a);
}
