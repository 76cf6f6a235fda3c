/* With a bar for the blocks as they are written, the terms follow from two identities:
 *
 *     XY − X̄Ȳ = (X − X̄) Y + X̄ (Y − Ȳ),     E⁻¹X − Ē⁻¹X̄ = E⁻¹ ((X − X̄) − (E − Ē) Ē⁻¹X̄).
 *
 * An error can have either sign, so the signs of the terms are not kept. */
#include "arith/ball/factored.h"

#include "arith/ball/algebra.h"
#include "arith/dense/product_bounds.h"
#include "base/memory.h"

#include <stdlib.h>

enum { ERROR_PREC = 64 }; /* of the midpoints of an error, which are zero unless it is drawn */

static bool is_identity(const struct ballmat *factor) {
    return !factor || !factor->start;
}

static void term_clear(struct factored_term *term) {
    BALLMAT_CLEAR(&term->left, &term->error, &term->right);
}

/* Takes over the term, and keeps it unless it is zero. */
static void append(struct factored *m, struct factored_term term) {
    if (term.error.count == 0 || (!is_identity(&term.left) && term.left.count == 0) ||
        (!is_identity(&term.right) && term.right.count == 0)) {
        term_clear(&term);
        return;
    }
    m->terms = memory_resize(m->terms, m->count + 1, sizeof *m->terms);
    m->terms[m->count++] = term;
}

void factored_init(struct factored *m, struct ballmat *block) {
    struct factored_term term = {0};
    size_t rounded = 0;
    *m = (struct factored){0};
    for (size_t k = 0; k < block->count; k++)
        rounded += !mag_is_zero(block->radius[k].data);
    ballmat_init(&term.error, block->rows, block->cols, rounded, ERROR_PREC);
    for (size_t i = 0; rounded && i < block->rows; i++)
        for (size_t k = block->start[i]; k < block->start[i + 1]; k++)
            if (!mag_is_zero(block->radius[k].data))
                ballmat_push(&term.error, i, block->col[k],
                             (struct radius){block->radius[k].data, MAG_ZERO});
    ballmat_finish(&term.error);
    append(m, term);
    ballmat_replace(&m->ball, block);
}

void factored_clear(struct factored *m) {
    for (size_t k = 0; k < m->count; k++)
        term_clear(&m->terms[k]);
    free(m->terms);
    ballmat_clear(&m->ball);
    *m = (struct factored){0};
}

void factored_clear_all(struct factored *const *list) {
    for (; *list; list++)
        factored_clear(*list);
}

/* Of the error, only the rows and columns that the selected ones depend on are kept. */
static struct factored_term select_term(const struct factored_term *term, struct selection rows,
                                        struct selection cols) {
    struct factored_term part = {0};
    struct selection error_rows = rows, error_cols = cols;
    size_t *row_list = NULL, *col_list = NULL;
    if (!is_identity(&term->left)) {
        row_list = ballmat_columns_used(&error_rows, &term->left, rows);
        ballmat_init_selection(&part.left, &term->left, rows, error_rows);
    }
    if (!is_identity(&term->right)) {
        col_list = ballmat_columns_used(&error_cols, &term->error, error_rows);
        ballmat_init_selection(&part.right, &term->right, error_cols, cols);
    }
    ballmat_init_selection(&part.error, &term->error, error_rows, error_cols);
    free(row_list);
    free(col_list);
    return part;
}

void factored_init_selection(struct factored *part, const struct factored *m, struct selection rows,
                             struct selection cols) {
    *part = (struct factored){.overstated = m->overstated};
    ballmat_init_selection(&part->ball, &m->ball, rows, cols);
    for (size_t k = 0; k < m->count; k++)
        append(part, select_term(&m->terms[k], rows, cols));
}

/* The product of two factors, either of which may be the identity. */
static struct ballmat product_of(const struct ballmat *a, const struct ballmat *b) {
    struct ballmat product = {0};
    if (!is_identity(a) && !is_identity(b))
        ballmat_init_mul(&product, a, b);
    else if (!is_identity(a) || !is_identity(b))
        ballmat_init_copy(&product, is_identity(a) ? b : a);
    return product;
}

/* Appends the terms of `from`, each between the two factors. */
static void append_between(struct factored *m, const struct ballmat *left,
                           const struct factored *from, const struct ballmat *right) {
    for (size_t k = 0; k < from->count; k++) {
        const struct factored_term *term = &from->terms[k];
        append(m,
               (struct factored_term){product_of(left, &term->left), product_of(&term->error, NULL),
                                      product_of(&term->right, right)});
    }
    m->overstated = m->overstated || from->overstated;
}

void ballmat_init_nominal(struct ballmat *nominal, const struct ballmat *from) {
    ballmat_init_copy(nominal, from);
    for (size_t k = 0; k < nominal->count; k++)
        nominal->radius[k].data = MAG_ZERO;
}

void factored_addmul(struct factored *m, int sign, const struct factored *x,
                     const struct factored *y) {
    struct ballmat nominal;
    if (x->ball.count == 0 || y->ball.count == 0)
        return;
    ballmat_addmul(&m->ball, sign, &x->ball, &y->ball);
    ballmat_init_nominal(&nominal, &x->ball);
    append_between(m, NULL, x, &y->ball);
    append_between(m, &nominal, y, NULL);
    ballmat_clear(&nominal);
}

/* The largest identity, at (row, col) among zeros. */
static void init_embedding(struct ballmat *e, size_t rows, size_t cols, size_t row, size_t col,
                           mpfr_prec_t prec) {
    const size_t order = rows < cols ? rows : cols;
    ballmat_init(e, rows, cols, order, prec);
    for (size_t i = 0; i < order; i++)
        mpfr_set_ui(ballmat_push(e, row + i, col + i, ZERO_RADIUS), 1, MPFR_RNDN);
    ballmat_finish(e);
}

void factored_add_at(struct factored *m, size_t row, size_t col, const struct factored *x) {
    struct ballmat left, right;
    init_embedding(&left, m->ball.rows, x->ball.rows, row, 0, m->ball.values.prec);
    init_embedding(&right, x->ball.cols, m->ball.cols, 0, col, m->ball.values.prec);
    ballmat_add_at(&m->ball, row, col, 1, &x->ball);
    append_between(m, &left, x, &right);
    BALLMAT_CLEAR(&left, &right);
}

void factored_init_loop(struct factored *m, struct ballmat *a, struct ballmat *b,
                        struct ballmat *k) {
    struct factored inputs, gain;
    factored_init(m, a);
    factored_init(&inputs, b);
    factored_init(&gain, k);
    factored_addmul(m, -1, &inputs, &gain);
    FACTORED_CLEAR(&inputs, &gain);
}

void factored_solve(struct factored *m, const struct factored *e, const struct ballmat *inverse) {
    struct factored solved = {0};
    struct ballmat nominal;
    ballmat_init_mul(&solved.ball, inverse, &m->ball);
    ballmat_init_nominal(&nominal, &solved.ball);
    append_between(&solved, inverse, m, NULL);
    append_between(&solved, inverse, e, &nominal);
    ballmat_clear(&nominal);
    factored_clear(m);
    *m = solved;
}

/* A full array of magnitudes. It stands for the identity if it has no entries. */
struct sizes {
    struct mag *entries;
    size_t rows, cols;
};

static struct sizes sizes_of_product(const struct ballmat *a, const struct ballmat *b) {
    if (is_identity(a) || is_identity(b)) {
        const struct ballmat *only = is_identity(a) ? b : a;
        return is_identity(only)
                   ? (struct sizes){0}
                   : (struct sizes){ballmat_entry_bounds(only, true), only->rows, only->cols};
    }
    struct ballmat product = product_of(a, b);
    const struct sizes sizes = {ballmat_entry_bounds(&product, true), product.rows, product.cols};
    ballmat_clear(&product);
    return sizes;
}

/* This takes over both factors. */
static struct sizes multiply_sizes(struct sizes a, struct sizes b) {
    if (!a.entries || !b.entries)
        return a.entries ? a : b;
    const struct sizes c = {memory_alloc(a.rows * b.cols, sizeof *c.entries), a.rows, b.cols};
    product_bound(c.entries, a.entries, b.entries, a.rows, a.cols, b.cols);
    free(a.entries);
    free(b.entries);
    return c;
}

void factored_add_bounds(struct mag *bounds, const struct ballmat *w, const struct factored *m,
                         const struct ballmat *v) {
    for (size_t t = 0; t < m->count; t++) {
        const struct factored_term *term = &m->terms[t];
        const struct sizes half =
            multiply_sizes(sizes_of_product(w, &term->left), sizes_of_product(&term->error, NULL));
        const struct sizes whole = multiply_sizes(half, sizes_of_product(&term->right, v));
        for (size_t k = 0; k < whole.rows * whole.cols; k++)
            bounds[k] = mag_add(bounds[k], whole.entries[k]);
        free(whole.entries);
    }
}

void ballmat_init_drawn(struct ballmat *drawn, const struct factored *m, uint64_t *seed) {
    ballmat_init_copy(drawn, &m->ball);
    for (size_t t = 0; t < m->count; t++) {
        const struct factored_term *term = &m->terms[t];
        struct ballmat change;
        ballmat_init_disturbed(&change, &term->error, seed);
        ballmat_round(&change, m->ball.values.prec);
        if (!is_identity(&term->left))
            ballmat_mul_left(&change, &term->left);
        if (!is_identity(&term->right))
            ballmat_mul_right(&change, &term->right);
        ballmat_add(drawn, 1, &change);
        ballmat_clear(&change);
    }
    ballmat_drop_radii(drawn);
}
