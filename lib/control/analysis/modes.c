/* The test of Popov, Belevitch and Hautus: a mode is controllable if its left eigenvector y has
 * yB ≠ 0. In an approximate basis of eigenvectors, A becomes Λ + F and B becomes G. Let r_k be the
 * sum of column k of |F|. If Gershgorin's disc j is isolated, its eigenvector can be scaled to
 * y_j = 1 with every |y_k| ≤ ε < 1, and column k of the equation y(Λ + F) = λy then gives
 *
 *     |y_k| ≤ (|F_jk| + ε r_k) / (|λ_j − λ_k| − r_j).
 *
 * The mode is controllable if, for some input, G_j outweighs the sum of the |y_k G_k|. */
#include "control/analysis/modes.h"

#include "arith/ball/algebra.h"
#include "arith/ball/balance.h"
#include "base/memory.h"
#include "numerics/eigen/basis.h"
#include "numerics/eigen/enclosure.h"
#include "numerics/eigen/schur.h"

#include <stdlib.h>

/* This covers the rounding of the magnitudes themselves. */
static const double SAFETY = 1.001;

/* The sizes of the entries of a matrix, and their radii. The two real rows of a complex pair stand
 * for two complex ones, which a unitary matrix mixes from them. */
struct sizes {
    struct mag *value, *radius;
};

static struct sizes complex_rows(const struct ballmat *m, const struct mat *values) {
    const struct sizes sizes = {memory_alloc(m->rows * m->cols, sizeof(struct mag)),
                                memory_alloc(m->rows * m->cols, sizeof(struct mag))};
    for (size_t k = 0; k < m->rows * m->cols; k++)
        sizes.value[k] = sizes.radius[k] = MAG_ZERO;
    for (size_t i = 0; i < m->rows; i++) {
        const size_t first = block_start(values, i), order = block_order(values, first);
        const double share = sqrt(1 / (double)order);
        for (size_t k = m->start[first]; k < m->start[first + order]; k++) {
            const size_t at = i * m->cols + m->col[k];
            sizes.value[at] =
                mag_hypot(sizes.value[at], mag_scale(mag_of(ballmat_value(m, k)), share));
            sizes.radius[at] =
                mag_hypot(sizes.radius[at], mag_scale(radius_total(m->radius[k]), share));
        }
    }
    return sizes;
}

struct modal_form {
    size_t n, inputs;
    const struct mat *values;
    struct mag *f, *column_sums;
    struct sizes g;
};

static void bound_coupling(struct modal_form *form, const struct ballmat *f) {
    const size_t n = form->n;
    const struct sizes rows = complex_rows(f, form->values);
    form->f = memory_alloc(n * n, sizeof *form->f);
    form->column_sums = memory_alloc(n, sizeof *form->column_sums);
    for (size_t k = 0; k < n; k++) {
        const size_t first = block_start(form->values, k), order = block_order(form->values, first);
        form->column_sums[k] = MAG_ZERO;
        for (size_t i = 0; i < n; i++) {
            struct mag sum = MAG_ZERO;
            for (size_t at = i * n + first; at < i * n + first + order; at++)
                sum = mag_add(sum, mag_add(rows.value[at], rows.radius[at]));
            form->f[i * n + k] = mag_scale(sum, SAFETY * sqrt(1 / (double)order));
            form->column_sums[k] = mag_add(form->column_sums[k], form->f[i * n + k]);
        }
    }
    free(rows.value);
    free(rows.radius);
}

/* Sets the bounds on |y_k| for k ≠ j, and 0 for j. False if disc j is not isolated. */
static bool bound_eigenvector(struct mag *y, const struct modal_form *form, size_t j) {
    const struct mag *sums = form->column_sums;
    struct mag largest = MAG_ZERO;
    for (size_t k = 0; k < form->n; k++) {
        y[k] = MAG_ZERO;
        if (k == j)
            continue;
        const struct mag gap = eigenvalue_distance(form->values, j, form->values, k);
        if (mag_le(gap, mag_scale(mag_add(sums[j], sums[k]), SAFETY)))
            return false;
        y[k] = mag_div(MAG_ONE, mag_scale(gap, 1 - mag_to_double(mag_div(sums[j], gap))));
        mag_raise(&largest, mag_mul(sums[k], y[k]));
    }
    for (size_t k = 0; k < form->n; k++)
        y[k] = mag_mul(y[k], mag_add(form->f[j * form->n + k], mag_mul(largest, sums[k])));
    return true;
}

static bool is_driven(const struct modal_form *form, size_t j, const struct mag *y) {
    for (size_t input = 0; input < form->inputs; input++) {
        struct mag others = form->g.radius[j * form->inputs + input];
        for (size_t k = 0, at = input; k < form->n; k++, at += form->inputs)
            others = mag_add(others, mag_mul(y[k], mag_add(form->g.value[at], form->g.radius[at])));
        if (mag_lt(mag_scale(others, SAFETY), form->g.value[j * form->inputs + input]))
            return true;
    }
    return false;
}

static void init_unproved(struct mat *unproved, const struct ballmat *f, const struct ballmat *g,
                          const struct mat *values) {
    struct modal_form form = {f->rows, g->cols, values, .g = complex_rows(g, values)};
    struct mag *y = memory_alloc(form.n, sizeof *y);
    size_t *list = memory_alloc(form.n, sizeof *list), count = 0;
    bound_coupling(&form, f);
    for (size_t j = 0; j < form.n; j++)
        if (!bound_eigenvector(y, &form, j) || !is_driven(&form, j, y))
            list[count++] = j;
    mat_init(unproved, count, 2, values->prec);
    for (size_t k = 0; k < count; k++) {
        struct mat to = mat_row(unproved, k);
        const struct mat from = mat_row(values, list[k]);
        mat_set(&to, &from);
    }
    free(form.f);
    free(form.column_sums);
    free(form.g.value);
    free(form.g.radius);
    free(list);
    free(y);
}

bool modes_init_unproved(struct mat *unproved, struct ballmat *a, struct ballmat *b) {
    struct eigenbasis basis;
    struct ballmat v = {0}, w = {0}, f = {0}, g = {0}, lambda = {0};
    struct mat dense;
    long *exponents = balance_ballmat(a), *unscaled = memory_alloc(b->cols, sizeof *unscaled);
    ballmat_scale_2exp(b, exponents + a->rows, unscaled);
    mat_init_midpoints(&dense, a, a->values.prec);
    bool found = eigenbasis_init(&basis, &dense, EIGEN_REFINED);
    *unproved = (struct mat){0};
    if (found) {
        ballmat_init_dense(&v, &basis.v);
        found = ballmat_init_inverse(&w, &v) == INVERTED;
    }
    if (found) {
        ballmat_init_lambda(&lambda, &basis.values);
        ballmat_init_mul(&f, a, &v);
        ballmat_addmul(&f, -1, &v, &lambda);
        ballmat_mul_left(&f, &w);
        ballmat_init_mul(&g, &w, b);
        init_unproved(unproved, &f, &g, &basis.values);
    }
    BALLMAT_CLEAR(&v, &w, &f, &g, &lambda);
    eigenbasis_clear(&basis);
    mat_clear(&dense);
    free(exponents);
    free(unscaled);
    return found;
}
