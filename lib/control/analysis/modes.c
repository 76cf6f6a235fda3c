/* The test of Popov, Belevitch and Hautus. The rank is at least the number of distinct eigenvalues
 * that have a left eigenvector y with yB ≠ 0. In an approximate basis of eigenvectors, A becomes
 * Λ + F and B becomes G. An eigenvector with y_j = 1 lies in a box |y_k| ≤ t_k, and its mode
 * is controllable if, for some input, G_j outweighs the sum of the t_k |G_k|.
 *
 * A multiple eigenvalue fails this test. But feedback does not change the rank, and a random one
 * moves the controllable eigenvalues apart, so the test is repeated on A + BK. */
#include "control/analysis/modes.h"

#include "arith/ball/algebra.h"
#include "arith/ball/balance.h"
#include "base/memory.h"
#include "base/random.h"
#include "numerics/eigen/boxes.h"
#include "numerics/eigen/enclosure.h"
#include "numerics/eigen/schur.h"

#include <stdlib.h>

enum {
    CHEAP_ORDER = 24, /* a larger system gets only one feedback */
    MOST_FEEDBACKS = 4,
    FEEDBACK_STEP_BITS = 2, /* by which each is weaker than the one before, the first than A */
};

/* The sizes of the entries of a matrix, and their radii. */
struct sizes {
    struct mag *value, *radius;
};

/* The two real rows of a complex pair stand for two complex ones, which a unitary matrix mixes from
 * them. */
static void mix_rows(struct mag *m, size_t cols, const struct mat *values) {
    for (size_t i = 0; i < values->rows; i += block_order(values, i))
        for (size_t k = i * cols; block_order(values, i) == 2 && k < (i + 1) * cols; k++)
            m[k] = m[k + cols] = mag_mul_2exp(mag_hypot(m[k], m[k + cols]), -0.5);
}

/* The sizes of `nominal`, which is W m V for the blocks as written, less some exact matrix. */
static struct sizes modal_sizes(const struct ballmat *nominal, const struct ballmat *w,
                                const struct factored *m, const struct ballmat *v,
                                const struct mat *values) {
    const size_t cols = nominal->cols, count = nominal->rows * cols;
    struct mag *all = memory_alloc(2 * count, sizeof *all);
    const struct sizes sizes = {all, all + count};
    for (size_t k = 0; k < 2 * count; k++)
        all[k] = MAG_ZERO;
    for (size_t i = 0; i < nominal->rows; i++)
        for (size_t k = nominal->start[i]; k < nominal->start[i + 1]; k++) {
            sizes.value[i * cols + nominal->col[k]] = mag_of(ballmat_value(nominal, k));
            sizes.radius[i * cols + nominal->col[k]] = radius_total(nominal->radius[k]);
        }
    factored_add_bounds(sizes.radius, w, m, v);
    mix_rows(sizes.value, cols, values);
    mix_rows(sizes.radius, cols, values);
    return sizes;
}

/* Leaves the bound on |F| in f.value. */
static void bound_coupling(struct sizes f, const struct mat *values) {
    const size_t n = values->rows;
    for (size_t k = 0; k < n * n; k++)
        f.value[k] = mag_add(f.value[k], f.radius[k]);
    for (size_t j = 0; j < n; j += block_order(values, j))
        for (size_t k = j; block_order(values, j) == 2 && k < n * n; k += n)
            f.value[k] = f.value[k + 1] = mag_mul_2exp(mag_add(f.value[k], f.value[k + 1]), -0.5);
}

static bool is_driven(const struct boxes *b, size_t j, struct sizes g, size_t inputs) {
    for (size_t input = 0; input < inputs; input++) {
        struct mag others = g.radius[j * inputs + input];
        for (size_t k = 0, at = input; k < b->n; k++, at += inputs)
            if (k != j)
                others = mag_add(others,
                                 mag_mul(b->t[j * b->n + k], mag_add(g.value[at], g.radius[at])));
        if (mag_lt(mag_with_margin(others), g.value[j * inputs + input]))
            return true;
    }
    return false;
}

static void init_unproved(struct mat *unproved, struct sizes f, struct sizes g, size_t inputs,
                          const struct mat *values) {
    struct boxes boxes;
    size_t *list = memory_alloc(values->rows, sizeof *list), count = 0;
    bound_coupling(f, values);
    struct mag *gaps = eigenvalue_distances(values);
    boxes_init(&boxes, gaps, f.value, values->rows);
    for (size_t j = 0; j < values->rows; j++)
        if (!boxes.found[j] || !is_driven(&boxes, j, g, inputs))
            list[count++] = j;
    mat_init(unproved, count, 2, values->prec);
    for (size_t k = 0; k < count; k++) {
        struct mat to = mat_row(unproved, k);
        const struct mat from = mat_row(values, list[k]);
        mat_set(&to, &from);
    }
    boxes_clear(&boxes);
    free(gaps);
    free(list);
}

/* The test in the eigenvectors of `guide`, which is near A. */
static bool test_modes(struct mat *unproved, const struct factored *a, const struct factored *b,
                       const struct ballmat *guide) {
    struct ballmat v = {0}, w = {0}, f = {0}, g = {0}, lambda = {0};
    struct mat values;
    *unproved = (struct mat){0};
    mat_init(&values, guide->rows, 2, guide->values.prec);
    const bool found = eigenvectors_init(&v, NULL, &values, guide, EIGEN_REFINED) &&
                       ballmat_init_inverse(&w, &v) == INVERTED;
    if (found) {
        ballmat_init_lambda(&lambda, &values);
        ballmat_init_nominal(&f, &a->ball);
        ballmat_mul_right(&f, &v);
        ballmat_addmul(&f, -1, &v, &lambda);
        ballmat_mul_left(&f, &w);
        ballmat_init_nominal(&g, &b->ball);
        ballmat_mul_left(&g, &w);
        const struct sizes coupling = modal_sizes(&f, &w, a, &v, &values);
        const struct sizes drive = modal_sizes(&g, &w, b, NULL, &values);
        init_unproved(unproved, coupling, drive, g.cols, &values);
        free(coupling.value);
        free(drive.value);
    }
    BALLMAT_CLEAR(&v, &w, &f, &g, &lambda);
    mat_clear(&values);
    return found;
}

/* A random K for which, in balanced units, each input adds about `share` of A to the loop. */
static void init_feedback(struct factored *gain, const struct ballmat *a, const struct ballmat *b,
                          struct mag share, uint64_t *seed) {
    const size_t n = a->rows;
    struct ballmat balanced, inputs, k;
    ballmat_init_copy(&balanced, a);
    ballmat_init_copy(&inputs, b);
    long *d = balance_ballmat(&balanced), *unscaled = memory_alloc(b->cols, sizeof *unscaled);
    ballmat_scale_2exp(&inputs, d + n, unscaled);
    struct mag *columns = ballmat_column_sizes(&inputs), size = ballmat_largest(&balanced);
    size = mag_mul(mag_is_zero(size) ? MAG_ONE : size, share);
    ballmat_init(&k, b->cols, n, b->cols * n, a->values.prec);
    for (size_t i = 0; i < b->cols; i++)
        for (size_t j = 0; j < n && !mag_is_zero(columns[i]); j++)
            mag_to_mpfr(ballmat_push(&k, i, j, ZERO_RADIUS), random_probe(seed),
                        mag_mul_2exp(mag_div(size, columns[i]), (double)d[n + j]));
    ballmat_finish(&k);
    factored_init(gain, &k);
    BALLMAT_CLEAR(&balanced, &inputs);
    free(d);
    free(unscaled);
    free(columns);
}

/* An uncontrollable eigenvalue may be defective. A random rounding splits it enough for a basis. */
static bool test_with_feedback(struct mat *unproved, const struct factored *a,
                               const struct factored *b, struct mag share, uint64_t *seed) {
    const struct selection all = selection_all(a->ball.rows);
    struct factored loop, gain;
    struct ballmat drawn;
    init_feedback(&gain, &a->ball, &b->ball, share, seed);
    factored_init_selection(&loop, a, all, all);
    factored_addmul(&loop, 1, b, &gain);
    ballmat_init_drawn(&drawn, &loop, seed);
    const bool found = test_modes(unproved, &loop, b, &drawn);
    FACTORED_CLEAR(&loop, &gain);
    ballmat_clear(&drawn);
    return found;
}

bool modes_init_unproved(struct mat *unproved, const struct factored *a, const struct factored *b) {
    const int feedbacks = a->ball.rows <= CHEAP_ORDER ? MOST_FEEDBACKS : 1;
    uint64_t seed = 1;
    bool found = test_modes(unproved, a, b, &a->ball);
    for (int k = 1; k <= feedbacks && (!found || unproved->rows > 0); k++) {
        struct mat other;
        const bool better =
            test_with_feedback(&other, a, b, mag_2exp(-FEEDBACK_STEP_BITS * k), &seed) &&
            (!found || other.rows < unproved->rows);
        mat_clear(better ? unproved : &other);
        if (better)
            *unproved = other;
        found = found || better;
    }
    return found;
}
