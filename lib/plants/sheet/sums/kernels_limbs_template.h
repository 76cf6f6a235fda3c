/* The costliest kernels of a multiprecision run, on the arrays of limbs.h. A file defines
 * LANES and TARGET, and includes this once. */
#include "arith/dense/limbs_template.h"
#include "plants/sheet/sums/kernels.h"

static size_t batch_width(size_t left) {
    return left < BATCH ? left : BATCH;
}

/* With w = iζ, Horner's rule r ← (1 + r) w/k ends at k = 2 with r = (e^w − 1 − w)/w. It is taken
 * three terms at a time (Smith, Math. Comp. 52, 1989), with one product and one division:
 *
 *     r ← ((1 + r) w³ + k w² + k (k − 1) w) / (k (k − 1) (k − 2)). */
TARGET static void exponential_batch(const struct limb_exponential *e, size_t j) {
    const size_t count = e->zeta->rows / 2, width = batch_width(e->zeta->cols - j);
    complex_batch w, square, cube, r, sum;
    batch_load(r[0], e->zeta, 1, j, width, count);
    batch_zero(r[1], count);
    batch_add(w[0], r[1], -1, r[0], count);
    batch_load(w[1], e->zeta, 0, j, width, count);
    batch_zero(r[0], count);
    batch_complex_mul(square, false, w, w, count);
    batch_complex_mul(cube, false, square, w, count);
    for (int degree = (e->terms + 1) / 3 * 3 + 1; degree > 1; degree -= 3) {
        const double k = degree;
        for (size_t part = 0; part < 2; part++) {
            batch_add(sum[part], cube[part], k, square[part], count);
            batch_add(sum[part], sum[part], k * (k - 1), w[part], count);
        }
        batch_complex_mul(sum, true, r, cube, count);
        for (size_t part = 0; part < 2; part++)
            batch_divide_whole(r[part], sum[part], k * (k - 1) * (k - 2), count);
    }
    batch_complex_mul(sum, false, r, w, count);
    for (size_t part = 0; part < 2; part++) {
        batch_add_to(e->second_order, part, j, width, 1, sum[part], count);
        batch_add(sum[part], sum[part], 1, w[part], count);
        batch_divide_whole(r[part], sum[part], 2, count);
        batch_add_to(e->h, part, j, width, 1, r[part], count);
    }
}

static void limb_exponential(const struct limb_exponential *e) {
    mat_zero(e->h);
    mat_zero(e->second_order);
    for (size_t j = 0; j < e->zeta->cols; j += BATCH)
        exponential_batch(e, j);
}

/* Point j, and a batch of the points that it meets. */
struct pair_batch {
    const struct pair_row *row;
    size_t count, k, width; /* limbs; the first pair, and how many */
    complex_batch own, sum, difference;
};

/* A term is numerator × scale / denominator, with a complex numerator. All are left carried. */
struct fraction {
    complex_batch numerator;
    union limb scale[MOST_LIMBS], denominator[MOST_LIMBS];
};

/* s d q conj(1 + q) / |1 + q|² */
TARGET static void remainder_fraction(struct fraction *f, struct pair_batch *p) {
    const size_t count = p->count, entry = p->row->entry + p->k;
    union limb *q[] = {p->sum[0], p->sum[1]}, *square = f->denominator;
    batch_load(f->scale, p->row->table, 0, entry, p->width, count);
    for (size_t part = 0; part < 2; part++)
        batch_mul(q[part], q[part], part ? -1 : 1, f->scale, p->difference[1 - part], count);
    batch_products(square, NULL, (struct batch_term[]){{1, q[0], q[0]}, {1, q[1], q[1]}}, 2, count);
    batch_add(square, square, 2, q[0], count);
    batch_add(q[0], square, -1, q[0], count); /* q has become q conj(1 + q) */
    batch_add_one(square);
    batch_carry(square, count);
    batch_carry(q[0], count);
    batch_load(f->scale, p->row->table, 1, entry, p->width, count);
    batch_complex_mul(f->numerator, false, p->difference, p->sum, count);
}

/* weight_k (ω_j + ω_k) conj(ω_j − ω_k) / (|ω_j − ω_k|² + ρ_j ρ_k) */
TARGET static void cotangent_fraction(struct fraction *f, struct pair_batch *p) {
    const size_t count = p->count, first = p->row->first + p->k;
    batch_repeat(f->numerator[0], p->row->table, 0, p->row->j, count);
    batch_load(f->scale, p->row->table, 0, first, p->width, count);
    batch_mul(f->denominator, NULL, 1, f->numerator[0], f->scale, count);
    batch_add(p->difference[1], p->difference[1], -2, p->difference[1], count);
    for (size_t part = 0; part < 2; part++) {
        batch_carry(p->difference[part], count);
        batch_carry(p->sum[part], count);
        batch_mul(f->denominator, f->denominator, 1, p->difference[part], p->difference[part],
                  count);
    }
    batch_load(f->scale, p->row->table, 1, first, p->width, count);
    batch_complex_mul(f->numerator, false, p->difference, p->sum, count);
}

TARGET static void sum_row(const struct pair_row *row,
                           void (*form)(struct fraction *, struct pair_batch *)) {
    const size_t count = row->points->rows / 2;
    struct pair_batch p; /* too large to clear for every row */
    struct fraction f;
    complex_batch total;
    union limb t[MOST_LIMBS], quotient[MOST_LIMBS];
    p.row = row;
    p.count = count;
    for (size_t part = 0; part < 2; part++) {
        batch_repeat(p.own[part], row->points, part, row->j, count);
        batch_zero(total[part], count);
    }
    for (p.k = 0; p.k < row->count; p.k += BATCH) {
        p.width = batch_width(row->count - p.k);
        for (size_t part = 0; part < 2; part++) {
            batch_load(t, row->points, part, row->first + p.k, p.width, count);
            batch_add(p.sum[part], p.own[part], 1, t, count);
            batch_add(p.difference[part], p.own[part], -1, t, count);
        }
        form(&f, &p);
        batch_divide(quotient, f.scale, f.denominator, count);
        for (size_t part = 0; part < 2; part++) {
            batch_mul(t, NULL, 1, quotient, f.numerator[part], count);
            batch_add(total[part], total[part], 1, t, count);
            batch_add_to(row->sums, part, row->first + p.k, p.width, -1, t, count);
        }
    }
    for (size_t r = 0; r < 2 * count; r++) {
        lanes folded = {0};
        EACH_VECTOR (i)
            folded += total[r % 2][r / 2].v[i];
        double sum = 0; /* of whole numbers, so the order does not matter */
        for (size_t lane = 0; lane < LANES; lane++)
            sum += folded[lane];
        *mat_at_d(row->sums, r, row->j) += sum;
    }
}

static void limb_remainder_row(const struct pair_row *row) {
    sum_row(row, remainder_fraction);
}

static void limb_cotangent_row(const struct pair_row *row) {
    sum_row(row, cotangent_fraction);
}

/* Output u of the butterflies from column j on. */
TARGET static void butterfly_batch(const struct limb_butterflies *b, size_t u, size_t j) {
    const size_t count = b->in->rows / 2, span = b->in->cols / b->radix;
    const size_t width = batch_width(span - j);
    complex_batch sum, x, root;
    for (size_t v = 0; v < b->radix; v++) {
        const size_t turn = u * v % b->radix;
        const bool is_real = 2 * turn % b->radix == 0;
        for (size_t part = 0; part < 2; part++) {
            batch_load(v ? x[part] : sum[part], b->in, part, j + v * span, width, count);
            if (!is_real)
                batch_repeat(root[part], b->roots, part, turn * span, count);
            else if (v > 0)
                batch_add(sum[part], sum[part], turn ? -1 : 1, x[part], count);
        }
        if (!is_real)
            batch_complex_mul(sum, true, x, root, count);
    }
    for (size_t part = 0; part < 2; part++) {
        batch_carry(sum[part], count);
        if (u > 0)
            batch_load(root[part], b->twiddles, part, j + u * span, width, count);
    }
    if (u > 0)
        batch_complex_mul(x, false, sum, root, count);
    for (size_t part = 0; part < 2; part++)
        batch_add_to(b->out, part, j + u * span, width, 1, u ? x[part] : sum[part], count);
}

static void limb_butterflies(const struct limb_butterflies *b) {
    mat_zero(b->out);
    for (size_t u = 0; u < b->radix; u++)
        for (size_t j = 0; j < b->in->cols / b->radix; j += BATCH)
            butterfly_batch(b, u, j);
}

static const struct limb_kernels IN_LIMBS = {limb_exponential, limb_remainder_row,
                                             limb_cotangent_row, limb_butterflies};
