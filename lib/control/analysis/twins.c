/* Arnoldi's method on both pairs, with vectors as rows. A direction that the rounding made is not
 * the same for the two. */
#include "control/analysis/twins.h"

#include "arith/dense/product.h"
#include "arith/dense/qr.h"
#include "base/random.h"

enum {
    ENLARGEMENT_BITS = 4, /* of the rounding, for what the worst case has over a random one */
    AGREEMENT_BITS = 10,
};

struct krylov {
    struct mat a, b; /* transposed */
    struct mat basis;
    struct mat components; /* of the latest candidate */
};

/* With a seed, each entry is moved at random. */
static void init_transposed(struct mat *m, const struct ballmat *from, uint64_t *seed) {
    mat_init(m, from->cols, from->rows, PREC_DOUBLE);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t k = from->start[i]; k < from->start[i + 1]; k++) {
            const struct mag radius = mag_mul_2exp(from->radius[k].data, ENLARGEMENT_BITS);
            *mat_at_d(m, from->col[k], i) = mpfr_get_d(ballmat_value(from, k), MPFR_RNDN) +
                                            (seed ? random_probe(seed) * mag_to_double(radius) : 0);
        }
}

/* The candidates are the inputs, and then the images of the basis. This puts one in row `rank`. */
static bool try_candidate(struct krylov *k, size_t candidate, size_t rank) {
    const bool is_input = candidate < k->b.rows;
    const struct mat from =
        is_input ? mat_row(&k->b, candidate) : mat_row(&k->basis, candidate - k->b.rows);
    const struct mat basis = mat_view(&k->basis, 0, 0, rank, k->basis.cols);
    struct mat row = mat_row(&k->basis, rank);
    if (is_input)
        mat_set(&row, &from);
    else
        mat_mul(&row, &from, &k->a);
    mat_zero(&k->components);
    return qr_orthonormalise(&row, &basis, &k->components, MAG_ZERO);
}

/* In both the direction and the length of what is new in the latest candidate. */
static bool agree(const struct krylov twins[2], size_t rank) {
    double square = 0;
    for (size_t j = 0; j < twins[0].basis.cols; j++)
        square += pow(*mat_at_d(&twins[0].basis, rank, j) - *mat_at_d(&twins[1].basis, rank, j), 2);
    const double stretch = twins[0].components.d[rank] / twins[1].components.d[rank] - 1;
    return sqrt(square) + fabs(stretch) < ldexp(1, -AGREEMENT_BITS);
}

bool twins_agree_on_full_rank(const struct ballmat *a, const struct ballmat *b) {
    const size_t n = a->rows;
    struct krylov twins[2];
    uint64_t seed = 1;
    size_t rank = 0;
    for (int k = 0; k < 2; k++) {
        init_transposed(&twins[k].a, a, k ? &seed : NULL);
        init_transposed(&twins[k].b, b, k ? &seed : NULL);
        mat_init(&twins[k].basis, n, n, PREC_DOUBLE);
        mat_init(&twins[k].components, 1, n, PREC_DOUBLE);
    }
    for (size_t next = 0; rank < n && next < b->cols + rank; next++)
        rank += try_candidate(&twins[0], next, rank) && try_candidate(&twins[1], next, rank) &&
                agree(twins, rank);
    for (int k = 0; k < 2; k++)
        MAT_CLEAR(&twins[k].a, &twins[k].b, &twins[k].basis, &twins[k].components);
    return rank == n;
}
