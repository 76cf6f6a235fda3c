/* Finds all eigenvectors in double, and refines them together by Newton's method, whose steps are
 * matrix products (compare Ogita and Aishima, Japan J. Indust. Appl. Math. 35, 2018, for symmetric
 * matrices). With Z = W(AV − VΛ), a step solves ΛX − XΛ = −Z and replaces V by V + VX. Eigenvalues
 * too close for that form a cluster, whose own small block is diagonalised by the QR iteration in
 * MPFR. That iteration also serves for small matrices, and wherever the refinement fails. */
#include "numerics/eigen/basis.h"

#include "arith/ball/partition.h"
#include "arith/dense/product.h"
#include "arith/dense/solve.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/report.h"
#include "numerics/eigen/schur.h"

#include <stdlib.h>

enum {
    SMALL_ORDER = 6, /* up to here the QR iteration in MPFR is as fast as the refinement */
    /* A defective matrix has no basis of eigenvectors. Noise this far above the roundoff splits a
     * multiple eigenvalue in a way that the iteration's own rounding errors do not undo. */
    NOISE_BITS = 6,
    SEPARATION_BITS =
        10, /* eigenvalues form a cluster unless their distance exceeds their coupling by this */
    LARGE_ORDER = 32,   /* from here on, a change of basis is much cheaper than that iteration */
    MOST_ROUNDS = 6,    /* of such changes */
    HOPELESS_BITS = 40, /* of the condition number, beyond which Newton's method is not tried */
    FIRST_STEP_PREC = 128,
    SPARE_STEPS = 3, /* at the full precision, before the refinement counts as failed */
    SLACK_BITS =
        16, /* by which the vectors may miss their goal; the caller's guard bits cover it */
};

void eigenbasis_clear(struct eigenbasis *basis) {
    MAT_CLEAR(&basis->values, &basis->v, &basis->w);
}

struct mag eigenvalue_distance(const struct mat *a, size_t i, const struct mat *b, size_t j) {
    MPFR_DECL_INIT(re, 64);
    MPFR_DECL_INIT(im, 64);
    mpfr_sub(re, mat_at(a, i, 0), mat_at(b, j, 0), MPFR_RNDN);
    mpfr_sub(im, mat_at(a, i, 1), mat_at(b, j, 1), MPFR_RNDN);
    return mag_hypot(mag_of(re), mag_of(im));
}

struct mag *eigenvalue_distances(const struct mat *values) {
    const size_t n = values->rows;
    struct mag *distances = memory_alloc(n * n, sizeof *distances);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++)
            distances[i * n + j] = distances[j * n + i] = eigenvalue_distance(values, i, values, j);
    return distances;
}

static void set_precision(struct mat *a, mpfr_prec_t prec) {
    struct mat old = *a;
    mat_init_set(a, &old, prec);
    mat_clear(&old);
}

/* Scales each block of columns to a norm near 1. */
static void normalise(struct mat *v, const struct mat *values) {
    for (size_t j = 0; j < v->cols; j += block_order(values, j)) {
        struct mat columns = mat_view(v, 0, j, v->rows, block_order(values, j));
        mat_set_2exp(&columns, &columns, -mag_exponent(mat_norm(&columns)));
    }
}

/* The QR iteration at `prec`, which may be PREC_DOUBLE. The basis is then held at `result_prec`, in
 * MPFR. */
static bool init_by_qr(struct eigenbasis *basis, const struct mat *a, mpfr_prec_t prec,
                       mpfr_prec_t result_prec) {
    const size_t n = a->rows;
    const long scale = mag_exponent(mat_norm(a));
    struct mat t, noise;
    uint64_t seed = 1;
    mat_init(&t, n, n, prec);
    mat_set_2exp(&t, a, -scale);
    if (prec != PREC_DOUBLE && n > 1) {
        mat_init(&noise, n, n, PREC_DOUBLE);
        for (size_t k = 0; k < n * n; k++)
            noise.d[k] = random_uniform(&seed);
        mat_add_2exp(&t, &noise, NOISE_BITS - prec);
        mat_clear(&noise);
    }
    mat_init(&basis->values, n, 2, prec);
    mat_init(&basis->v, n, n, prec);
    bool found = schur_for(&t)->eigenvectors(&basis->values, &basis->v, &t) &&
                 mag_is_finite(mat_norm(&basis->v));
    mat_clear(&t);
    if (found)
        normalise(&basis->v, &basis->values);
    mat_init_set(&basis->w, &basis->v, prec);
    found = found && mat_invert(&basis->w, NULL) && mag_is_finite(mat_norm(&basis->w));
    set_precision(&basis->values, result_prec);
    set_precision(&basis->v, result_prec);
    set_precision(&basis->w, result_prec);
    mat_set_2exp(&basis->values, &basis->values, scale);
    return found;
}

/* Z = W(AV − VΛ), at the precision of the basis. */
static void init_coupling(struct mat *z, const struct eigenbasis *basis, const struct mat *a) {
    const struct mat *v = &basis->v, *values = &basis->values;
    struct mat residual;
    struct scratch scratch;
    mpfr_ptr term = scratch_init(&scratch, v->prec);
    mat_init_mul(&residual, a, v, v->prec);
    for (size_t i = 0; i < v->rows; i++)
        for (size_t j = 0; j < v->cols; j++) {
            const int side = mat_sign(values, j, 1);
            mpfr_mul(term, mat_at(v, i, j), mat_at(values, j, 0), MPFR_RNDN);
            mpfr_sub(mat_at(&residual, i, j), mat_at(&residual, i, j), term, MPFR_RNDN);
            if (side != 0) {
                mpfr_mul(term, mat_at(v, i, side > 0 ? j + 1 : j - 1), mat_at(values, j, 1),
                         MPFR_RNDN);
                mpfr_add(mat_at(&residual, i, j), mat_at(&residual, i, j), term, MPFR_RNDN);
            }
        }
    mat_init_mul(z, &basis->w, &residual, v->prec);
    mat_clear(&residual);
    scratch_clear(&scratch);
}

void eigenvalues_absorb(struct mat *values, struct mat *z) {
    struct mat shift;
    mat_init(&shift, 1, 4, values->prec);
    mpfr_ptr re = shift.m, im = re + 1;
    for (size_t k = 0; k < values->rows; k += block_order(values, k)) {
        const size_t last = k + block_order(values, k) - 1;
        struct mat value = mat_row(values, k), before = mat_view(&shift, 0, 2, 1, 2),
                   step = mat_view(&shift, 0, 0, 1, 2);
        mpfr_add(re, mat_at(z, k, k), mat_at(z, last, last), MPFR_RNDN);
        mpfr_sub(im, mat_at(z, k, last), mat_at(z, last, k), MPFR_RNDN);
        mat_scale(&step, 0.5);
        if (mpfr_cmpabs(im, mat_at(values, k, 1)) >= 0) /* a pair must stay a pair */
            mpfr_set_zero(im, 1);
        mat_set(&before, &value);
        mat_axpy(&value, 1, &step);
        mat_set(&step, &value);
        mat_axpy(&step, -1, &before); /* what was really added */
        mpfr_sub(mat_at(z, k, k), mat_at(z, k, k), re, MPFR_RNDN);
        if (last > k) {
            mpfr_sub(mat_at(z, last, last), mat_at(z, last, last), re, MPFR_RNDN);
            mpfr_sub(mat_at(z, k, last), mat_at(z, k, last), im, MPFR_RNDN);
            mpfr_add(mat_at(z, last, k), mat_at(z, last, k), im, MPFR_RNDN);
            mpfr_set(mat_at(values, last, 0), mat_at(values, k, 0), MPFR_RNDN);
            mpfr_neg(mat_at(values, last, 1), mat_at(values, k, 1), MPFR_RNDN);
        }
    }
    mat_clear(&shift);
}

/* Both members of a complex pair are in one cluster. */
static void find_clusters(struct partition *clusters, const struct mat *values,
                          const struct mat *z) {
    partition_init(clusters, z->rows);
    for (size_t i = 0; i < z->rows; i += block_order(values, i)) {
        const size_t height = block_order(values, i);
        partition_join(clusters, i, i + height - 1);
        for (size_t j = 0; j < i; j += block_order(values, j)) {
            const struct mat below = mat_view(z, i, j, height, block_order(values, j));
            const struct mat above = mat_view(z, j, i, below.cols, height);
            const struct mag coupling = mag_max(mat_norm(&below), mat_norm(&above));
            if (mag_le(eigenvalue_distance(values, i, values, j),
                       mag_mul_2exp(coupling, SEPARATION_BITS)))
                partition_join(clusters, i, j);
        }
    }
    partition_finish(clusters);
}

static void permute_rows(struct mat *a, const size_t *order) {
    struct mat old;
    mat_init_set(&old, a, a->prec);
    for (size_t i = 0; i < a->rows; i++) {
        struct mat row = mat_row(a, i);
        const struct mat from = mat_row(&old, order[i]);
        mat_set(&row, &from);
    }
    mat_clear(&old);
}

static void permute_columns(struct mat *a, const size_t *order) {
    struct mat old;
    mat_init_set(&old, a, a->prec);
    mat_gather_columns(a, &old, order);
    mat_clear(&old);
}

/* a += Λ */
static void add_lambda(struct mat *a, const struct mat *values) {
    for (size_t k = 0; k < a->rows; k++) {
        const int side = mat_sign(values, k, 1);
        mpfr_ptr beside = mat_at(a, k, side > 0 ? k + 1 : side < 0 ? k - 1 : k);
        mpfr_add(mat_at(a, k, k), mat_at(a, k, k), mat_at(values, k, 0), MPFR_RNDN);
        mpfr_add(beside, beside, mat_at(values, k, 1), MPFR_RNDN);
    }
}

/* Diagonalises Λ + Z on the `count` indices from `first`. */
static bool resolve_cluster(struct eigenbasis *basis, const struct mat *z, size_t first,
                            size_t count) {
    const size_t n = z->rows;
    struct mat block = mat_view(z, first, first, count, count),
               values = mat_view(&basis->values, first, 0, count, 2);
    struct mat v = mat_view(&basis->v, 0, first, n, count),
               w = mat_view(&basis->w, first, 0, count, n);
    struct mat new_v = {0}, new_w = {0};
    struct eigenbasis own;
    add_lambda(&block, &values);
    const bool found = init_by_qr(&own, &block, z->prec, z->prec);
    if (found) {
        mat_init_mul(&new_v, &v, &own.v, z->prec);
        mat_init_mul(&new_w, &own.w, &w, z->prec);
        mat_set(&v, &new_v);
        mat_set(&w, &new_w);
        mat_set(&values, &own.values);
    }
    MAT_CLEAR(&new_v, &new_w);
    eigenbasis_clear(&own);
    return found;
}

/* The cluster of each index, or NO_CLUSTER for a real eigenvalue or a pair that stands alone. A
 * pair that is nearly real is a cluster by itself. The caller frees the array. */
static size_t *label_clusters(const struct partition *clusters, const struct mat *values,
                              const struct mat *z) {
    size_t *labels = memory_alloc(clusters->size, sizeof *labels);
    for (size_t i = 0; i < clusters->size; i++) {
        const size_t first = block_start(values, i), order = block_order(values, first);
        const struct mat own = mat_view(z, first, first, order, order);
        const bool alone = partition_order(clusters, clusters->part_of[i]) == order &&
                           (order == 1 || mag_lt(mag_mul_2exp(mat_norm(&own), SEPARATION_BITS),
                                                 mat_magnitude(values, i, 1)));
        labels[i] = alone ? NO_CLUSTER : clusters->part_of[i];
    }
    return labels;
}

/* The basis is reordered, so that each cluster is contiguous. */
static bool resolve_clusters(struct eigenbasis *basis, struct mat *z,
                             const struct partition *clusters, const size_t *labels) {
    bool found = true;
    permute_rows(&basis->values, clusters->member);
    permute_columns(&basis->v, clusters->member);
    permute_rows(&basis->w, clusters->member);
    permute_rows(z, clusters->member);
    permute_columns(z, clusters->member);
    for (size_t k = 0; k < clusters->count && found; k++)
        if (labels[*partition_members(clusters, k)] != NO_CLUSTER)
            found = resolve_cluster(basis, z, clusters->start[k], partition_order(clusters, k));
    return found;
}

/* V += VX, and then W += (I − WV)W, which squares the error of W. Returns the size of the
 * correction. */
static struct mag correct(struct eigenbasis *basis, const struct mat *z, const size_t *labels) {
    struct mat x, change, defect;
    mat_init_set(&x, z, z->prec);
    SCHUR_MPFR.decouple(&x, &basis->values, labels);
    mat_init_mul(&change, &basis->v, &x, z->prec);
    mat_axpy(&basis->v, 1, &change);
    mat_init_mul(&defect, &basis->w, &basis->v, z->prec);
    mat_add_diagonal(&defect, -1);
    mat_mul(&change, &defect, &basis->w);
    mat_axpy(&basis->w, -1, &change);
    const struct mag size = mag_max(mat_norm(&x), mat_norm(&defect));
    MAT_CLEAR(&x, &change, &defect);
    return size;
}

struct newton_step {
    bool failed, clustered;
    struct mag correction;
};

static struct newton_step take_step(struct eigenbasis *basis, const struct mat *a,
                                    enum eigen_method method) {
    struct newton_step step = {0};
    struct partition clusters;
    struct mat z;
    init_coupling(&z, basis, a);
    eigenvalues_absorb(&basis->values, &z);
    find_clusters(&clusters, &basis->values, &z);
    size_t *labels = label_clusters(&clusters, &basis->values, &z);
    for (size_t i = 0; method != EIGEN_ISOLATED && i < a->rows; i++)
        step.clustered = step.clustered || labels[i] != NO_CLUSTER;
    step.failed = step.clustered && 2 * partition_largest(&clusters) > a->rows;
    if (!step.failed) {
        step.correction = correct(basis, &z, labels);
        step.failed = !mag_lt(step.correction, MAG_ONE) ||
                      (step.clustered && !resolve_clusters(basis, &z, &clusters, labels));
    }
    free(labels);
    partition_clear(&clusters);
    mat_clear(&z);
    return step;
}

/* An isolated eigenvalue is twice as accurate as its vectors, so without clusters half the bits
 * suffice. */
static bool refine(struct eigenbasis *basis, const struct mat *a, enum eigen_method method) {
    int spare_steps = SPARE_STEPS;
    for (mpfr_prec_t prec = basis->v.prec; spare_steps >= 0;
         prec = 2 * prec < a->prec ? 2 * prec : a->prec) {
        report_progress("eigenvalues of order %zu: refining at %ld bits", a->rows, prec);
        set_precision(&basis->values, prec);
        set_precision(&basis->v, prec);
        set_precision(&basis->w, prec);
        const struct newton_step step = take_step(basis, a, method);
        const double reached = fmin((double)prec, mag_bits_over(MAG_ONE, mag_sqr(step.correction)));
        if (step.failed)
            return false;
        if (reached + SLACK_BITS >= (double)a->prec / (step.clustered ? 1 : 2))
            return true;
        spare_steps -= prec == a->prec;
    }
    return false;
}

static bool init_from_double(struct eigenbasis *basis, const struct mat *a,
                             enum eigen_method method, int rounds);

/* Eigenvectors that are too ill-conditioned for double come out wrong, but in their basis the
 * matrix is closer to normal, by about the accuracy of a double. So the search begins again from
 * there. */
static bool init_in_basis(struct eigenbasis *basis, struct eigenbasis *rough, const struct mat *a,
                          enum eigen_method method, int rounds) {
    struct eigenbasis own = {0};
    struct mat transformed = {0};
    set_precision(&rough->values, a->prec);
    set_precision(&rough->v, a->prec);
    mat_clear(&rough->w);
    mat_init_set(&rough->w, &rough->v, a->prec);
    bool found = mat_invert(&rough->w, NULL);
    if (found) {
        init_coupling(&transformed, rough, a);
        add_lambda(&transformed, &rough->values);
        found = init_from_double(&own, &transformed, method, rounds);
    }
    if (found) {
        mat_init_set(&basis->values, &own.values, a->prec);
        mat_init_mul(&basis->v, &rough->v, &own.v, a->prec);
        mat_init_mul(&basis->w, &own.w, &rough->w, a->prec);
    }
    mat_clear(&transformed);
    eigenbasis_clear(&own);
    return found;
}

/* `rounds` limits the changes of basis. After a failure there is nothing to clear. */
static bool init_from_double(struct eigenbasis *basis, const struct mat *a,
                             enum eigen_method method, int rounds) {
    const mpfr_prec_t first = a->prec < FIRST_STEP_PREC ? a->prec : FIRST_STEP_PREC;
    struct eigenbasis rough;
    *basis = (struct eigenbasis){0};
    report_progress("eigenvalues of order %zu: QR iteration in double", a->rows);
    bool found = init_by_qr(&rough, a, PREC_DOUBLE, first);
    if (found) {
        mat_init_set(&basis->values, &rough.values, first);
        mat_init_set(&basis->v, &rough.v, first);
        mat_init_set(&basis->w, &rough.w, first);
    }
    const bool hopeless =
        found && rounds > 0 && mag_lt(mag_2exp(HOPELESS_BITS), mat_norm(&rough.w));
    if (found && (hopeless || !refine(basis, a, method))) {
        eigenbasis_clear(basis);
        found = rounds > 0 && init_in_basis(basis, &rough, a, method, rounds - 1);
    }
    eigenbasis_clear(&rough);
    return found;
}

bool eigenbasis_init(struct eigenbasis *basis, const struct mat *a, enum eigen_method method) {
    const mpfr_prec_t rounds = a->rows < LARGE_ORDER ? 0 : a->prec / HOPELESS_BITS + 1;
    if (method != EIGEN_DIRECT && a->rows > SMALL_ORDER &&
        init_from_double(basis, a, method, rounds < MOST_ROUNDS ? (int)rounds : MOST_ROUNDS))
        return true;
    report_progress("eigenvalues of order %zu: QR iteration at %ld bits", a->rows, a->prec);
    return init_by_qr(basis, a, a->prec, a->prec);
}

size_t *eigenvalues_match(const struct mat *wanted, const struct mat *values) {
    size_t *nearest = memory_alloc(wanted->rows, sizeof *nearest);
    bool *taken = memory_alloc(values->rows, sizeof *taken);
    for (size_t i = 0; i < wanted->rows; i++) {
        struct mag least = MAG_INFINITE;
        for (size_t j = 0; j < values->rows; j++) {
            const struct mag distance = eigenvalue_distance(wanted, i, values, j);
            if (!taken[j] && mag_le(distance, least)) {
                least = distance;
                nearest[i] = j;
            }
        }
        taken[nearest[i]] = true;
    }
    free(taken);
    return nearest;
}
