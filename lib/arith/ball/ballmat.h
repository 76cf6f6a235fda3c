/* Ball matrices: each entry is a midpoint with a radius that bounds its error, as in Johansson's
 * Arb (IEEE Trans. Computers 66, 2017). They are stored as compressed rows, whether sparse or full.
 */
#ifndef ARITH_BALL_BALLMAT_H
#define ARITH_BALL_BALLMAT_H

#include "arith/dense/mat.h"
#include "arith/exact/rational.h"

#include <stdint.h>

/* Bounds on an entry's absolute error, kept apart by their origin. */
struct radius {
    struct mag data;     /* from the rounding of the input, which more precision does not lessen */
    struct mag rounding; /* from our own arithmetic */
};

#define ZERO_RADIUS ((struct radius){MAG_ZERO, MAG_ZERO})

static inline struct mag radius_total(struct radius radius) {
    return mag_add(radius.data, radius.rounding);
}

static inline struct radius radius_add(struct radius a, struct radius b) {
    return (struct radius){mag_add(a.data, b.data), mag_add(a.rounding, b.rounding)};
}

static inline struct radius radius_mul(struct radius a, struct mag factor) {
    return (struct radius){mag_mul(a.data, factor), mag_mul(a.rounding, factor)};
}

/* An entry that is not stored is exactly zero. A stored one may have a midpoint of zero and still
 * a radius. It is safe to clear a struct that was initialised with {0}. */
struct ballmat {
    size_t rows, cols, count;
    size_t *start; /* row i has the entries start[i] … start[i + 1] − 1, by rising column */
    uint32_t *col;
    struct mat values; /* the midpoints, as one row; in MPFR except after ballmat_init_set */
    struct radius *radius;
    size_t open_row; /* the row that is being filled, until ballmat_finish */
};

static inline mpfr_ptr ballmat_value(const struct ballmat *s, size_t k) {
    return s->values.m + k;
}

/* A bound on the size of every number within the ball of entry k. */
static inline struct mag ballmat_upper_bound(const struct ballmat *s, size_t k) {
    return mag_add(mag_of(ballmat_value(s, k)), radius_total(s->radius[k]));
}

/* To build one: init, push at most `capacity` entries in order, and finish. */
void ballmat_init(struct ballmat *s, size_t rows, size_t cols, size_t capacity, mpfr_prec_t prec);
mpfr_ptr ballmat_push(struct ballmat *s, size_t i, size_t j, struct radius radius);
void ballmat_push_value(struct ballmat *s, size_t i, size_t j, mpfr_srcptr value,
                        struct radius radius);
void ballmat_finish(struct ballmat *s);
void ballmat_clear(struct ballmat *s);
void ballmat_clear_all(struct ballmat *const *list); /* ended by NULL */
#define BALLMAT_CLEAR(...) ballmat_clear_all((struct ballmat *[]){__VA_ARGS__, NULL})

/* Clears `s` and moves `from` into it. */
void ballmat_replace(struct ballmat *s, struct ballmat *from);

void ballmat_init_zero(struct ballmat *s, size_t rows, size_t cols, mpfr_prec_t prec);
void ballmat_init_identity(struct ballmat *s, size_t order, mpfr_prec_t prec);
void ballmat_init_transpose(struct ballmat *s, const struct ballmat *from);

/* The exact diagonal matrix whose entries are these magnitudes, or a trifle more. */
void ballmat_init_diagonal(struct ballmat *s, const struct mag *entries, size_t order,
                           mpfr_prec_t prec);

/* The nonzero entries of an MPFR matrix, taken as exact. */
void ballmat_init_dense(struct ballmat *s, const struct mat *from);

/* The nonzero entries of `from`, rounded to `prec`. At PREC_DOUBLE the copy serves only for
 * ballmat_apply and for sizes. */
void ballmat_init_set(struct ballmat *s, const struct ballmat *from, mpfr_prec_t prec);

/* Every stored entry, including those that have only a radius. */
void ballmat_init_copy(struct ballmat *s, const struct ballmat *from);

/* The same for the rows × cols entries from (row, col) on. */
void ballmat_init_window(struct ballmat *s, const struct ballmat *from, size_t row, size_t col,
                         size_t rows, size_t cols);

/* [a b; c d] */
void ballmat_init_quadrants(struct ballmat *s, const struct ballmat *a, const struct ballmat *b,
                            const struct ballmat *c, const struct ballmat *d);

void ballmat_init_selection(struct ballmat *s, const struct ballmat *from, struct selection rows,
                            struct selection cols);

/* The columns in which these rows have an entry. The caller frees the array that is returned, into
 * which `cols` points. */
size_t *ballmat_columns_used(struct selection *cols, const struct ballmat *s,
                             struct selection rows);

/* A ball around a random matrix from `from`, whose radii of the data are so large that it holds all
 * of `from`. */
void ballmat_init_disturbed(struct ballmat *s, const struct ballmat *from, uint64_t *seed);

void mat_init_midpoints(struct mat *a, const struct ballmat *from, mpfr_prec_t prec);

/* Sets the entries that `from` stores, to its midpoints times 2^exponent. */
void mat_set_midpoints(struct mat *a, const struct ballmat *from, long exponent);

/* The index of entry (i, j), or s->count if it is not stored. */
size_t ballmat_find(const struct ballmat *s, size_t i, size_t j);

/* |s_ij|, which is zero outside the matrix. */
struct mag ballmat_entry_size(const struct ballmat *s, size_t i, size_t j);

/* Entry (i, j) is multiplied by 2^(row[i] + col[j]). */
void ballmat_scale_2exp(struct ballmat *s, const long *row, const long *col);

void ballmat_mul_2exp(struct ballmat *s, long exponent);
void ballmat_negate(struct ballmat *s);

/* Sets to zero the entries that vanish within their radius. */
void ballmat_zero_vanishing(struct ballmat *s);

/* Makes exactly zero the rows i for which chosen[i] holds. */
void ballmat_zero_rows(struct ballmat *s, const bool *chosen);

/* The size of the largest midpoint. */
struct mag ballmat_largest(const struct ballmat *s);

/* The size of the largest entry of each column. The caller frees the array. */
struct mag *ballmat_column_sizes(const struct ballmat *s);

/* Bounds on the sizes of all entries, by rows, with or without the radii of the data. The caller
 * frees the array. */
struct mag *ballmat_entry_bounds(const struct ballmat *s, bool with_data);

/* The Frobenius norm of the midpoints, and a bound on that of the radii. */
struct mag ballmat_norm(const struct ballmat *s);
struct radius ballmat_radius_norm(const struct ballmat *s);

/* y += s x, for rows x and y in the arithmetic of s. */
void ballmat_apply(struct mat *y, const struct ballmat *s, const struct mat *x);

#endif
