/* Singular values as the roots of the eigenvalues of MᵀM. By Weyl's inequality, an error in M moves
 * none of them by more than its 2-norm. */
#include "control/response/singular.h"

#include "arith/ball/partition.h"
#include "arith/dense/extremal.h"
#include "arith/dense/product.h"
#include "base/memory.h"

#include <stdlib.h>

enum {
    /* Many blocks are first compared to this accuracy, and only the best are then refined. */
    ROUGH_BITS = 16,
    /* MᵀM squares the condition number, so for its smallest eigenvalue it is formed with twice the
     * precision of M. These further bits keep that well clear of the rounding. */
    SPARE_BITS = 64,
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

/* The smaller of MᵀM and MMᵀ, for one part. */
static void init_gram(struct mat *gram, const struct ballmat *m, const struct partition *parts,
                      size_t part, mpfr_prec_t prec) {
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
    const struct mat *wide = block.rows <= block.cols ? &block : &transpose;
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

static void set_root(const struct singular_value *s, const struct mat *grams, size_t count,
                     int sign, mpfr_prec_t bits) {
    mpfr_set_zero(s->value, 1);
    if (count > 0)
        extreme_eigenvalue(s->value, grams, count, sign, bits);
    mpfr_sqrt(s->value, s->value, MPFR_RNDN);
    *s->radius = (struct radius){MAG_ZERO, mag_mul_2exp(mag_of(s->value), 2 - (double)bits)};
}

void singular_extremes(const struct singular_value *largest, const struct singular_value *smallest,
                       const struct pruned *m, mpfr_prec_t bits) {
    const struct ballmat *kept = &m->kept;
    const mpfr_prec_t prec = kept->values.prec;
    struct partition parts;
    init_parts(&parts, kept);
    struct mat *grams = memory_alloc(parts.count, sizeof *grams);
    size_t count = 0, values = 0;
    for (size_t k = 0; k < parts.count; k++)
        if (partition_order(&parts, k) > 1) {
            init_gram(&grams[count], kept, &parts, k, SPARE_BITS + (smallest ? 2 * prec : bits));
            values += grams[count++].rows;
        }
    const struct radius error = pruned_error_norm(m);
    set_root(largest, grams, count, 1, bits);
    *largest->radius = radius_add(*largest->radius, error);
    if (smallest) {
        /* The singular values that belong to no block are zero. */
        const bool deficient = values < kept->rows && values < kept->cols;
        const struct mag noise = mag_mul_2exp(mag_of(largest->value), -(double)prec);
        set_root(smallest, grams, deficient ? 0 : count, -1, bits);
        *smallest->radius =
            radius_add(radius_add(*smallest->radius, error), (struct radius){MAG_ZERO, noise});
    }
    for (size_t k = 0; k < count; k++)
        mat_clear(&grams[k]);
    free(grams);
    partition_clear(&parts);
}
