/* Factors come with bounds that are known beforehand. An inverse is found by any means, and then
 * measured. */
#include "control/response/resolvent.h"

#include "arith/dense/product.h"
#include "arith/dense/solve.h"

/* In bounds on the rounding of doubles, a smaller number counts as this. That covers underflow. */
static const struct mag LEAST_DOUBLE = {-400};

/* The real matrix with [re im; −im re] for each entry. A complex matrix times this is the complex
 * product. */
static void init_real_form(struct mat *form, const struct mat *from, mpfr_prec_t prec) {
    mat_init(form, 2 * from->rows, from->cols, prec);
    struct mat even = mat_view(form, 0, 0, from->rows, from->cols);
    even.stride *= 2;
    mat_set(&even, from);
    for (size_t i = 0; i < form->rows; i += 2)
        for (size_t j = 0; j < form->cols; j += 2)
            if (mat_is_double(form)) {
                *mat_at_d(form, i + 1, j) = -*mat_at_d(form, i, j + 1);
                *mat_at_d(form, i + 1, j + 1) = *mat_at_d(form, i, j);
            } else {
                mpfr_neg(mat_at(form, i + 1, j), mat_at(form, i, j + 1), MPFR_RNDN);
                mpfr_set(mat_at(form, i + 1, j + 1), mat_at(form, i, j), MPFR_RNDN);
            }
}

void complex_init_mul(struct mat *c, const struct mat *a, const struct mat *b) {
    struct mat form;
    init_real_form(&form, b, a->prec);
    mat_init_mul(c, a, &form, a->prec);
    mat_clear(&form);
}

static bool init_by_factors(struct resolvent *r, struct magmat *error, const struct mat *m,
                            const struct mat *b, const struct mat *c) {
    if (!lu_init(&r->lu, m))
        return false;
    struct mat y;
    mat_init_set(&r->x, b, b->prec);
    lu_solve(&r->x, &r->lu);
    mat_init(&y, c->cols / 2, 2 * c->rows, c->prec);
    for (size_t i = 0; i < c->rows; i++)
        for (size_t j = 0; j < c->cols; j++)
            mat_set_mpfr(&y, j / 2, 2 * i + j % 2, mat_at(c, i, j));
    lu_solve_transposed(&y, &r->lu);
    magmat_init_moduli(&r->y, &y);
    magmat_transpose(&r->y);
    magmat_init(&r->residual, b->rows, b->cols / 2);
    lu_add_backward_error(error, &r->lu);
    mat_clear(&y);
    return true;
}

/* Adds to `c` the error of a complex product at `prec`, with the rounding of its factors, whose
 * moduli are `a` and `b`. */
static void add_product_error(struct magmat *c, const struct magmat *a, const struct magmat *b,
                              mpfr_prec_t prec) {
    const struct mag gamma = mag_scale(mag_2exp(-(double)prec), 4 * ((double)a->cols + 4));
    struct magmat left, right;
    magmat_init_scaled(&left, a, gamma);
    magmat_init_scaled(&right, b, MAG_ONE);
    if (prec == PREC_DOUBLE) {
        magmat_raise(&left, mag_mul(LEAST_DOUBLE, gamma));
        magmat_raise(&right, LEAST_DOUBLE);
    }
    magmat_addmul(c, &left, &right);
    MAGMAT_CLEAR(&left, &right);
}

/* x += R rest. Each column is brought to order one on the way, to suit a double. */
static void correct(struct mat *x, const struct mat *inverse, const struct mat *rest) {
    struct mat scaled, step;
    mat_init(&scaled, rest->rows, rest->cols, inverse->prec);
    for (size_t j = 0; j < rest->cols; j += 2) {
        const struct mat from = mat_view(rest, 0, j, rest->rows, 2);
        struct mat to = mat_view(&scaled, 0, j, rest->rows, 2);
        mat_set_2exp(&to, &from, -mag_exponent(mat_norm(&from)));
    }
    complex_init_mul(&step, inverse, &scaled);
    for (size_t j = 0; j < rest->cols; j += 2) {
        const struct mat source = mat_view(rest, 0, j, rest->rows, 2);
        const struct mat from = mat_view(&step, 0, j, rest->rows, 2);
        struct mat to = mat_view(x, 0, j, rest->rows, 2);
        mat_add_2exp(&to, &from, mag_exponent(mat_norm(&source)));
    }
    MAT_CLEAR(&scaled, &step);
}

/* Whether each residual is near the rounding of its own terms. */
static bool is_refined(const struct resolvent *r, const struct magmat *noise) {
    enum { NEAR_BITS = 4 };
    for (size_t k = 0; k < noise->rows * noise->cols; k++)
        if (mag_lt(mag_mul_2exp(noise->entries[k], NEAR_BITS), r->residual.entries[k]))
            return false;
    return true;
}

/* Iterative refinement, until it is done or stalls. An entry of X that is exactly zero can shrink
 * with its residual for ever, so the residual has a floor. */
static bool refine(struct resolvent *r, const struct mat *inverse, const struct mat *m,
                   const struct magmat *sizes, const struct mat *b) {
    enum { LEAST_GAIN_BITS = 4 };
    struct mat rest;
    struct magmat noise = {0}, x;
    bool refined = false;
    mat_init(&r->x, b->rows, b->cols, b->prec);
    mat_init_set(&rest, b, b->prec);
    const struct mag least = mag_mul_2exp(mat_norm(b), -3 * (double)b->prec);
    for (struct mag before = MAG_INFINITE;
         !refined && mag_lt(least, before) &&
         mag_lt(mag_mul_2exp(mat_norm(&rest), LEAST_GAIN_BITS), before);) {
        before = mat_norm(&rest);
        correct(&r->x, inverse, &rest);
        mat_clear(&rest);
        complex_init_mul(&rest, m, &r->x);
        mat_scale(&rest, -1);
        mat_axpy(&rest, 1, b);
        MAGMAT_CLEAR(&r->residual, &noise);
        magmat_init_moduli(&r->residual, &rest);
        magmat_init_moduli(&x, &r->x);
        magmat_init(&noise, x.rows, x.cols);
        add_product_error(&noise, sizes, &x, m->prec);
        refined = is_refined(r, &noise);
        MAGMAT_CLEAR(&x);
    }
    const bool usable = noise.entries && (refined || !mat_is_double(inverse));
    if (usable)
        magmat_add(&r->residual, &noise);
    mat_clear(&rest);
    MAGMAT_CLEAR(&noise);
    return usable;
}

/* Sets the bounds on |R|, |I − RM| and |CR|. */
static void measure(struct resolvent *r, const struct mat *inverse, const struct mat *form,
                    const struct magmat *sizes, const struct mat *c) {
    struct mat product, outputs;
    struct magmat output_sizes;
    magmat_init_moduli(&r->inverse, inverse);
    mat_init_mul(&product, inverse, form, inverse->prec);
    struct mat diagonal = mat_view(&product, 0, 0, product.rows, product.rows);
    diagonal.stride++; /* the real part of entry (i, i) is in column 2i */
    mat_add_diagonal(&diagonal, -1);
    magmat_init_moduli(&r->defect, &product);
    add_product_error(&r->defect, &r->inverse, sizes, inverse->prec);
    mat_clear(&product);

    mat_init_set(&outputs, c, inverse->prec);
    complex_init_mul(&product, &outputs, inverse);
    magmat_init_moduli(&r->y, &product);
    magmat_init_moduli(&output_sizes, c);
    add_product_error(&r->y, &output_sizes, &r->inverse, inverse->prec);
    MAT_CLEAR(&product, &outputs);
    MAGMAT_CLEAR(&output_sizes);
}

static bool init_by_inverse(struct resolvent *r, mpfr_prec_t prec, const struct mat *m,
                            const struct mat *b, const struct mat *c) {
    struct mat form, whole;
    struct magmat sizes;
    init_real_form(&form, m, prec);
    mat_init_set(&whole, &form, prec);
    magmat_init_moduli(&sizes, m);
    struct mat inverse = mat_view(&whole, 0, 0, m->rows, m->cols);
    inverse.stride *= 2;
    const bool ok = mat_invert(&whole, NULL) && refine(r, &inverse, m, &sizes, b);
    if (ok)
        measure(r, &inverse, &form, &sizes, c);
    MAT_CLEAR(&form, &whole);
    MAGMAT_CLEAR(&sizes);
    return ok && mag_is_finite(magmat_largest(&r->y));
}

bool resolvent_init(struct resolvent *r, struct magmat *error, enum resolvent_method method,
                    const struct mat *m, const struct mat *b, const struct mat *c) {
    *r = (struct resolvent){0};
    return method == RESOLVENT_FACTORS
               ? init_by_factors(r, error, m, b, c)
               : init_by_inverse(r, method == RESOLVENT_DOUBLES ? PREC_DOUBLE : m->prec, m, b, c);
}

void resolvent_clear(struct resolvent *r) {
    mat_clear(&r->x);
    MAGMAT_CLEAR(&r->residual, &r->y, &r->defect, &r->inverse);
    lu_clear(&r->lu);
}

void resolvent_bound(struct magmat *v, const struct resolvent *r) {
    if (!r->inverse.entries) {
        lu_bound_inverse(v, &r->lu);
        return;
    }
    struct magmat from = *v;
    magmat_init(v, from.rows, from.cols);
    magmat_addmul(v, &r->inverse, &from);
    MAGMAT_CLEAR(&from);
}
