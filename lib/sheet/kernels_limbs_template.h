/* The two costliest kernels of a multiprecision run, on the arrays of limbs.h. A file defines
 * LANES, TARGET and LIMB_KERNELS, and includes this once. */
#include "linalg/limbs_template.h"
#include "sheet/kernels.h"

static size_t batch_width(size_t left) {
    return left < BATCH ? left : BATCH;
}

/* Horner: r ← (1 + r) w/k, with w = iζ. */
TARGET static void exponential_batch(const struct limb_exponential *e, size_t j) {
    const size_t count = e->zeta->rows / 2, width = batch_width(e->zeta->cols - j);
    complex_batch w, r, product;
    union limb divisor;
    batch_load(r[0], e->zeta, 1, j, width, count);
    batch_zero(r[1], count);
    batch_add(w[0], r[1], -1, r[0], count);
    batch_load(w[1], e->zeta, 0, j, width, count);
    batch_zero(r[0], count);
    for (int k = e->terms; k >= 2; k--) {
        batch_add_one(r[0]);
        batch_complex_mul(product, r, w, count);
        EACH_VECTOR (i)
            divisor.v[i] = k + (lanes){0};
        for (size_t part = 0; part < 2; part++)
            batch_divide(r[part], product[part], &divisor, 1, count);
    }
    batch_complex_mul(product, r, w, count);
    EACH_VECTOR (i)
        divisor.v[i] = 2 + (lanes){0};
    for (size_t part = 0; part < 2; part++) {
        batch_add_to(e->rest, part, j, width, 1, product[part], count);
        batch_add(product[part], product[part], 1, w[part], count);
        batch_divide(r[part], product[part], &divisor, 1, count);
        batch_add_to(e->h, part, j, width, 1, r[part], count);
    }
}

static void limb_exponential(const struct limb_exponential *e) {
    mat_zero(e->h);
    mat_zero(e->rest);
    for (size_t j = 0; j < e->zeta->cols; j += BATCH)
        exponential_batch(e, j);
}

/* term = s d q conj(1 + q) / |1 + q|², for the pairs from k on. */
TARGET static void remainder_batch(complex_batch term, complex_batch own,
                                   const struct pair_row *row, size_t k) {
    const size_t count = row->points->rows / 2, width = batch_width(row->count - k);
    complex_batch d, q, product;
    union limb t[MOST_LIMBS], square[MOST_LIMBS], scale[MOST_LIMBS];
    for (size_t part = 0; part < 2; part++) {
        batch_load(t, row->points, part, row->first + k, width, count);
        batch_add(d[part], own[part], -1, t, count);
        batch_add(q[part], own[part], 1, t, count);
    }
    batch_load(t, row->table, 0, row->entry + k, width, count);
    batch_zero(square, count);
    for (size_t part = 0; part < 2; part++) {
        batch_addmul(q[part], part ? -1 : 1, t, d[1 - part], count);
        batch_carry(q[part], count);
        batch_addmul(square, 1, q[part], q[part], count);
    }
    batch_carry(square, count);
    batch_add(square, square, 2, q[0], count);
    batch_add(q[0], square, -1, q[0], count); /* q has become q conj(1 + q) */
    batch_add_one(square);
    batch_carry(square, count);
    batch_carry(q[0], count);
    batch_load(t, row->table, 1, row->entry + k, width, count);
    batch_divide(scale, t, square, count, count);
    batch_complex_mul(product, d, q, count);
    for (size_t part = 0; part < 2; part++) {
        batch_zero(term[part], count);
        batch_addmul(term[part], 1, scale, product[part], count);
        batch_carry(term[part], count);
    }
}

TARGET static void limb_remainder_row(const struct pair_row *row) {
    const size_t count = row->points->rows / 2;
    complex_batch own, term, total;
    for (size_t r = 0; r < 2 * count; r++)
        EACH_VECTOR (i) {
            own[r % 2][r / 2].v[i] = *mat_at_d(row->points, r, row->j) + (lanes){0};
            total[r % 2][r / 2].v[i] = (lanes){0};
        }
    for (size_t k = 0; k < row->count; k += BATCH) {
        remainder_batch(term, own, row, k);
        for (size_t part = 0; part < 2; part++) {
            batch_add(total[part], total[part], 1, term[part], count);
            batch_add_to(row->sums, part, row->first + k, batch_width(row->count - k), -1,
                         term[part], count);
        }
    }
    for (size_t r = 0; r < 2 * count; r++)
        for (size_t lane = 0; lane < BATCH; lane++)
            *mat_at_d(row->sums, r, row->j) += total[r % 2][r / 2].d[lane];
}

const struct limb_kernels LIMB_KERNELS = {limb_exponential, limb_remainder_row};
