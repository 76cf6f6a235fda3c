/* Dense matrices of magnitudes, for bounds that hold entry by entry. All results are rounded up. */
#ifndef ARITH_DENSE_MAGMAT_H
#define ARITH_DENSE_MAGMAT_H

#include "arith/dense/mat.h"

/* It is safe to clear a struct that was initialised with {0}. */
struct magmat {
    size_t rows, cols;
    struct mag *entries; /* row by row */
};

static inline struct mag *magmat_at(const struct magmat *a, size_t i, size_t j) {
    return a->entries + i * a->cols + j;
}

static inline void magmat_add_entry(struct magmat *a, size_t i, size_t j, struct mag term) {
    *magmat_at(a, i, j) = mag_add(*magmat_at(a, i, j), term);
}

void magmat_init(struct magmat *a, size_t rows, size_t cols); /* to zero */
void magmat_init_scaled(struct magmat *a, const struct magmat *from, struct mag factor);

/* The moduli of a complex matrix, in which each real part has its imaginary part on the right. */
void magmat_init_moduli(struct magmat *a, const struct mat *from);

void magmat_clear_all(struct magmat *const *list); /* ended by NULL */
#define MAGMAT_CLEAR(...) magmat_clear_all((struct magmat *[]){__VA_ARGS__, NULL})

void magmat_transpose(struct magmat *a);

/* a += b. If `a` has more columns, they stay as they are. */
void magmat_add(struct magmat *a, const struct magmat *b);

/* c += a b, at most 15% too large. The zeros of a sparse `a` cost little. */
void magmat_addmul(struct magmat *c, const struct magmat *a, const struct magmat *b);

/* a = max(a, least) in every entry. */
void magmat_raise(struct magmat *a, struct mag least);

struct mag magmat_largest(const struct magmat *a);

#endif
