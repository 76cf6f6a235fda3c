#include "control/pair.h"

#include "base/memory.h"
#include "linalg/algebra.h"
#include "linalg/product.h"

#include <stdlib.h>

static void join_shared_inputs(struct partition *parts, const struct sparse *b) {
    size_t *user = memory_alloc(b->cols, sizeof *user); /* 1 + the last state to use each input */
    for (size_t i = 0; i < b->rows; i++)
        for (size_t k = b->start[i]; k < b->start[i + 1]; k++) {
            if (user[b->col[k]])
                partition_join(parts, i, user[b->col[k]] - 1);
            user[b->col[k]] = i + 1;
        }
    free(user);
}

/* Precision beyond that of a rounded B would reveal nothing. */
static void join_correlated_rows(struct partition *parts, const struct decimals *from,
                                 mpfr_prec_t prec) {
    const mpfr_prec_t useful = bits_for_digits(from->digits) + 32;
    struct sparse b, transposed, gram;
    sparse_init_decimals(&b, from, from->digits && useful < prec ? useful : prec);
    sparse_init_transpose(&transposed, &b);
    sparse_init_symmetric_mul(&gram, &b, &transposed);
    sparse_zero_vanishing(&gram);
    partition_join_entries(parts, &gram);
    SPARSE_CLEAR(&b, &transposed, &gram);
}

bool pair_init(struct pair *pair, const struct problem *p, mpfr_prec_t prec, struct error *err) {
    sparse_init_decimals(&pair->a, &p->a, prec);
    sparse_init_decimals(&pair->b, &p->b, prec);
    partition_init(&pair->parts, p->a.rows);
    partition_join_entries(&pair->parts, &pair->a);
    if (pair_is_exact(p))
        join_shared_inputs(&pair->parts, &pair->b);
    else
        join_correlated_rows(&pair->parts, &p->b, prec);
    partition_finish(&pair->parts);
    const double largest = (double)partition_largest(&pair->parts);
    return memory_check(12 * largest * largest * mat_entry_bytes(prec), "the largest coupled block",
                        err);
}

void pair_clear(struct pair *pair) {
    SPARSE_CLEAR(&pair->a, &pair->b);
    partition_clear(&pair->parts);
}

void pair_init_part(struct sparse *a, struct sparse *b, const struct pair *pair, size_t k) {
    sparse_init_part(a, &pair->a, &pair->parts, k);
    sparse_init_rows(b, &pair->b, partition_members(&pair->parts, k),
                     partition_order(&pair->parts, k));
}

void pair_init_dense_part(struct mat *a, struct mat *gram, const struct pair *pair, size_t k) {
    const mpfr_prec_t prec = pair->a.values.prec;
    struct sparse own_a, own_b;
    struct mat b, transposed;
    pair_init_part(&own_a, &own_b, pair, k);
    mat_init_sparse(a, &own_a, prec);
    mat_init_sparse(&b, &own_b, prec);
    mat_init_transpose(&transposed, &b, prec);
    mat_init_mul(gram, &b, &transposed, prec);
    MAT_CLEAR(&b, &transposed);
    SPARSE_CLEAR(&own_a, &own_b);
}
