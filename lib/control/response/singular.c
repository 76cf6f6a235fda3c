/* Singular values as the roots of the eigenvalues of MᵀM. By Weyl's inequality, an error in M moves
 * none of them by more than its 2-norm.
 *
 * An iteration proposes the largest eigenvalue of a matrix G, and μ is set just above it. If
 * S = μI − G has a Cholesky factor L, no eigenvalue exceeds μ. For any vector b, the top one is
 * then within ‖b‖²/‖L⁻¹b‖² of μ, as that is at least the least eigenvalue of S. The smallest
 * eigenvalue is enclosed likewise. */
#include "control/response/singular.h"

#include "arith/ball/partition.h"
#include "arith/dense/cholesky.h"
#include "arith/dense/extremal.h"
#include "arith/dense/product.h"
#include "base/memory.h"
#include "base/random.h"

#include <stdlib.h>

enum {
    /* Many blocks are first compared to this accuracy, and only the best are then refined. */
    ROUGH_BITS = 16,
    /* MᵀM squares the condition number, so for its smallest eigenvalue it is formed with twice the
     * precision of M. These further bits keep that well clear of the rounding. */
    SPARE_BITS = 44,
    /* Further vectors b are tried while the bound is this much above the distance to μ. */
    UNLUCKY_BITS = 16,
    MOST_VECTORS = 4,
    RETRY_BITS = 8, /* by which μ moves further off if the iteration fell short */
};

/* The parts of the rows and columns, where column j has the index rows + j. */
static void init_parts(struct partition *parts, const struct ballmat *m) {
    partition_init(parts, m->rows + m->cols);
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            if (!mpfr_zero_p(ballmat_value(m, k)))
                partition_join(parts, i, m->rows + m->col[k]);
    partition_finish(parts);
}

/* MᵀM for one part, or with `smaller` MMᵀ if that is. */
static void init_gram(struct mat *gram, const struct ballmat *m, const struct partition *parts,
                      size_t part, bool smaller, mpfr_prec_t prec) {
    const size_t *member = partition_members(parts, part), order = partition_order(parts, part);
    size_t rows = 0;
    while (rows < order && member[rows] < m->rows)
        rows++;
    struct mat block, transpose;
    mat_init(&block, rows, order - rows, prec);
    for (size_t i = 0; i < rows; i++)
        for (size_t k = m->start[member[i]]; k < m->start[member[i] + 1]; k++)
            if (!mpfr_zero_p(ballmat_value(m, k)))
                mat_set_mpfr(&block, i, parts->local[m->rows + m->col[k]] - rows,
                             ballmat_value(m, k));
    mat_init_transpose(&transpose, &block, prec);
    const struct mat *wide = smaller && block.rows <= block.cols ? &block : &transpose;
    mat_init(gram, wide->rows, wide->rows, prec);
    mat_symmetric_mul(gram, wide, wide == &block ? &transpose : &block);
    MAT_CLEAR(&block, &transpose);
}

/* The largest eigenvalue among the matrices if `sign` is 1, or the smallest if it is −1. */
static void extreme_eigenvalue(mpfr_ptr value, const struct mat *grams, size_t count, int sign,
                               mpfr_prec_t bits) {
    void (*const find)(mpfr_ptr, const struct mat *, mpfr_prec_t) =
        sign > 0 ? extremal_largest : extremal_smallest;
    struct scratch scratch;
    mpfr_ptr candidate = scratch_init(&scratch, mpfr_get_prec(value));
    double *rough_bits = memory_alloc(count, sizeof *rough_bits), best_bits = -INFINITY;
    for (size_t k = 0; count > 1 && k < count; k++) {
        /* The norm bounds the largest eigenvalue, and rules out many blocks at once. */
        rough_bits[k] = sign > 0 ? mat_norm(&grams[k]).log2 : INFINITY;
        if (rough_bits[k] >= best_bits) {
            find(candidate, &grams[k], ROUGH_BITS);
            rough_bits[k] = sign * mag_of(candidate).log2;
            best_bits = fmax(best_bits, rough_bits[k]);
        }
    }
    mpfr_set_nan(value);
    for (size_t k = 0; k < count; k++)
        if (rough_bits[k] >= best_bits - exp2(-ROUGH_BITS / 2.0)) {
            find(candidate, &grams[k], bits);
            (sign > 0 ? mpfr_max : mpfr_min)(value, value, candidate, MPFR_RNDN);
        }
    free(rough_bits);
    scratch_clear(&scratch);
}

/* The Gram matrices of the blocks. */
struct grams {
    struct mat *of;
    size_t count;
    struct mag noise; /* bounds what rounding does to an eigenvalue, in forming and factoring one */
};

/* Initialises the row x to L⁻¹b, for a b that is unlikely to miss an eigenvector. Returns a little
 * more than ‖b‖²/‖x‖². */
static struct mag init_probe(struct mat *x, const struct mat *l, uint64_t *seed) {
    double squares = 0;
    struct scratch scratch;
    mpfr_ptr sum = scratch_init(&scratch, l->prec);
    mat_init(x, 1, l->rows, l->prec);
    for (size_t i = 0; i < l->rows; i++) {
        const double b = random_probe(seed);
        squares += b * b;
        vector_dot(sum, mat_at(l, i, 0), 1, x->m, 1, i);
        mpfr_d_sub(sum, b, sum, MPFR_RNDN);
        mpfr_div(x->m + i, sum, mat_at(l, i, i), MPFR_RNDN);
    }
    scratch_clear(&scratch);
    return mag_div(mag_of_double(2 * squares), mag_sqr(mat_norm(x)));
}

/* The Cholesky factor of sign · (μI − g), for μ = value + sign · offset. Clear it either way. */
static bool init_shifted_factor(struct mat *l, const struct mat *g, mpfr_srcptr value,
                                struct mag offset, int sign) {
    struct scratch scratch;
    mpfr_ptr mu = scratch_init(&scratch, g->prec);
    mag_to_mpfr(mu, sign, offset);
    mpfr_add(mu, mu, value, MPFR_RNDN);
    mat_init_set(l, g, g->prec);
    for (size_t i = 0; i < l->rows; i++)
        mpfr_sub(mat_at(l, i, i), mat_at(l, i, i), mu, MPFR_RNDN);
    mat_scale(l, -sign);
    scratch_clear(&scratch);
    return mat_cholesky(l);
}

/* Lowers `gap` to a bound on the least eigenvalue of LLᵀ. If it tries a vector, x is the last. */
static void lower_gap(struct mag *gap, struct mat *x, const struct mat *l, struct mag offset) {
    uint64_t seed = 1;
    for (int k = 0; k < MOST_VECTORS && mag_lt(mag_mul_2exp(offset, UNLUCKY_BITS), *gap); k++) {
        mat_clear(x);
        *gap = mag_min(*gap, init_probe(x, l, &seed));
    }
}

/* Whether all eigenvalues are on the inner side of value + sign · offset. If so, `gap` bounds the
 * distance from there to the nearest. Both statements hold to within the noise. */
static bool is_beyond(struct mag *gap, mpfr_srcptr value, struct mag offset, int sign,
                      const struct grams *grams) {
    bool beyond = true;
    *gap = MAG_INFINITE;
    for (const struct mat *g = grams->of; beyond && g < grams->of + grams->count; g++) {
        if (sign > 0 && mag_lt(mag_with_margin(mat_norm(g)), mag_of(value)))
            continue;
        struct mat l, x = {0};
        beyond = init_shifted_factor(&l, g, value, offset, sign);
        if (beyond)
            lower_gap(gap, &x, &l, offset);
        MAT_CLEAR(&l, &x);
    }
    return beyond;
}

/* A proved bound on the error of `value`, as the extreme eigenvalue. */
static struct mag eigenvalue_error(mpfr_srcptr value, const struct grams *grams, int sign,
                                   mpfr_prec_t bits) {
    struct mag offset = mag_add(mag_mul_2exp(mag_of(value), 1 - (double)bits), grams->noise), gap;
    if (!mag_is_regular(offset))
        return MAG_INFINITE;
    while (!is_beyond(&gap, value, offset, sign, grams))
        offset = mag_mul_2exp(offset, RETRY_BITS);
    return mag_add(mag_with_margin(mag_max(offset, gap)),
                   mag_add(grams->noise, mag_mul_2exp(offset, -1)));
}

/* |√a − √b| is at most |a − b|/√a, and at most √|a − b|. */
static void set_root(const struct singular_value *s, const struct grams *grams, int sign,
                     struct radius error, mpfr_prec_t bits) {
    mpfr_set_zero(s->value, 1);
    *s->radius = error;
    if (grams->count == 0)
        return;
    extreme_eigenvalue(s->value, grams->of, grams->count, sign, bits);
    const struct mag squared = eigenvalue_error(s->value, grams, sign, bits);
    mpfr_sqrt(s->value, s->value, MPFR_RNDN);
    const struct mag size = mag_of(s->value);
    const struct mag own = mag_add(mag_min(mag_div(squared, size), mag_sqrt(squared)),
                                   mag_mul_2exp(size, -(double)mpfr_get_prec(s->value)));
    s->radius->rounding = mag_add(error.rounding, own);
}

void singular_extremes(const struct singular_value *largest, const struct singular_value *smallest,
                       const struct ballmat *m, struct radius error, mpfr_prec_t bits) {
    const mpfr_prec_t prec = SPARE_BITS + (smallest ? 2 * m->values.prec : bits);
    struct partition parts;
    init_parts(&parts, m);
    struct grams grams = {memory_alloc(parts.count, sizeof *grams.of), 0, MAG_ZERO};
    size_t values = 0;
    for (size_t k = 0; k < parts.count; k++)
        if (partition_order(&parts, k) > 1) {
            struct mat *gram = &grams.of[grams.count++];
            const double order = (double)partition_order(&parts, k) + 2;
            init_gram(gram, m, &parts, k, true, prec);
            values += gram->rows;
            mag_raise(&grams.noise,
                      mag_scale(mag_mul_2exp(mat_norm(gram), 4 - (double)prec), order * order));
        }
    set_root(largest, &grams, 1, error, bits);
    /* The singular values that belong to no block are zero. */
    const bool deficient = values < m->rows && values < m->cols;
    if (smallest)
        set_root(smallest, deficient ? &(struct grams){0} : &grams, -1, error, bits);
    for (size_t k = 0; k < grams.count; k++)
        mat_clear(&grams.of[k]);
    free(grams.of);
    partition_clear(&parts);
}

/* One step of inverse iteration, from just above the largest eigenvalue. The Rayleigh quotient of
 * the row x = S⁻¹b is then as close to that as the bound from b is. */
static void init_top_eigenvector(struct mat *x, const struct mat *gram, mpfr_srcptr value,
                                 mpfr_prec_t bits) {
    struct mag offset = mag_mul_2exp(mag_of(value), 1 - (double)bits), gap = MAG_INFINITE;
    struct mat l;
    for (; !init_shifted_factor(&l, gram, value, offset, 1); mat_clear(&l))
        offset = mag_mul_2exp(offset, RETRY_BITS);
    *x = (struct mat){0};
    lower_gap(&gap, x, &l, offset);
    for (size_t i = l.rows; i-- > 0;) {
        mpfr_div(x->m + i, x->m + i, mat_at(&l, i, i), MPFR_RNDN);
        mpfr_neg(x->m + i, x->m + i, MPFR_RNDN);
        vector_addmul(x->m, x->m + i, mat_at(&l, i, 0), i);
    }
    mat_clear(&l);
}

void singular_init_top_vector(struct ballmat *x, const struct ballmat *m, mpfr_prec_t bits) {
    const mpfr_prec_t prec = SPARE_BITS + bits;
    struct partition parts;
    struct mat gram, numbers, vector = {0};
    size_t best = 0, top = 0;
    init_parts(&parts, m);
    mat_init(&numbers, 1, 2, prec);
    mpfr_ptr largest = numbers.m, other = numbers.m + 1;
    for (size_t k = 0; k < parts.count; k++)
        if (partition_order(&parts, k) > 1) {
            init_gram(&gram, m, &parts, k, false, prec);
            extremal_largest(other, &gram, bits);
            if (mpfr_greater_p(other, largest)) {
                mpfr_swap(largest, other);
                best = k;
                mat_clear(&vector);
                init_top_eigenvector(&vector, &gram, largest, bits);
            }
            mat_clear(&gram);
        }
    for (size_t j = 0; j < vector.cols; j++)
        top = mpfr_cmpabs(vector.m + j, vector.m + top) > 0 ? j : top;
    vector_dot(other, vector.m, 1, vector.m, 1, vector.cols);
    mpfr_sqrt(other, other, MPFR_RNDN);
    const size_t *columns =
        partition_members(&parts, best) + partition_order(&parts, best) - vector.cols;
    ballmat_init(x, m->cols, 1, vector.cols, prec);
    for (size_t j = 0; j < vector.cols; j++) {
        mpfr_copysign(other, other, vector.m + top, MPFR_RNDN);
        mpfr_div(ballmat_push(x, columns[j] - m->rows, 0, ZERO_RADIUS), vector.m + j, other,
                 MPFR_RNDN);
    }
    ballmat_finish(x);
    MAT_CLEAR(&numbers, &vector);
    partition_clear(&parts);
}
