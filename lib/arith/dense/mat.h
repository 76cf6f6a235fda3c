/* Dense matrices, of machine doubles or of MPFR numbers. Algorithms written on these operations
 * run in either arithmetic. A result is rounded to the precision of the matrix that receives it. */
#ifndef ARITH_DENSE_MAT_H
#define ARITH_DENSE_MAT_H

#include "arith/number/mag.h"
#include "arith/number/scratch.h"

#include <stdbool.h>

/* The precision that stands for machine doubles. Every other is MPFR's. */
enum { PREC_DOUBLE = 53 };

/* A struct initialised with {0} is an empty matrix. */
struct mat {
    size_t rows, cols, stride;
    mpfr_prec_t prec;
    double *d;     /* the entries, row by row, if prec is PREC_DOUBLE */
    mpfr_ptr m;    /* the entries otherwise */
    void *storage; /* one allocation for entries and limbs; NULL in a view */
};

static inline bool mat_is_double(const struct mat *a) {
    return a->prec == PREC_DOUBLE;
}

static inline mpfr_ptr mat_at(const struct mat *a, size_t i, size_t j) {
    return a->m + i * a->stride + j;
}

static inline double *mat_at_d(const struct mat *a, size_t i, size_t j) {
    return a->d + i * a->stride + j;
}

/* The rough time of a multiplication and an addition in MPFR at low precision, from which
 * parallel_for judges whether threads are worth starting. */
enum { MPFR_TERM_NS = 30 };

/* The bytes that one entry takes. */
double mat_entry_bytes(mpfr_prec_t prec);

void mat_init(struct mat *a, size_t rows, size_t cols, mpfr_prec_t prec); /* to zero */
void mat_init_identity(struct mat *a, size_t order, mpfr_prec_t prec);
void mat_init_set(struct mat *a, const struct mat *from, mpfr_prec_t prec);
void mat_init_transpose(struct mat *a, const struct mat *from, mpfr_prec_t prec);
void mat_clear(struct mat *a);
void mat_clear_all(struct mat *const *list); /* ended by NULL */
#define MAT_CLEAR(...) mat_clear_all((struct mat *[]){__VA_ARGS__, NULL})

/* A window on entries of `a`, which needs no clearing. */
struct mat mat_view(const struct mat *a, size_t row, size_t col, size_t rows, size_t cols);
struct mat mat_row(const struct mat *a, size_t row);

double mat_get_d(const struct mat *a, size_t i, size_t j);
void mat_set_d(struct mat *a, size_t i, size_t j, double value);
void mat_get_mpfr(mpfr_ptr value, const struct mat *a, size_t i, size_t j);
void mat_set_mpfr(struct mat *a, size_t i, size_t j, mpfr_srcptr value);
int mat_sign(const struct mat *a, size_t i, size_t j);

/* |a_ij|, and the Frobenius norm. NaN counts as infinite. */
struct mag mat_magnitude(const struct mat *a, size_t i, size_t j);
struct mag mat_norm(const struct mat *a);

/* The largest |a_0j| weights_j in the first row, to within 6%. If `weights` is NULL they are all 1.
 */
struct mag mat_weighted_max(const struct mat *a, const struct mag *weights);

/* The two sides of these may differ in arithmetic. */
void mat_set(struct mat *a, const struct mat *from);
void mat_set_2exp(struct mat *a, const struct mat *from, long exponent); /* a = 2^exponent from */
void mat_transpose(struct mat *a, const struct mat *from);

/* From here on, all operands are in one arithmetic. */
void mat_zero(struct mat *a);
void mat_scale(struct mat *a, double factor);
void mat_axpy(struct mat *y, double factor, const struct mat *x); /* y += factor x */
void mat_mul_entries(struct mat *a, const struct mat *factors);   /* a_ij *= factors_ij */
void mat_add_diagonal(struct mat *a, double value);               /* a += value I */
void mat_add_transpose(struct mat *a);                            /* a += aᵀ */
void mat_swap_rows(struct mat *a, size_t i, size_t k);

/* a_ij = from_{i, columns[j]} */
void mat_gather_columns(struct mat *a, const struct mat *from, const size_t *columns);

/* y += 2^exponent x, for an MPFR y and any x. */
void mat_add_2exp(struct mat *y, const struct mat *x, long exponent);

/* sum = Σ x[k x_step] y[k y_step], with the error bound of dot_add. */
void vector_dot(mpfr_ptr sum, mpfr_srcptr x, size_t x_step, mpfr_srcptr y, size_t y_step,
                size_t count);

/* y[k] += factor x[k] */
void vector_addmul(mpfr_ptr y, mpfr_srcptr factor, mpfr_srcptr x, size_t count);

#endif
