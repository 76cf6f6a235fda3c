/* Splits the pair (A, B) by the entries of A, and by the inputs that states share. */
#include "control/analysis/subsystems.h"

#include "arith/ball/algebra.h"
#include "arith/dense/product.h"
#include "base/memory.h"

#include <stdlib.h>

void subsystems_join_shared_inputs(struct partition *parts, const struct ballmat *b) {
    size_t *user = memory_alloc(b->cols, sizeof *user); /* 1 + the last state to use each input */
    for (size_t i = 0; i < b->rows; i++)
        for (size_t k = b->start[i]; k < b->start[i + 1]; k++) {
            if (user[b->col[k]])
                partition_join(parts, i, user[b->col[k]] - 1);
            user[b->col[k]] = i + 1;
        }
    free(user);
}

void subsystems_join_parts_of_states(struct partition *parts, const struct linear_system *p) {
    for (size_t i = 0; system_is_complex(p) && i < parts->size; i += 2)
        partition_join(parts, i, i + 1);
}

static void join_correlated_rows(struct partition *parts, const struct ballmat *from, long digits) {
    enum { SPARE_BITS = 32 }; /* precision further beyond that of the data would reveal nothing */
    const mpfr_prec_t useful = bits_for_digits(digits) + SPARE_BITS;
    struct ballmat b, transposed, gram;
    ballmat_init_copy(&b, from);
    if (useful < b.values.prec)
        ballmat_round(&b, useful == PREC_DOUBLE ? useful + 1 : useful);
    ballmat_init_transpose(&transposed, &b);
    ballmat_init_symmetric_mul(&gram, &b, &transposed);
    ballmat_zero_vanishing(&gram);
    partition_join_entries(parts, &gram);
    BALLMAT_CLEAR(&b, &transposed, &gram);
}

bool subsystems_init(struct subsystems *pair, const struct linear_system *p, mpfr_prec_t prec,
                     struct error *err) {
    system_load_a(&pair->a, p, prec);
    system_load_b(&pair->b, p, prec);
    partition_init(&pair->parts, pair->a.rows);
    partition_join_stored(&pair->parts, &pair->a);
    subsystems_join_parts_of_states(&pair->parts, p);
    if (p->b.digits == 0)
        subsystems_join_shared_inputs(&pair->parts, &pair->b);
    else
        join_correlated_rows(&pair->parts, &pair->b, p->b.digits + p->b.guard);
    partition_finish(&pair->parts);
    return subsystems_fit(&pair->parts, prec, err);
}

bool subsystems_fit(const struct partition *parts, mpfr_prec_t prec, struct error *err) {
    enum { WORKING_MATRICES = 12 };
    const double largest = (double)partition_largest(parts);
    return memory_check(WORKING_MATRICES * largest * largest * mat_entry_bytes(prec),
                        "the largest coupled block", err);
}

void subsystems_clear(struct subsystems *pair) {
    BALLMAT_CLEAR(&pair->a, &pair->b);
    partition_clear(&pair->parts);
}

void subsystems_init_dense_part(struct mat *a, struct mat *gram, const struct subsystems *pair,
                                size_t k) {
    const mpfr_prec_t prec = pair->a.values.prec;
    struct ballmat own_a, own_b;
    struct mat b, transposed;
    struct selection inputs;
    size_t *used = ballmat_columns_used(&inputs, &pair->b, partition_selection(&pair->parts, k));
    ballmat_init_part(&own_a, &pair->a, &pair->parts, k);
    ballmat_init_selection(&own_b, &pair->b, partition_selection(&pair->parts, k), inputs);
    free(used);
    mat_init_midpoints(a, &own_a, prec);
    mat_init_midpoints(&b, &own_b, prec);
    mat_init_transpose(&transposed, &b, prec);
    mat_init_mul(gram, &b, &transposed, prec);
    MAT_CLEAR(&b, &transposed);
    BALLMAT_CLEAR(&own_a, &own_b);
}
