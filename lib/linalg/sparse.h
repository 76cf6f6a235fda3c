/* Sparse matrices, row by row, whose entries know how far they can be trusted. */
#ifndef LINALG_SPARSE_H
#define LINALG_SPARSE_H

#include "linalg/mat.h"

#include <stdint.h>

/* log2 of bounds on an entry's absolute error. */
struct doubt {
    double data;     /* from the rounding of the input, which more precision does not lessen */
    double rounding; /* from our own arithmetic */
};

#define NO_DOUBT ((struct doubt){-INFINITY, -INFINITY})

static inline double doubt_total(struct doubt doubt) {
    return magnitude_add(doubt.data, doubt.rounding);
}

/* All zeros is a valid matrix to clear. An entry may be stored and zero, to keep its doubt. */
struct sparse {
    size_t rows, cols, count;
    size_t *start; /* row i has the entries start[i] … start[i + 1] − 1, by rising column */
    uint32_t *col;
    struct mat values; /* one row; in MPFR except where a function says otherwise */
    struct doubt *doubt;
    size_t open_row; /* while it is being built */
};

static inline mpfr_ptr sparse_value(const struct sparse *s, size_t k) {
    return s->values.m + k;
}

/* To build one: init, push at most `capacity` entries in order, and finish. */
void sparse_init(struct sparse *s, size_t rows, size_t cols, size_t capacity, mpfr_prec_t prec);
mpfr_ptr sparse_push(struct sparse *s, size_t i, size_t j, struct doubt doubt);
void sparse_push_value(struct sparse *s, size_t i, size_t j, mpfr_srcptr value, struct doubt doubt);
void sparse_finish(struct sparse *s);
void sparse_clear(struct sparse *s);
void sparse_clear_all(struct sparse *const *list); /* ended by NULL */
#define SPARSE_CLEAR(...) sparse_clear_all((struct sparse *[]){__VA_ARGS__, NULL})

/* Clears `s` and moves `from` into it. */
void sparse_replace(struct sparse *s, struct sparse *from);

void sparse_init_zero(struct sparse *s, size_t rows, size_t cols, mpfr_prec_t prec);
void sparse_init_identity(struct sparse *s, size_t order, mpfr_prec_t prec);
void sparse_init_transpose(struct sparse *s, const struct sparse *from);

/* The nonzero entries of an MPFR matrix, taken as exact. */
void sparse_init_dense(struct sparse *s, const struct mat *from);

/* The nonzero entries of `from`, in any arithmetic: for sparse_apply. */
void sparse_init_set(struct sparse *s, const struct sparse *from, mpfr_prec_t prec);

/* [a b; c d] */
void sparse_init_quadrants(struct sparse *s, const struct sparse *a, const struct sparse *b,
                           const struct sparse *c, const struct sparse *d);

/* The rows listed, without the columns that are empty in them. */
void sparse_init_rows(struct sparse *s, const struct sparse *from, const size_t *rows,
                      size_t count);

void mat_init_sparse(struct mat *a, const struct sparse *from, mpfr_prec_t prec);

/* A random error as large as the doubts allow, the rounding ones enlarged by 2^rounding_shift
 * (−INFINITY for none) and the data's by 2^data_shift. `a` is in MPFR, and is added to. */
void mat_add_doubt(struct mat *a, const struct sparse *from, double data_shift,
                   double rounding_shift, uint64_t *seed);

/* The index of entry (i, j), or s->count if it is not stored. */
size_t sparse_find(const struct sparse *s, size_t i, size_t j);

/* log2 |s_ij| */
double sparse_entry_size(const struct sparse *s, size_t i, size_t j);

/* Entry (i, j) is multiplied by 2^(row[i] + col[j]). */
void sparse_scale_2exp(struct sparse *s, const long *row, const long *col);

void sparse_mul_2exp(struct sparse *s, long exponent);
void sparse_negate(struct sparse *s);

/* Sets to zero the entries that vanish within their doubt. */
void sparse_zero_vanishing(struct sparse *s);

/* log2 of the largest entry of each column. The caller frees the array. */
double *sparse_column_sizes(const struct sparse *s);

/* log2 of the Frobenius norm of the values, and of a bound on that of the doubts. */
double sparse_norm(const struct sparse *s);
struct doubt sparse_doubt_norm(const struct sparse *s);

/* y += s x, for rows x and y in the arithmetic of s. */
void sparse_apply(struct mat *y, const struct sparse *s, const struct mat *x);

#endif
