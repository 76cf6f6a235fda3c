/* Dense matrices of rational numbers, for the proofs that floating point cannot give: that a rank
 * is deficient, or that a part of an eigenvalue is exactly zero. Operations skip zero entries. */
#ifndef ARITH_EXACT_RATIONAL_H
#define ARITH_EXACT_RATIONAL_H

#include "arith/number/decimals.h"

#include <gmp.h>

/* Exact arithmetic is given up when the entries of one matrix span more decades than this. */
enum { MOST_EXACT_DECADES = 250000 };

/* The matrix is 10^exponent times its entries, so a common scale costs nothing. */
struct ratmat {
    size_t rows, cols;
    mpq_ptr entries; /* row by row */
    long exponent;
    bool too_wide; /* It or an operand passed MOST_EXACT_DECADES, and its entries mean nothing. */
};

/* Some rows or columns, by rising index. */
struct selection {
    const size_t *indices; /* NULL for 0 … count − 1 */
    size_t count;
};

/* The place of `index` in the selection, or its count if it is not selected. */
size_t selection_find(struct selection selection, size_t index);

static inline size_t selection_at(struct selection selection, size_t k) {
    return selection.indices ? selection.indices[k] : k;
}

static inline struct selection selection_all(size_t count) {
    return (struct selection){NULL, count};
}

static inline mpq_ptr ratmat_at(const struct ratmat *a, size_t i, size_t j) {
    return a->entries + i * a->cols + j;
}

void ratmat_init(struct ratmat *a, size_t rows, size_t cols); /* to zero */
void ratmat_clear(struct ratmat *a);
void ratmat_clear_all(struct ratmat *const *list); /* ended by NULL */
#define RATMAT_CLEAR(...) ratmat_clear_all((struct ratmat *[]){__VA_ARGS__, NULL})

/* Some rows and columns of a matrix, with the numbers as they are written. */
void ratmat_init_decimals(struct ratmat *a, const struct decimals *from, struct selection rows,
                          struct selection cols);
void ratmat_init_selection(struct ratmat *a, const struct ratmat *from, struct selection rows,
                           struct selection cols);

void ratmat_init_transpose(struct ratmat *a, const struct ratmat *from);
void ratmat_init_mul(struct ratmat *c, const struct ratmat *a, const struct ratmat *b);

/* Adds sign · b to the block of `a` whose corner is (row, col). */
void ratmat_add_at(struct ratmat *a, size_t row, size_t col, int sign, const struct ratmat *b);

/* a += sign b c */
void ratmat_addmul(struct ratmat *a, int sign, const struct ratmat *b, const struct ratmat *c);

/* a = (a + aᵀ)/2 */
void ratmat_symmetrise(struct ratmat *a);

/* Replaces b by a⁻¹b, and overwrites a. Returns false if a is singular. */
bool ratmat_solve(struct ratmat *a, struct ratmat *b);

bool ratmat_is_zero(const struct ratmat *a);

#endif
