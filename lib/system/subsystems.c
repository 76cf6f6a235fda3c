#include "system/subsystems.h"

#include "ball/algebra.h"
#include "base/memory.h"
#include "dense/product.h"

#include <stdlib.h>

static void join_shared_inputs(struct partition *parts, const struct ballmat *b) {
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
    struct ballmat b, transposed, gram;
    ballmat_init_decimals(&b, from, from->digits && useful < prec ? useful : prec);
    ballmat_init_transpose(&transposed, &b);
    ballmat_init_symmetric_mul(&gram, &b, &transposed);
    ballmat_zero_vanishing(&gram);
    partition_join_entries(parts, &gram);
    BALLMAT_CLEAR(&b, &transposed, &gram);
}

bool subsystems_init(struct subsystems *pair, const struct linear_system *p, mpfr_prec_t prec,
                     struct error *err) {
    ballmat_init_decimals(&pair->a, &p->a, prec);
    ballmat_init_decimals(&pair->b, &p->b, prec);
    partition_init(&pair->parts, p->a.rows);
    partition_join_entries(&pair->parts, &pair->a);
    if (system_plant_is_exact(p))
        join_shared_inputs(&pair->parts, &pair->b);
    else
        join_correlated_rows(&pair->parts, &p->b, prec);
    partition_finish(&pair->parts);
    const double largest = (double)partition_largest(&pair->parts);
    return memory_check(12 * largest * largest * mat_entry_bytes(prec), "the largest coupled block",
                        err);
}

void subsystems_clear(struct subsystems *pair) {
    BALLMAT_CLEAR(&pair->a, &pair->b);
    partition_clear(&pair->parts);
}

void subsystems_init_part(struct ballmat *a, struct ballmat *b, const struct subsystems *pair,
                          size_t k) {
    ballmat_init_part(a, &pair->a, &pair->parts, k);
    ballmat_init_rows(b, &pair->b, partition_members(&pair->parts, k),
                      partition_order(&pair->parts, k));
}

void subsystems_init_dense_part(struct mat *a, struct mat *gram, const struct subsystems *pair,
                                size_t k) {
    const mpfr_prec_t prec = pair->a.values.prec;
    struct ballmat own_a, own_b;
    struct mat b, transposed;
    subsystems_init_part(&own_a, &own_b, pair, k);
    mat_init_midpoints(a, &own_a, prec);
    mat_init_midpoints(&b, &own_b, prec);
    mat_init_transpose(&transposed, &b, prec);
    mat_init_mul(gram, &b, &transposed, prec);
    MAT_CLEAR(&b, &transposed);
    BALLMAT_CLEAR(&own_a, &own_b);
}
