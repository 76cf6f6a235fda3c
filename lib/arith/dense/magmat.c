/* Sums and products of matrices of magnitudes. */
#include "arith/dense/magmat.h"

#include "arith/dense/product_bounds.h"
#include "base/memory.h"

#include <stdlib.h>

void magmat_init(struct magmat *a, size_t rows, size_t cols) {
    *a = (struct magmat){rows, cols, memory_resize(NULL, rows * cols, sizeof *a->entries)};
    for (size_t k = 0; k < rows * cols; k++)
        a->entries[k] = MAG_ZERO;
}

void magmat_init_scaled(struct magmat *a, const struct magmat *from, struct mag factor) {
    magmat_init(a, from->rows, from->cols);
    for (size_t k = 0; k < a->rows * a->cols; k++)
        a->entries[k] = mag_mul(from->entries[k], factor);
}

static struct mag modulus(const struct mat *a, size_t i, size_t j) {
    if (mat_is_double(a))
        return mag_of_double(hypot(*mat_at_d(a, i, j), *mat_at_d(a, i, j + 1)));
    return mag_sqrt(
        mag_add(mag_sqr(mag_of(mat_at(a, i, j))), mag_sqr(mag_of(mat_at(a, i, j + 1)))));
}

void magmat_init_moduli(struct magmat *a, const struct mat *from) {
    magmat_init(a, from->rows, from->cols / 2);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = 0; j < a->cols; j++)
            *magmat_at(a, i, j) = modulus(from, i, 2 * j);
}

void magmat_clear_all(struct magmat *const *list) {
    for (; *list; list++) {
        free((*list)->entries);
        **list = (struct magmat){0};
    }
}

void magmat_transpose(struct magmat *a) {
    struct magmat from = *a;
    magmat_init(a, from.cols, from.rows);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = 0; j < a->cols; j++)
            *magmat_at(a, i, j) = *magmat_at(&from, j, i);
    MAGMAT_CLEAR(&from);
}

void magmat_add(struct magmat *a, const struct magmat *b) {
    for (size_t i = 0; i < b->rows; i++)
        for (size_t j = 0; j < b->cols; j++)
            if (!mag_is_zero(*magmat_at(b, i, j)))
                magmat_add_entry(a, i, j, *magmat_at(b, i, j));
}

/* Whether a product by terms is cheaper than one in doubles, or the only one that is in range. */
static bool prefers_terms(const struct magmat *a, const struct magmat *b) {
    enum { SETUP_TERMS = 40 };
    const double widest_bits = 0x1p40;
    size_t nonzero[2] = {0, 0};
    for (size_t side = 0; side < 2; side++) {
        const struct magmat *m = side ? b : a;
        for (const struct mag *x = m->entries; x < m->entries + m->rows * m->cols; x++)
            if (!mag_is_zero(*x)) {
                if (!(fabs(x->log2) < widest_bits))
                    return true;
                nonzero[side]++;
            }
    }
    const size_t entries = a->rows * a->cols + b->rows * b->cols + 4 * a->rows * b->cols;
    return nonzero[0] * nonzero[1] <= b->rows * (SETUP_TERMS + entries / 2);
}

void magmat_addmul(struct magmat *c, const struct magmat *a, const struct magmat *b) {
    if (!prefers_terms(a, b)) {
        struct magmat product;
        magmat_init(&product, a->rows, b->cols);
        product_bound(product.entries, a->entries, b->entries, a->rows, a->cols, b->cols);
        magmat_add(c, &product);
        MAGMAT_CLEAR(&product);
        return;
    }
    for (size_t i = 0; i < a->rows; i++)
        for (size_t k = 0; k < a->cols; k++)
            for (size_t j = 0; !mag_is_zero(*magmat_at(a, i, k)) && j < b->cols; j++)
                if (!mag_is_zero(*magmat_at(b, k, j)))
                    magmat_add_entry(c, i, j, mag_mul(*magmat_at(a, i, k), *magmat_at(b, k, j)));
}

void magmat_raise(struct magmat *a, struct mag least) {
    for (size_t k = 0; k < a->rows * a->cols; k++)
        mag_raise(&a->entries[k], least);
}

struct mag magmat_largest(const struct magmat *a) {
    return mag_largest(a->entries, a->rows * a->cols);
}
