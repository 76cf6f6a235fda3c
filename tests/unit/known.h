/* Riccati problems built backwards from a solution P, a gain K and a stable closed loop C. With
 * M = E in continuous time and M = EC in discrete time,
 *
 *     A = EC + BK,   S = KᵀR − MᵀPB,
 *     Q = KᵀRK − AᵀPE − EᵀPA   or   Q = EᵀPE − AᵀPA + Kᵀ(R + BᵀPB)K.
 *
 * The entries are binary fractions, and powers of ten then change the units, so the text is exact.
 */
#ifndef TESTS_KNOWN_H
#define TESTS_KNOWN_H

#include "arith/dense/product.h"
#include "unit.h"

#include <stdlib.h>

enum { KNOWN_PREC = 2400, KNOWN_DIGITS = 700, MOST_STATES = 24, WEAK_BITS = 70 };

struct known {
    struct mat a, b, q, r, s, e, p, k;
};

struct recipe {
    long most_states, decades; /* of the units, either way */
    bool discrete, filter, mass;
    bool defective;  /* The closed loop is one Jordan chain, far from normal. */
    bool weak;       /* The two halves of the states are coupled by 2^−WEAK_BITS. */
    bool indefinite; /* There is an S, and R is indefinite, or in discrete time singular. */
    long digits;     /* to which the input is rounded, or 0 */
};

static inline void init_integers(struct mat *a, size_t rows, size_t cols, long reach,
                                 uint64_t *seed) {
    mat_init(a, rows, cols, KNOWN_PREC);
    for (size_t k = 0; k < rows * cols; k++)
        mpfr_set_si(a->m + k, random_between(seed, -reach, reach), MPFR_RNDN);
}

static inline void weaken(struct mat *a, struct recipe recipe) {
    for (size_t i = 0; recipe.weak && i < a->rows; i++)
        for (size_t j = 0; j < a->cols; j++)
            if ((2 * i < a->rows) != (2 * j < a->cols))
                mpfr_div_2ui(mat_at(a, i, j), mat_at(a, i, j), WEAK_BITS, MPFR_RNDN);
}

/* out += factor aᵀ w b, where a null w is the identity. */
static inline void add_form(struct mat *out, double factor, const struct mat *a,
                            const struct mat *w, const struct mat *b) {
    struct mat transposed, right = {0}, product;
    mat_init_transpose(&transposed, a, KNOWN_PREC);
    if (w)
        mat_init_mul(&right, w, b, KNOWN_PREC);
    mat_init(&product, out->rows, out->cols, KNOWN_PREC);
    mat_mul_plain(&product, &transposed, w ? &right : b);
    mat_axpy(out, factor, &product);
    MAT_CLEAR(&transposed, &right, &product);
}

static inline void init_stable(struct mat *c, size_t n, struct recipe recipe, uint64_t *seed) {
    const double repeated = recipe.discrete ? (double)random_between(seed, -1, 1) / 2 : -1;
    init_integers(c, n, n, 9, seed);
    for (size_t i = 0; i < n; i++) { /* or else a skew matrix less a positive diagonal */
        mat_set_d(c, i, i, recipe.defective ? repeated : (double)random_between(seed, -50, -1));
        for (size_t j = 0; j < i; j++)
            mat_set_d(c, i, j, recipe.defective ? 0 : -mat_get_d(c, j, i));
    }
    if (recipe.discrete && !recipe.defective)
        mat_scale(c, exp2(-floor(mat_norm(c).log2 + 1.01)));
    weaken(c, recipe);
}

/* I + XᵀX */
static inline void init_positive(struct mat *p, size_t n, long reach, struct recipe recipe,
                                 uint64_t *seed) {
    struct mat root;
    init_integers(&root, n, n, reach, seed);
    weaken(&root, recipe);
    mat_init_identity(p, n, KNOWN_PREC);
    add_form(p, 1, &root, NULL, &root);
    mat_clear(&root);
}

static inline void init_state_weight(struct known *x, bool discrete) {
    struct mat weight;
    mat_init(&x->q, x->a.rows, x->a.rows, KNOWN_PREC);
    mat_init_set(&weight, &x->r, KNOWN_PREC);
    if (discrete) {
        add_form(&weight, 1, &x->b, &x->p, &x->b);
        add_form(&x->q, 1, &x->e, &x->p, &x->e);
        add_form(&x->q, -1, &x->a, &x->p, &x->a);
    } else {
        add_form(&x->q, -1, &x->a, &x->p, &x->e);
        add_form(&x->q, -1, &x->e, &x->p, &x->a);
    }
    add_form(&x->q, 1, &x->k, &weight, &x->k);
    mat_clear(&weight);
}

/* Multiplies entry (i, j) by 10^(row_sign row[i] + col[j] + shift). */
static inline void rescale(struct mat *a, long row_sign, const long *row, const long *col,
                           long shift) {
    MPFR_DECL_INIT(power, KNOWN_PREC);
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = 0; j < a->cols; j++) {
            const long exponent = row_sign * row[i] + col[j] + shift;
            mpfr_ui_pow_ui(power, 10, (unsigned long)labs(exponent), MPFR_RNDN);
            (exponent < 0 ? mpfr_div : mpfr_mul)(mat_at(a, i, j), mat_at(a, i, j), power,
                                                 MPFR_RNDN);
        }
}

/* New units for the states, the inputs and the time, and with a mass matrix for each equation. */
static inline void change_units(struct known *x, struct recipe recipe, uint64_t *seed) {
    long state[MOST_STATES + 1], input[MOST_STATES + 1], equation[MOST_STATES + 1];
    for (size_t i = 0; i <= MOST_STATES; i++) {
        state[i] = random_between(seed, -recipe.decades, recipe.decades);
        input[i] = random_between(seed, -recipe.decades, recipe.decades);
        equation[i] =
            recipe.mass ? random_between(seed, -recipe.decades, recipe.decades) : state[i];
    }
    const long time = recipe.discrete ? 0 : random_between(seed, -recipe.decades, recipe.decades);
    rescale(&x->e, -1, equation, state, 0);
    rescale(&x->a, -1, equation, state, time);
    rescale(&x->b, -1, equation, input, time);
    rescale(&x->q, 1, state, state, time);
    rescale(&x->r, 1, input, input, time);
    rescale(&x->s, 1, state, input, time);
    rescale(&x->p, 1, equation, equation, 0);
    rescale(&x->k, -1, input, state, 0);
}

static inline void known_init(struct known *x, struct recipe recipe, uint64_t *seed) {
    const size_t n = (size_t)random_between(seed, 1, recipe.most_states);
    const size_t m = (size_t)random_between(seed, 1, (long)n + 1);
    struct mat closed, moved, weighted;
    init_positive(&x->p, n, 5, recipe, seed);
    init_positive(&x->e, n, recipe.mass ? 2 : 0, recipe, seed);
    if (recipe.mass)
        mat_swap_rows(&x->e, 0, (n - 1) / 2);
    init_integers(&x->b, n, m, 3, seed);
    weaken(&x->b, recipe);
    mat_init_identity(&x->r, m, KNOWN_PREC);
    for (size_t j = 0; recipe.indefinite && j < (recipe.discrete ? 1 : m); j += 2)
        mat_set_d(&x->r, j, j, recipe.discrete ? 0 : -1);
    mat_set_d(&x->b, 0, 0, 1); /* so that R + BᵀPB is positive definite */

    init_stable(&closed, n, recipe, seed);
    mat_init_mul(&x->a, &x->e, &closed, KNOWN_PREC);
    mat_init_set(&moved, recipe.discrete ? &x->a : &x->e, KNOWN_PREC);
    init_integers(&x->k, m, n, recipe.indefinite ? 9 : 0, seed);
    mat_init(&x->s, n, m, KNOWN_PREC);
    if (recipe.indefinite) {
        add_form(&x->s, 1, &x->k, NULL, &x->r);
        add_form(&x->s, -1, &moved, &x->p, &x->b);
    } else {
        add_form(&x->k, 1, &x->b, &x->p, &moved);
    }
    mat_init_mul(&weighted, &x->b, &x->k, KNOWN_PREC);
    mat_axpy(&x->a, 1, &weighted);
    init_state_weight(x, recipe.discrete);
    change_units(x, recipe, seed);
    MAT_CLEAR(&closed, &moved, &weighted);
}

static inline void known_clear(struct known *x) {
    MAT_CLEAR(&x->a, &x->b, &x->q, &x->r, &x->s, &x->e, &x->p, &x->k);
}

#endif
