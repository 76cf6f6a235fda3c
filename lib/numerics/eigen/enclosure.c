/* In an approximate basis of eigenvectors V, with the approximate inverse W, the matrix M becomes Λ
 * + F. Ball arithmetic bounds F, once for the midpoints and once for the whole ball, and discs.h
 * does the rest.
 *
 * Near a defective matrix the basis is so ill-conditioned that it overstates the effect of the
 * data's radii by many orders. A random matrix from the ball has eigenvalues that are as far apart
 * as the radii can move them, and its basis gives a bound of the right size. */
#include "numerics/eigen/enclosure.h"

#include "arith/ball/algebra.h"
#include "arith/ball/balance.h"
#include "arith/ball/partition.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/report.h"
#include "numerics/eigen/discs.h"
#include "numerics/eigen/schur.h"

#include <stdlib.h>

enum {
    MOST_DRAWS = 4,   /* of a random matrix; any one gives a true bound, and the best is kept */
    CHEAP_ORDER = 24, /* a larger matrix gets only one draw */
    /* A draw's bound is no closer than this to the least that the data allow, so a bound that is
     * already that close is kept. */
    DRAW_SLACK_BITS = 6,
};

static bool is_rounded(const struct ballmat *m) {
    return !mag_is_zero(ballmat_radius_norm(m).data);
}

/* The blocks that remain if the entries that vanish within their radii are left out. */
static void find_blocks(struct partition *blocks, const struct factored *m) {
    const struct ballmat *ball = &m->ball;
    partition_init(blocks, ball->rows);
    for (size_t i = 0; i < ball->rows; i++)
        for (size_t k = ball->start[i]; k < ball->start[i + 1]; k++)
            if (mag_lt(m->overstated ? ball->radius[k].rounding : radius_total(ball->radius[k]),
                       mag_of(ballmat_value(ball, k))))
                partition_join(blocks, i, ball->col[k]);
    partition_finish(blocks);
}

/* The matrix as it is written, with the entries between blocks moved into the radii. */
static void init_nominal(struct ballmat *nominal, const struct ballmat *ball,
                         const struct partition *blocks) {
    ballmat_init_nominal(nominal, ball);
    for (size_t i = 0; i < nominal->rows; i++)
        for (size_t k = nominal->start[i]; k < nominal->start[i + 1]; k++)
            if (blocks->part_of[i] != blocks->part_of[nominal->col[k]]) {
                struct radius *radius = &nominal->radius[k];
                struct mag *grows =
                    mag_is_zero(ball->radius[k].data) ? &radius->rounding : &radius->data;
                *grows = mag_add(*grows, mag_of(ballmat_value(nominal, k)));
                mpfr_set_zero(ballmat_value(nominal, k), 1);
            }
}

/* The bases of the blocks, put together. A block's eigenvalues and vectors are numbered
 * consecutively. */
struct whole_basis {
    struct ballmat v, w;
    struct mat *values;
};

bool eigenvectors_init(struct ballmat *v, struct ballmat *w, struct mat *values,
                       const struct ballmat *m, enum eigen_method method) {
    const size_t n = m->rows;
    struct ballmat balanced;
    ballmat_init_copy(&balanced, m);
    long *d = balance_ballmat(&balanced);
    struct eigenbasis basis;
    struct mat dense;
    mat_init_midpoints(&dense, &balanced, m->values.prec);
    ballmat_clear(&balanced);
    const bool found = eigenbasis_init(&basis, &dense, method);
    if (found) {
        mat_set(values, &basis.values);
        ballmat_init_dense(v, &basis.v);
        ballmat_scale_2exp(v, d, d + 2 * n);
    }
    if (found && w) {
        ballmat_init_dense(w, &basis.w);
        ballmat_scale_2exp(w, d + 2 * n, d + n);
    }
    eigenbasis_clear(&basis);
    mat_clear(&dense);
    free(d);
    return found;
}

/* The rows of V and the columns of W stay with the states, and the other index follows the
 * eigenvalues. */
static void assemble(struct whole_basis *basis, const struct ballmat *v, const struct ballmat *w,
                     const struct partition *blocks) {
    const size_t n = blocks->size;
    size_t most = 0;
    for (size_t k = 0; k < blocks->count; k++)
        most += v[k].rows * v[k].rows;
    ballmat_init(&basis->v, n, n, most, basis->values->prec);
    ballmat_init(&basis->w, n, n, most, basis->values->prec);
    for (size_t i = 0; i < n; i++) {
        const size_t of_state = blocks->part_of[i], of_value = blocks->part_of[blocks->member[i]];
        const struct ballmat *own = &v[of_state];
        for (size_t k = own->start[blocks->local[i]]; k < own->start[blocks->local[i] + 1]; k++)
            ballmat_push_value(&basis->v, i, blocks->start[of_state] + own->col[k],
                               ballmat_value(own, k), ZERO_RADIUS);
        own = &w[of_value];
        const size_t row = i - blocks->start[of_value];
        for (size_t k = own->start[row]; k < own->start[row + 1]; k++)
            ballmat_push_value(&basis->w, i, partition_members(blocks, of_value)[own->col[k]],
                               ballmat_value(own, k), ZERO_RADIUS);
    }
    ballmat_finish(&basis->v);
    ballmat_finish(&basis->w);
}

static bool diagonalise(struct whole_basis *basis, const struct ballmat *nominal,
                        const struct partition *blocks, enum eigen_method method) {
    struct ballmat *v = memory_alloc(2 * blocks->count, sizeof *v), *w = v + blocks->count;
    bool found = true;
    for (size_t k = 0; k < blocks->count && found; k++) {
        struct mat values =
            mat_view(basis->values, blocks->start[k], 0, partition_order(blocks, k), 2);
        struct ballmat block;
        ballmat_init_part(&block, nominal, blocks, k);
        found = eigenvectors_init(&v[k], &w[k], &values, &block, method);
        ballmat_clear(&block);
    }
    if (found)
        assemble(basis, v, w, blocks);
    for (size_t k = 0; k < 2 * blocks->count; k++)
        ballmat_clear(&v[k]);
    free(v);
    return found;
}

void ballmat_init_lambda(struct ballmat *lambda, const struct mat *values) {
    ballmat_init(lambda, values->rows, values->rows, 2 * values->rows, values->prec);
    for (size_t k = 0; k < values->rows; k++) {
        if (mat_sign(values, k, 1) < 0)
            ballmat_push_value(lambda, k, k - 1, mat_at(values, k, 1), ZERO_RADIUS);
        ballmat_push_value(lambda, k, k, mat_at(values, k, 0), ZERO_RADIUS);
        if (mat_sign(values, k, 1) > 0)
            ballmat_push_value(lambda, k, k + 1, mat_at(values, k, 1), ZERO_RADIUS);
    }
    ballmat_finish(lambda);
}

/* The radii of the data, as a full array that the caller frees. */
static struct mag *data_radii(const struct ballmat *m) {
    struct mag *sizes = memory_resize(NULL, m->rows * m->cols, sizeof *sizes);
    for (size_t k = 0; k < m->rows * m->cols; k++)
        sizes[k] = MAG_ZERO;
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            sizes[i * m->cols + m->col[k]] = m->radius[k].data;
    return sizes;
}

/* The sums of the rows of |I − WV|, or NULL if one of them exceeds 1/2. The caller frees them. */
static struct mag *inverse_defects(const struct whole_basis *basis) {
    const size_t n = basis->v.rows;
    struct mag *sums = memory_alloc(n, sizeof *sums), largest = MAG_ZERO;
    struct ballmat defect;
    ballmat_init_identity(&defect, n, basis->values->prec);
    ballmat_addmul(&defect, -1, &basis->w, &basis->v);
    for (size_t i = 0; i < n; i++) {
        sums[i] = MAG_ZERO;
        for (size_t k = defect.start[i]; k < defect.start[i + 1]; k++)
            sums[i] = mag_add(
                sums[i], mag_add(mag_of(ballmat_value(&defect, k)), defect.radius[k].rounding));
        mag_raise(&largest, sums[i]);
    }
    ballmat_clear(&defect);
    if (mag_le(largest, mag_2exp(-1)))
        return sums;
    free(sums);
    return NULL;
}

/* F = (WV)⁻¹Z differs from Z by at most twice the row's defect times the largest entry of the
 * column of Z. That is bounded by `of_z`, and the difference is added to `bounds`. */
static void add_inverse_error(struct mag *bounds, const struct mag *of_z, const struct mag *defects,
                              size_t n) {
    for (size_t j = 0; j < n; j++) {
        struct mag largest = MAG_ZERO;
        for (size_t i = 0; i < n; i++)
            mag_raise(&largest, of_z[i * n + j]);
        for (size_t i = 0; i < n; i++)
            bounds[i * n + j] =
                mag_add(bounds[i * n + j], mag_mul_2exp(mag_mul(defects[i], largest), 1));
    }
}

/* Takes the part [r s; s −r] out of the 2 × 2 block at k, and returns √(r² + s²). */
static struct mag remove_conjugate_coupling(struct mat *z, size_t k) {
    struct mag parts[2];
    for (size_t off = 0; off < 2; off++) {
        mpfr_ptr upper = mat_at(z, k, k + off), lower = mat_at(z, k + 1, k + 1 - off);
        struct scratch scratch;
        mpfr_ptr part = scratch_init(&scratch, z->prec);
        if (off)
            mpfr_neg(lower, lower, MPFR_RNDN);
        mpfr_sub(part, upper, lower, MPFR_RNDN);
        parts[off] = mag_mul_2exp(mag_of(part), -1);
        mpfr_add(upper, upper, lower, MPFR_RNDN);
        mpfr_div_2ui(upper, upper, 1, MPFR_RNDN);
        mpfr_mul_si(lower, upper, off ? -1 : 1, MPFR_RNDN);
        scratch_clear(&scratch);
    }
    return mag_hypot(parts[0], parts[1]);
}

/* Bounds on F for the midpoints, from Z = W(MV − VΛ). The values are improved by the diagonal of Z.
 */
static struct mag *midpoint_bounds(struct mat *values, struct mag *conjugate,
                                   const struct ballmat *z, const struct mag *defects) {
    const size_t n = z->rows;
    struct mag *bounds = memory_resize(NULL, 2 * n * n, sizeof *bounds), *of_z = bounds + n * n;
    struct mat rest;
    for (size_t k = 0; k < 2 * n * n; k++)
        bounds[k] = MAG_ZERO;
    mat_init_midpoints(&rest, z, values->prec);
    eigenvalues_absorb(values, &rest);
    for (size_t k = 0; k < n; k += block_order(values, k))
        if (block_order(values, k) == 2)
            conjugate[k] = remove_conjugate_coupling(&rest, k);
    for (size_t i = 0; i < n; i++)
        for (size_t k = z->start[i]; k < z->start[i + 1]; k++) {
            bounds[i * n + z->col[k]] = z->radius[k].rounding;
            of_z[i * n + z->col[k]] = mag_add(z->radius[k].rounding, mag_of(ballmat_value(z, k)));
        }
    for (size_t k = 0; k < n * n; k++)
        bounds[k] = mag_add(bounds[k], mag_of(rest.m + k));
    add_inverse_error(bounds, of_z, defects, n);
    mat_clear(&rest);
    return bounds;
}

/* Bounds in the basis of eigenvectors of `guide`, which is near the matrix. `total` counts the
 * data's errors too, and `midpoint` does not. */
static void enclose_once(struct mat *values, struct mag *midpoint, struct mag *total,
                         const struct factored *m, const struct ballmat *guide,
                         const struct partition *blocks, enum eigen_method method) {
    const size_t n = values->rows;
    struct whole_basis basis = {.values = values};
    struct ballmat z, lambda = {0};
    init_nominal(&z, &m->ball, blocks);
    struct mag *defects =
        diagonalise(&basis, guide, blocks, method) ? inverse_defects(&basis) : NULL;
    for (size_t i = 0; i < n; i++)
        midpoint[i] = total[i] = MAG_INFINITE;
    if (defects) {
        report_progress("eigenvalues of order %zu: proving their bounds", n);
        ballmat_init_lambda(&lambda, values);
        ballmat_mul_right(&z, &basis.v);
        ballmat_addmul(&z, -1, &basis.v, &lambda);
        ballmat_mul_left(&z, &basis.w);
        struct mag *conjugate = memory_alloc(n, sizeof *conjugate);
        struct mag *bounds = midpoint_bounds(values, conjugate, &z, defects);
        discs_enclose(midpoint, values, bounds, conjugate);
        if (is_rounded(&m->ball)) {
            struct mag *data = data_radii(&z);
            factored_add_bounds(data, &basis.w, m, &basis.v);
            for (size_t k = 0; k < n * n; k++)
                bounds[k] = mag_add(bounds[k], data[k]);
            add_inverse_error(bounds, data, defects, n);
            discs_enclose(total, values, bounds, conjugate);
            free(data);
        }
        free(bounds);
        free(conjugate);
    }
    free(defects);
    BALLMAT_CLEAR(&z, &lambda, &basis.v, &basis.w);
}

static struct mag worst_relative(const struct mat *values, const struct mag *radii) {
    struct mag worst = MAG_ZERO;
    for (size_t i = 0; i < values->rows; i++)
        mag_raise(&worst,
                  mag_div(radii[i], mag_max(eigenvalue_modulus(values, i),
                                            mag_mul_2exp(radii[i], -(double)values->prec))));
    return worst;
}

/* The radii of the diagonal move the trace, and so the mean of the eigenvalues, by this much. */
static struct mag radius_of_mean(const struct ballmat *m) {
    struct mag sum = MAG_ZERO;
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            if (m->col[k] == i)
                sum = mag_add(sum, m->radius[k].data);
    return mag_div(sum, mag_2exp(log2((double)m->rows)));
}

/* A multiple eigenvalue of different blocks has its full set of eigenvectors, and does not count.
 */
static bool has_wide_cluster(const struct mat *values, const struct mag *radii,
                             const struct factored *m, const struct partition *blocks,
                             struct mag tolerance) {
    const struct mag unavoidable =
        m->overstated ? MAG_ZERO : mag_mul_2exp(radius_of_mean(&m->ball), DRAW_SLACK_BITS);
    for (size_t i = 0; i < values->rows; i++) {
        if (mag_le(radii[i],
                   mag_max(unavoidable, mag_mul(tolerance, eigenvalue_modulus(values, i)))))
            continue;
        const size_t block = blocks->part_of[blocks->member[i]];
        for (size_t j = blocks->start[block]; j < blocks->start[block + 1]; j++)
            if (j != i && mag_le(eigenvalue_distance(values, i, values, j), radii[i]))
                return true;
    }
    return false;
}

/* A chain may stay defective for all data within the rounding, as one of delays does. Only noise in
 * every entry splits that. */
static void add_full_noise(struct ballmat *drawn, const struct ballmat *ball, uint64_t *seed) {
    struct mat noise;
    struct ballmat added;
    struct mag size = MAG_ZERO;
    for (size_t k = 0; k < ball->count; k++)
        mag_raise(&size, ball->radius[k].data);
    mat_init(&noise, ball->rows, ball->cols, ball->values.prec);
    for (size_t k = 0; k < ball->rows * ball->cols; k++)
        mag_to_mpfr(noise.m + k, random_probe(seed) / (double)ball->rows, size);
    ballmat_init_dense(&added, &noise);
    ballmat_add(drawn, 1, &added);
    ballmat_clear(&added);
    mat_clear(&noise);
}

/* The discs in the basis of a random matrix hold for all. So each eigenvalue of the midpoints
 * shares one of them with an eigenvalue of any other matrix. Sets `total` to the bounds that
 * follow. */
static void enclose_by_draw(struct mag *total, const struct mat *values, const struct mag *midpoint,
                            const struct factored *m, const struct ballmat *drawn,
                            const struct partition *blocks, enum eigen_method method) {
    const size_t n = values->rows;
    struct mat centres;
    struct mag *radii = memory_alloc(2 * n, sizeof *radii);
    mat_init(&centres, n, 2, values->prec);
    enclose_once(&centres, radii + n, radii, m, drawn, blocks, method);
    for (size_t i = 0; i < n; i++) {
        total[i] = mag_is_finite(radii[0]) ? midpoint[i] : MAG_INFINITE;
        for (size_t j = 0; j < n; j++) {
            const struct mag distance = eigenvalue_distance(values, i, &centres, j);
            if (mag_le(distance, mag_add(radii[j], midpoint[i])))
                mag_raise(&total[i], mag_add(distance, radii[j]));
        }
    }
    mat_clear(&centres);
    free(radii);
}

/* Replaces `total` by better bounds, if some draw gives them. */
static void try_draws(struct mag *total, const struct mat *values, const struct mag *midpoint,
                      const struct factored *m, const struct partition *blocks,
                      enum eigen_method method) {
    const size_t n = values->rows;
    const int draws = n <= CHEAP_ORDER ? MOST_DRAWS : 1;
    struct mag *other = memory_alloc(n, sizeof *other);
    uint64_t seed = 1;
    for (int draw = 0; draw < draws + mag_lt(mat_norm(values), mag_largest(total, n)); draw++) {
        struct ballmat drawn;
        ballmat_init_drawn(&drawn, m, &seed);
        if (draw == draws)
            add_full_noise(&drawn, &m->ball, &seed);
        enclose_by_draw(other, values, midpoint, m, &drawn, blocks, method);
        if (mag_lt(worst_relative(values, other), worst_relative(values, total)) ||
            (mag_lt(MAG_ONE, worst_relative(values, total)) &&
             mag_lt(mag_largest(other, n), mag_largest(total, n))))
            for (size_t i = 0; i < n; i++)
                total[i] = other[i];
        ballmat_clear(&drawn);
    }
    free(other);
}

void eigenvalues_enclose(struct mat *values, struct radius *radii, const struct factored *m,
                         enum eigen_method method, struct mag tolerance) {
    const size_t n = values->rows;
    if (n == 1) {
        mat_zero(values);
        radii[0] = m->ball.count ? m->ball.radius[0] : ZERO_RADIUS;
        if (m->ball.count)
            mpfr_set(values->m, ballmat_value(&m->ball, 0), MPFR_RNDN);
        return;
    }
    const bool rounded = is_rounded(&m->ball);
    struct mag *midpoint = memory_alloc(2 * n, sizeof *midpoint), *total = midpoint + n;
    struct partition blocks;
    find_blocks(&blocks, m);
    enclose_once(values, midpoint, total, m, &m->ball, &blocks, method);
    if (rounded && mag_is_finite(midpoint[0]) &&
        has_wide_cluster(values, total, m, &blocks, tolerance))
        try_draws(total, values, midpoint, m, &blocks, method);
    for (size_t i = 0; i < n; i++)
        radii[i] = (struct radius){rounded ? total[i] : MAG_ZERO, midpoint[i]};
    partition_clear(&blocks);
    free(midpoint);
}
