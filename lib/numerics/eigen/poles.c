/* Copies, sorts and compares eigenvalues with bounds. */
#include "numerics/eigen/poles.h"

#include "arith/number/number.h"
#include "base/memory.h"
#include "numerics/eigen/basis.h"

#include <stdlib.h>

enum { MESSAGE_DIGITS = 12 };

void poles_init_blank(struct poles *poles, size_t count, mpfr_prec_t prec) {
    mat_init(&poles->values, count, 2, prec);
    poles->bounds = memory_alloc(count, sizeof *poles->bounds);
}

void poles_clear(struct poles *poles) {
    mat_clear(&poles->values);
    free(poles->bounds);
    *poles = (struct poles){0};
}

void poles_copy(struct poles *to, size_t i, const struct poles *from, size_t j) {
    struct mat row = mat_row(&to->values, i);
    const struct mat source = mat_row(&from->values, j);
    struct radius *radius = &to->bounds[i].radius;
    mat_set(&row, &source);
    to->bounds[i] = from->bounds[j];
    if (row.prec < source.prec)
        radius->rounding =
            mag_add(radius->rounding, mag_mul_2exp(mat_norm(&row), -(double)row.prec));
}

void poles_append(struct poles *poles, const struct poles *more) {
    const size_t own = poles_count(poles), count = own + poles_count(more);
    struct poles all;
    if (count == own)
        return;
    poles_init_blank(&all, count,
                     poles->values.prec > more->values.prec ? poles->values.prec
                                                            : more->values.prec);
    for (size_t k = 0; k < count; k++)
        poles_copy(&all, k, k < own ? poles : more, k < own ? k : k - own);
    poles_clear(poles);
    *poles = all;
}

void eigenvalues_conjugate(struct mat *values) {
    for (size_t k = 0; k < values->rows; k++)
        if (mat_sign(values, k, 1) != 0)
            mpfr_neg(mat_at(values, k, 1), mat_at(values, k, 1), MPFR_RNDN);
}

/* A pole's place, and the three numbers by which it is sorted. */
struct sort_key {
    mpfr_srcptr numbers;
    size_t index;
};

static int larger_first(const void *left, const void *right) {
    const struct sort_key *a = left, *b = right;
    for (int k = 0; k < 3; k++)
        if (!mpfr_equal_p(a->numbers + k, b->numbers + k))
            return mpfr_cmp(b->numbers + k, a->numbers + k);
    return (a->index > b->index) - (a->index < b->index);
}

void poles_sort(struct poles *poles, bool discrete, mpfr_prec_t bits) {
    const size_t n = poles_count(poles);
    if (n == 0)
        return;
    struct sort_key *keys = memory_alloc(n, sizeof *keys);
    struct poles sorted;
    struct mat numbers;
    mat_init(&numbers, n, 3, bits == PREC_DOUBLE ? bits + 1 : bits);
    struct mat parts = mat_view(&numbers, 0, 1, n, 2);
    mat_set(&parts, &poles->values);
    for (size_t i = 0; i < n; i++) {
        if (discrete)
            mpfr_hypot(mat_at(&numbers, i, 0), mat_at(&poles->values, i, 0),
                       mat_at(&poles->values, i, 1), MPFR_RNDN);
        keys[i] = (struct sort_key){mat_at(&numbers, i, 0), i};
    }
    qsort(keys, n, sizeof *keys, larger_first);
    poles_init_blank(&sorted, n, poles->values.prec);
    for (size_t i = 0; i < n; i++)
        poles_copy(&sorted, i, poles, keys[i].index);
    poles_clear(poles);
    *poles = sorted;
    mat_clear(&numbers);
    free(keys);
}

struct text pole_text(const struct poles *poles, size_t k) {
    struct text text = {0};
    mpfr_srcptr re = mat_at(&poles->values, k, 0), im = mat_at(&poles->values, k, 1);
    if (!mpfr_zero_p(re) || mpfr_zero_p(im))
        number_print(&text, re, MESSAGE_DIGITS);
    if (!mpfr_zero_p(im)) {
        text_puts(&text, !mpfr_zero_p(re) && mpfr_sgn(im) > 0 ? "+" : "");
        number_print(&text, im, MESSAGE_DIGITS);
        text_putc(&text, 'i');
    }
    return text;
}

struct mag pole_relative_error(const struct poles *poles, size_t k, bool discrete) {
    const struct mag error = pole_error(poles, k), modulus = eigenvalue_modulus(&poles->values, k);
    if (mag_is_zero(error) || (discrete && mag_le(modulus, mag_mul_2exp(error, 1))))
        return error;
    return mag_div(error, modulus);
}

struct mag poles_worst_error(const struct poles *poles, bool discrete) {
    struct mag worst = MAG_ZERO;
    for (size_t k = 0; k < poles_count(poles); k++)
        mag_raise(&worst, pole_relative_error(poles, k, discrete));
    return worst;
}

bool poles_overlap(const struct poles *a, size_t i, const struct poles *b, size_t j) {
    return mag_le(eigenvalue_distance(&a->values, i, &b->values, j),
                  mag_add(pole_error(a, i), pole_error(b, j)));
}

bool poles_mirror_overlap(const struct poles *poles, size_t i, size_t j) {
    MPFR_DECL_INIT(re, 64);
    MPFR_DECL_INIT(im, 64);
    mpfr_add(re, mat_at(&poles->values, i, 0), mat_at(&poles->values, j, 0), MPFR_RNDN);
    mpfr_sub(im, mat_at(&poles->values, i, 1), mat_at(&poles->values, j, 1), MPFR_RNDN);
    return mag_le(mag_hypot(mag_of(re), mag_of(im)),
                  mag_add(pole_error(poles, i), pole_error(poles, j)));
}

void poles_clusters(struct partition *clusters, const struct poles *poles) {
    partition_init(clusters, poles_count(poles));
    for (size_t i = 0; i < poles_count(poles); i++)
        for (size_t j = 0; j < i; j++)
            if (poles_overlap(poles, i, poles, j))
                partition_join(clusters, i, j);
    partition_finish(clusters);
}
