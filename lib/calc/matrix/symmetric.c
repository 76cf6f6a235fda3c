/* Refines a basis by matrix products (Ogita and Aishima, Japan J. Indust. Appl. Math. 35, 2018, and
 * 36, 2019). Eigenvalues that are too close for Newton's step form a cluster, whose block is
 * shifted and diagonalised by itself, at a lower precision and in the end in double.
 *
 * The bound is ‖XA − ΛX‖ / σ_min(X) (Cao, Xie and Li, Linear Algebra Appl. 245, 1996). */
#include "calc/matrix/symmetric.h"

#include "arith/ball/algebra.h"
#include "arith/dense/product.h"
#include "base/memory.h"

#include <float.h>
#include <stdlib.h>

enum {
    NOISE_BITS = 6, /* of the products, beyond those of the order */
    MOST_STEPS = 60,
    MOST_SWEEPS = 40,
};

/* Eigenvalues form a cluster if they agree to this share of the bits that are known. So Newton's
 * step and the solution of the clusters both gain in proportion to those bits. */
static const double CLUSTER_SHARE = 0.6;

static double dot(const double *x, const double *y, size_t n) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < n; k++)
        sum += x[k] * y[k];
    return sum;
}

/* Makes two rows orthogonal, and updates their squared lengths. False if they already were. */
static bool rotate(double *restrict x, double *restrict y, double *xx, double *yy, size_t n) {
    const double xy = dot(x, y, n);
    if (!(fabs(xy) > sqrt((double)n) * DBL_EPSILON * *xx))
        return false;
    const double ratio = (*yy - *xx) / (2 * xy);
    const double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
    const double cosine = 1 / sqrt(1 + tangent * tangent), sine = cosine * tangent;
#pragma omp simd
    for (size_t k = 0; k < n; k++) {
        const double old = x[k];
        x[k] = cosine * old - sine * y[k];
        y[k] = sine * old + cosine * y[k];
    }
    *xx -= tangent * xy;
    *yy += tangent * xy;
    return true;
}

/* Sets the rows of q to the eigenvectors of t, to the accuracy of a double. The one-sided Jacobi
 * method gives them for a definite matrix, which t becomes by a shift. */
static void init_rotation(struct mat *q, const struct mat *t) {
    const size_t n = t->rows;
    struct mat rows;
    double *squares = memory_alloc(n, sizeof *squares);
    mat_init(&rows, n, n, PREC_DOUBLE);
    mat_set_2exp(&rows, t, -mag_exponent(mat_norm(t)));
    mat_add_transpose(&rows);
    mat_add_diagonal(&rows, 4);
    bool moved = true;
    for (int sweep = 0; moved && sweep < MOST_SWEEPS; sweep++) {
        moved = false;
        for (size_t i = 0; i < n; i++)
            squares[i] = dot(rows.d + i * n, rows.d + i * n, n);
        for (size_t i = 0; i < n; i++)
            for (size_t j = i + 1; j < n; j++)
                moved =
                    rotate(rows.d + i * n, rows.d + j * n, &squares[i], &squares[j], n) || moved;
    }
    for (size_t i = 0; i < n; i++) {
        struct mat row = mat_row(&rows, i);
        mat_scale(&row, 1 / sqrt(dot(row.d, row.d, n)));
    }
    mat_init_set(q, &rows, t->prec);
    mat_clear(&rows);
    free(squares);
}

/* X A Xᵀ and X Xᵀ, for the rows X. */
struct projections {
    struct mat s, g;
};

static int compare_falling(const void *a, const void *b, void *values) {
    return mpfr_cmp((mpfr_srcptr)values + *(const size_t *)b,
                    (mpfr_srcptr)values + *(const size_t *)a);
}

static void permute(struct mat *a, const size_t *order, bool columns_too) {
    struct mat old;
    mat_init_set(&old, a, a->prec);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = 0; j < a->cols; j++)
            mpfr_set(mat_at(a, i, j), mat_at(&old, order[i], columns_too ? order[j] : j),
                     MPFR_RNDN);
    mat_clear(&old);
}

/* Also sets the values to the Rayleigh quotients, and sorts the basis by them. */
static void project(struct projections *p, struct symmetric_basis *basis, const struct mat *a) {
    struct mat *x = &basis->vectors, transposed, image;
    size_t *order = memory_alloc(a->rows, sizeof *order);
    mat_init_transpose(&transposed, x, x->prec);
    mat_init_mul(&image, x, a, x->prec);
    mat_symmetric_mul(&p->s, &image, &transposed);
    mat_symmetric_mul(&p->g, x, &transposed);
    for (size_t i = 0; i < a->rows; i++) {
        mpfr_div(basis->values.m + i, mat_at(&p->s, i, i), mat_at(&p->g, i, i), MPFR_RNDN);
        order[i] = i;
    }
    qsort_r(order, a->rows, sizeof *order, compare_falling, basis->values.m);
    permute(&basis->values, order, false);
    permute(x, order, false);
    permute(&p->s, order, true);
    permute(&p->g, order, true);
    MAT_CLEAR(&transposed, &image);
    free(order);
}

/* s_ij −= shift · g_ij */
static void shift_row(struct mat *s, const struct mat *g, size_t i, mpfr_srcptr shift) {
    struct scratch scratch;
    mpfr_ptr negated = scratch_init(&scratch, s->prec);
    mpfr_neg(negated, shift, MPFR_RNDN);
    vector_addmul(mat_at(s, i, 0), negated, mat_at(g, i, 0), s->cols);
    scratch_clear(&scratch);
}

/* Where the cluster that begins at `first` ends. */
static size_t cluster_end(const struct mat *values, size_t first, struct mag least_gap) {
    MPFR_DECL_INIT(gap, 32);
    for (size_t end = first + 1;; end++) {
        if (end < values->rows)
            mpfr_sub(gap, values->m + end - 1, values->m + end, MPFR_RNDN);
        if (end == values->rows || mag_lt(least_gap, mag_of(gap)))
            return end;
    }
}

/* Turns the rows of the coupling s_ij − λ_i g_ij that belong to one cluster into those of Newton's
 * correction. Within the cluster it only makes the rows orthonormal. */
static void correct_cluster(struct mat *e, const struct mat *g, const struct mat *values,
                            size_t first, size_t end) {
    struct scratch scratch;
    mpfr_ptr gap = scratch_init(&scratch, e->prec);
    for (size_t i = first; i < end; i++)
        for (size_t j = 0; j < e->cols; j++) {
            mpfr_ptr entry = mat_at(e, i, j);
            if (j >= first && j < end) {
                mpfr_ui_sub(entry, i == j, mat_at(g, i, j), MPFR_RNDN);
                mpfr_div_2ui(entry, entry, 1, MPFR_RNDN);
            } else {
                mpfr_sub(gap, values->m + i, values->m + j, MPFR_RNDN);
                mpfr_div(entry, entry, gap, MPFR_RNDN);
            }
        }
    scratch_clear(&scratch);
}

static void approximate(struct symmetric_basis *basis, const struct mat *a);

/* The block is known to about so many bits. */
static void rotate_cluster(struct symmetric_basis *basis, const struct projections *p, size_t first,
                           size_t count, double bits) {
    struct mat block = mat_view(&p->s, first, first, count, count), q, rotated;
    struct mat rows = mat_view(&basis->vectors, first, 0, count, p->s.cols);
    const struct mat g = mat_view(&p->g, first, first, count, count);
    for (size_t i = 0; i < count; i++)
        shift_row(&block, &g, i, basis->values.m + first + count / 2);
    if (!(bits > 1.5 * PREC_DOUBLE)) {
        init_rotation(&q, &block);
    } else {
        struct symmetric_basis own;
        mat_init_set(&q, &block, (mpfr_prec_t)bits);
        mat_add_transpose(&q);
        approximate(&own, &q);
        mat_clear(&q);
        mat_init_set(&q, &own.vectors, rows.prec);
        symmetric_basis_clear(&own);
    }
    mat_init_mul(&rotated, &q, &rows, rows.prec);
    mat_set(&rows, &rotated);
    MAT_CLEAR(&q, &rotated);
}

/* Returns whether the basis is now as good as `noise` allows. */
static bool refine(struct symmetric_basis *basis, struct projections *p, const struct mat *a,
                   struct mag noise) {
    const size_t n = a->rows;
    struct mat e, change;
    project(p, basis, a);
    mat_init_set(&e, &p->s, a->prec);
    for (size_t i = 0; i < n; i++)
        shift_row(&e, &p->g, i, basis->values.m + i);
    const struct mag coupling = mat_norm(&e);
    const double bits = mag_bits_over(mat_norm(a), mag_max(coupling, noise));
    const struct mag least_gap = mag_mul_2exp(mag_max(coupling, noise), (1 - CLUSTER_SHARE) * bits);
    /* Less than this within a cluster may be the square of the coupling with the others. */
    const struct mag incidental =
        mag_scale(mag_mul(coupling, mag_sqrt(mag_div(coupling, mat_norm(a)))), 0.25 / (double)n);
    bool *is_coupled = memory_alloc(n, sizeof *is_coupled), settled = true;
    for (size_t first = 0, end; first < n; first = end) {
        end = cluster_end(&basis->values, first, least_gap);
        const struct mat own = mat_view(&e, first, first, end - first, end - first);
        const struct mag within = end - first > 1 ? mat_norm(&own) : MAG_ZERO;
        is_coupled[first] = mag_lt(mag_max(noise, incidental), within);
        settled = settled && mag_le(within, noise);
        correct_cluster(&e, &p->g, &basis->values, first, end);
    }
    mat_init_mul(&change, &e, &basis->vectors, a->prec);
    mat_axpy(&basis->vectors, 1, &change);
    for (size_t first = 0; first < n; first++)
        if (is_coupled[first])
            rotate_cluster(basis, p, first, cluster_end(&basis->values, first, least_gap) - first,
                           fmin(bits, CLUSTER_SHARE * (double)a->prec));
    settled = mag_le(coupling, noise) ||
              (settled && mag_le(mag_mul(mag_sqr(mat_norm(&e)), mat_norm(a)), noise));
    MAT_CLEAR(&e, &change);
    free(is_coupled);
    return settled;
}

static void approximate(struct symmetric_basis *basis, const struct mat *a) {
    const size_t n = a->rows;
    const struct mag noise =
        mag_scale(mag_mul_2exp(mat_norm(a), NOISE_BITS - (double)a->prec), (double)n);
    struct projections p;
    mat_init(&basis->values, n, 1, a->prec);
    mat_init(&p.s, n, n, a->prec);
    mat_init(&p.g, n, n, a->prec);
    init_rotation(&basis->vectors, a);
    for (long step = 0; !mag_is_zero(noise) && step < MOST_STEPS && !refine(basis, &p, a, noise);)
        step++;
    MAT_CLEAR(&p.s, &p.g);
}

static struct mag norm_bound(const struct ballmat *s) {
    return mag_with_margin(mag_add(ballmat_norm(s), radius_total(ballmat_radius_norm(s))));
}

static struct mag residual_bound(const struct symmetric_basis *basis, const struct ballmat *a) {
    const size_t n = a->rows;
    struct ballmat x, transposed, lambda, residual, defect;
    ballmat_init_dense(&x, &basis->vectors);
    ballmat_init_transpose(&transposed, &x);
    ballmat_init(&lambda, n, n, n, a->values.prec);
    for (size_t i = 0; i < n; i++)
        ballmat_push_value(&lambda, i, i, basis->values.m + i, ZERO_RADIUS);
    ballmat_finish(&lambda);
    ballmat_init_mul(&residual, &x, a);
    ballmat_addmul(&residual, -1, &lambda, &x);
    /* The lower bound on σ_min needs few bits. */
    ballmat_round(&x, GMP_NUMB_BITS);
    ballmat_round(&transposed, GMP_NUMB_BITS);
    ballmat_init_identity(&defect, n, GMP_NUMB_BITS);
    ballmat_addmul(&defect, -1, &x, &transposed);
    const struct mag least = mag_sub_lower(MAG_ONE, norm_bound(&defect));
    const struct mag bound =
        mag_is_zero(least) ? MAG_INFINITE : mag_div(norm_bound(&residual), least);
    BALLMAT_CLEAR(&x, &transposed, &lambda, &residual, &defect);
    return bound;
}

void symmetric_basis_init(struct symmetric_basis *basis, const struct ballmat *a) {
    struct mat dense;
    mat_init_midpoints(&dense, a, a->values.prec);
    mat_add_transpose(&dense);
    mat_scale(&dense, 0.5);
    approximate(basis, &dense);
    basis->error = residual_bound(basis, a);
    mat_clear(&dense);
}

void symmetric_basis_clear(struct symmetric_basis *basis) {
    MAT_CLEAR(&basis->values, &basis->vectors);
}
