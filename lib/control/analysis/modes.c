/* The test of Popov, Belevitch and Hautus. The rank is at least the number of distinct eigenvalues
 * that have a left eigenvector y with yB ≠ 0. In an approximate basis of eigenvectors, A becomes
 * Λ + F and B becomes G. An eigenvector with y_j = 1 lies in a box |y_k| ≤ t_k, and its mode
 * is controllable if, for some input, G_j outweighs the sum of the t_k |G_k|.
 *
 * Each diagonal block of A is taken by itself. Modes may share an eigenvalue, and
 * their eigenvectors then make a small pair of its own, which goes through the staircase.
 *
 * A defective eigenvalue fails this test. But feedback does not change the rank, and a random one
 * moves the controllable eigenvalues apart, so the test is repeated on A + BK. */
#include "control/analysis/modes.h"

#include "arith/ball/algebra.h"
#include "arith/ball/balance.h"
#include "arith/ball/partition.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "control/analysis/staircase.h"
#include "numerics/eigen/boxes.h"
#include "numerics/eigen/enclosure.h"
#include "numerics/eigen/poles.h"
#include "numerics/eigen/schur.h"

#include <stdlib.h>
#include <string.h>

enum {
    CHEAP_ORDER = 24, /* a larger system gets only one feedback */
    DEAR_ORDER = 128, /* and beyond this none, if its modes have been told apart */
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

/* The modes of all the blocks, numbered as blocks.member is. */
struct modes {
    const struct factored *a, *b;
    const struct ballmat *guide; /* near A; its eigenvectors are the basis */
    struct partition blocks;
    bool *has_basis; /* by block */
    bool *boxed;     /* by mode: it has a box, and the rest is known */
    size_t *group;   /* by mode: the first of its group of boxes.h */
    bool *coupled;   /* by mode: that group has other members */
    struct poles poles;
    struct mat drive;         /* WB, whose two rows for a pair are real */
    struct mag *drive_errors; /* how far yB can be from the complex row that they stand for */
};

static void record_mode(const struct modes *m, size_t first, size_t j, const struct boxes *boxes,
                        struct sizes g) {
    const size_t inputs = m->drive.cols;
    m->boxed[first + j] = true;
    m->coupled[first + j] = !boxes_isolate(boxes, j);
    m->poles.bounds[first + j].radius = (struct radius){boxes->reach[j], MAG_ZERO};
    for (size_t input = 0; input < inputs; input++) {
        struct mag error = g.radius[j * inputs + input];
        for (size_t k = 0, at = input; k < boxes->n; k++, at += inputs)
            if (k != j)
                error = mag_add(
                    error, mag_mul(boxes->t[j * boxes->n + k], mag_add(g.value[at], g.radius[at])));
        m->drive_errors[(first + j) * inputs + input] = mag_with_margin(error);
    }
}

static void record_block(const struct modes *m, size_t first, struct sizes f, struct sizes g,
                         const struct mat *values) {
    struct boxes boxes;
    struct mag *gaps = eigenvalue_distances(values);
    bound_coupling(f, values);
    boxes_init(&boxes, gaps, f.value, values->rows);
    for (size_t j = 0; j < values->rows; j++) {
        m->group[first + j] = first + *partition_members(&boxes.groups, boxes.groups.part_of[j]);
        if (boxes.found[j])
            record_mode(m, first, j, &boxes, g);
    }
    boxes_clear(&boxes);
    free(gaps);
}

static void examine_block(void *context, size_t k) {
    const struct modes *m = context;
    const struct selection states = partition_selection(&m->blocks, k);
    const size_t first = m->blocks.start[k];
    struct mat values = mat_view(&m->poles.values, first, 0, states.count, 2);
    struct ballmat guide, v = {0}, w = {0}, f = {0}, g = {0}, lambda = {0};
    struct factored a, b;
    factored_init_selection(&a, m->a, states, states);
    factored_init_selection(&b, m->b, states, selection_all(m->drive.cols));
    ballmat_init_selection(&guide, m->guide, states, states);
    m->has_basis[k] = eigenvectors_init(&v, NULL, &values, &guide, EIGEN_REFINED) &&
                      ballmat_init_inverse(&w, &v) == INVERTED;
    if (m->has_basis[k]) {
        ballmat_init_lambda(&lambda, &values);
        ballmat_init_nominal(&f, &a.ball);
        ballmat_mul_right(&f, &v);
        ballmat_addmul(&f, -1, &v, &lambda);
        ballmat_mul_left(&f, &w);
        ballmat_init_nominal(&g, &b.ball);
        ballmat_mul_left(&g, &w);
        const struct sizes coupling = modal_sizes(&f, &w, &a, &v, &values);
        const struct sizes drive = modal_sizes(&g, &w, &b, NULL, &values);
        record_block(m, first, coupling, drive, &values);
        for (size_t i = 0; i < g.rows; i++)
            for (size_t e = g.start[i]; e < g.start[i + 1]; e++)
                mpfr_set(mat_at(&m->drive, first + i, g.col[e]), ballmat_value(&g, e), MPFR_RNDN);
        free(coupling.value);
        free(drive.value);
    }
    BALLMAT_CLEAR(&guide, &v, &w, &f, &g, &lambda);
    FACTORED_CLEAR(&a, &b);
}

/* For a real mode, or the first of a pair. */
static bool is_driven(const struct modes *m, size_t j) {
    const size_t order = block_order(&m->poles.values, j);
    for (size_t input = 0; input < m->drive.cols; input++) {
        const struct mat own = mat_view(&m->drive, j, input, order, 1);
        if (mag_lt(mag_scale(m->drive_errors[j * m->drive.cols + input], sqrt((double)order)),
                   mat_norm(&own)))
            return true;
    }
    return false;
}

static size_t block_of(const struct modes *m, size_t j) {
    return m->blocks.part_of[m->blocks.member[j]];
}

/* Row i of Λ + F'. Where a pair is mixed with other modes, a real entry can be √2 times a complex
 * one. */
static void push_quotient_row(struct ballmat *lambda, const struct modes *m,
                              struct selection members, size_t i) {
    const struct mat *values = &m->poles.values;
    const size_t j = members.indices[i], start = block_start(values, j);
    const struct radius radius =
        radius_mul(m->poles.bounds[start].radius, mag_2exp(m->coupled[start] ? 0.5 : 0));
    for (size_t k = 0; k < members.count; k++)
        if (block_start(values, members.indices[k]) == start)
            ballmat_push_value(lambda, i, k, mat_at(values, j, k != i), radius);
        else if (m->coupled[start] && block_of(m, members.indices[k]) == block_of(m, j))
            ballmat_push(lambda, i, k, radius);
}

/* The true left eigenvectors Y of these modes, as real rows, have YA = (Λ + F')Y. So (Λ + F', YB)
 * is a quotient of the system, and its rank counts. */
static size_t rank_of_cluster(const struct modes *m, struct selection members) {
    const struct mat *values = &m->poles.values;
    const size_t n = members.count, inputs = m->drive.cols;
    struct ballmat lambda, drive;
    ballmat_init(&lambda, n, n, n * n, values->prec);
    ballmat_init(&drive, n, inputs, n * inputs, values->prec);
    for (size_t i = 0; i < n; i++) {
        const size_t j = members.indices[i], start = block_start(values, j);
        const size_t order = block_order(values, start);
        push_quotient_row(&lambda, m, members, i);
        for (size_t input = 0; input < inputs; input++) {
            const struct mag error =
                mag_scale(m->drive_errors[start * inputs + input], sqrt((double)order));
            if (!mag_is_zero(error) || !mpfr_zero_p(mat_at(&m->drive, j, input)))
                ballmat_push_value(&drive, i, input, mat_at(&m->drive, j, input),
                                   (struct radius){error, MAG_ZERO});
        }
    }
    ballmat_finish(&lambda);
    ballmat_finish(&drive);
    const size_t rank = staircase_reduce(&lambda, &drive);
    BALLMAT_CLEAR(&lambda, &drive);
    return rank;
}

/* A pair or a group stays together. Within a block the groups are known to be apart. */
static void find_clusters(struct partition *clusters, const struct modes *m) {
    const size_t n = m->blocks.size;
    partition_init(clusters, n);
    for (size_t j = 0; j < n; j++) {
        const size_t own_block = m->blocks.start[block_of(m, j)];
        partition_join(clusters, j, m->group[j]);
        partition_join(clusters, j, block_start(&m->poles.values, j));
        for (size_t k = 0; m->boxed[j] && k < own_block; k++)
            if (m->boxed[k] && poles_overlap(&m->poles, j, &m->poles, k))
                partition_join(clusters, j, k);
    }
    partition_finish(clusters);
}

static size_t proved_rank(const struct modes *m, struct selection cluster) {
    const size_t first = cluster.indices[0];
    for (size_t i = 0; i < cluster.count; i++)
        if (!m->boxed[cluster.indices[i]])
            return 0;
    if (m->coupled[first] || cluster.count > block_order(&m->poles.values, first))
        return rank_of_cluster(m, cluster);
    return is_driven(m, first) ? cluster.count : 0;
}

static void init_unproved(struct mat *unproved, const struct modes *m) {
    const struct mat *values = &m->poles.values;
    size_t *list = memory_alloc(values->rows, sizeof *list), count = 0;
    struct partition clusters;
    find_clusters(&clusters, m);
    for (size_t k = 0; k < clusters.count; k++) {
        const struct selection members = partition_selection(&clusters, k);
        const size_t rank = proved_rank(m, members);
        for (size_t i = rank; i < members.count; i++)
            list[count++] = members.indices[i];
    }
    mat_init(unproved, count, 2, values->prec);
    for (size_t k = 0; k < count; k++) {
        struct mat to = mat_row(unproved, k);
        const struct mat from = mat_row(values, list[k]);
        mat_set(&to, &from);
    }
    partition_clear(&clusters);
    free(list);
}

/* *separated tells whether every mode has a box, unless it is NULL. */
static bool test_modes(struct mat *unproved, bool *separated, const struct factored *a,
                       const struct factored *b, const struct ballmat *guide) {
    const size_t n = b->ball.rows, inputs = b->ball.cols;
    struct modes m = {a, b, guide, .boxed = memory_alloc(n, sizeof *m.boxed),
                      .drive_errors = memory_alloc(n * inputs, sizeof *m.drive_errors)};
    m.group = memory_alloc(n, sizeof *m.group);
    m.coupled = memory_alloc(n, sizeof *m.coupled);
    bool found = true;
    partition_init(&m.blocks, n);
    partition_join_stored(&m.blocks, &a->ball);
    partition_finish(&m.blocks);
    m.has_basis = memory_alloc(m.blocks.count, sizeof *m.has_basis);
    poles_init_blank(&m.poles, n, guide->values.prec);
    mat_init(&m.drive, n, inputs, guide->values.prec);
    parallel_for(m.blocks.count, 2 * partition_largest(&m.blocks) <= n ? INFINITY : 0,
                 examine_block, &m);
    for (size_t k = 0; k < m.blocks.count; k++)
        found = found && m.has_basis[k];
    *unproved = (struct mat){0};
    if (found)
        init_unproved(unproved, &m);
    if (separated)
        *separated = found && !memchr(m.boxed, false, n);
    partition_clear(&m.blocks);
    poles_clear(&m.poles);
    mat_clear(&m.drive);
    free(m.has_basis);
    free(m.boxed);
    free(m.group);
    free(m.coupled);
    free(m.drive_errors);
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
    const bool found = test_modes(unproved, NULL, &loop, b, &drawn);
    FACTORED_CLEAR(&loop, &gain);
    ballmat_clear(&drawn);
    return found;
}

bool modes_init_unproved(struct mat *unproved, bool *final, const struct factored *a,
                         const struct factored *b) {
    uint64_t seed = 1;
    bool found = test_modes(unproved, final, a, b, &a->ball);
    *final = *final && a->ball.rows > DEAR_ORDER;
    const int feedbacks = *final ? 0 : a->ball.rows <= CHEAP_ORDER ? MOST_FEEDBACKS : 1;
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
