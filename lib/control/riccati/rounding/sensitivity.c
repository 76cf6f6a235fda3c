/* Errors in the equation change its residual by W = ZᵀΔZ, with Z = [I; P] and
 * Δ = [δQ δAᵀ; δA −δG]. To first order that moves P by δP_ij = ∫ x_iᵀW x_j dt, where x_i is the
 * motion of the closed loop C that starts from the i-th unit vector.
 *
 * By Schur's test, D_k = Σ_l |Δ_kl| v_l / v_k bounds Δ for any positive v (Horn and Johnson, Matrix
 * Analysis, 2nd ed., section 6.1). A motion stays in its block, so the sum need only run over the
 * block that gives most. If CᵀY + YC + ZᵀDZ = 0, the Cauchy-Schwarz inequality then gives
 * |δP_ij| ≤ √(Y_ii Y_jj), within a block and between two (compare Hewer and Kenney, SIAM J. Control
 * Optim. 26, 1988). The remainder is bounded in norm, by a contraction. */
#include "control/riccati/rounding/sensitivity.h"

#include "base/memory.h"

#include <stdlib.h>

/* Norms in the scaled states, of one block or of all the blocks that may be coupled. */
struct norms {
    struct mag inverse;     /* of the Lyapunov operator */
    struct mag p, g;        /* of the exact P and G */
    struct mag first_order; /* of δP */
    struct mag a_error, g_error;
};

struct analysis {
    const struct solved_equation *solved;
    struct mag *d;       /* for the states, and then for the costates */
    struct mag *squares; /* by state: the bound on Y_ii, scaled */
    struct norms *norms; /* by block */
};

/* The solver has counted the rounding within the blocks, and has left out all between them. */
static struct mag entry_error(const struct ballmat *m, size_t i, size_t k,
                              const struct partition *parts) {
    return parts->part_of[i] == parts->part_of[m->col[k]] ? m->radius[k].data
                                                          : ballmat_upper_bound(m, k);
}

/* y += |δm| x, where the sum of a row runs over the one block of columns that gives most. */
static void add_errors(struct mag *y, const struct ballmat *m, const struct mag *x,
                       const struct partition *parts) {
    double *sums = memory_alloc(parts->count, sizeof *sums);
    struct mag *terms = memory_resize(NULL, m->cols, sizeof *terms);
    for (size_t i = 0; i < m->rows; i++) {
        const size_t first = m->start[i], count = m->start[i + 1] - first;
        const uint32_t *col = m->col + first;
        struct mag top = MAG_ZERO;
        for (size_t k = 0; k < count; k++) {
            terms[k] = mag_mul(entry_error(m, i, first + k, parts), x[col[k]]);
            mag_raise(&top, terms[k]);
            sums[parts->part_of[col[k]]] = 0;
        }
        double largest = 1;
        for (size_t k = 0; mag_is_regular(top) && k < count; k++) {
            double *sum = &sums[parts->part_of[col[k]]];
            *sum += mag_to_double(mag_div(terms[k], top));
            largest = *sum > largest ? *sum : largest;
        }
        y[i] = mag_add(y[i], mag_scale(top, largest));
    }
    free(sums);
    free(terms);
}

/* D, for the sizes v that Z has at the start of the motions. A costate of size zero is exactly
 * zero, and needs no weight. The caller frees the array. */
static struct mag *find_weights(const struct equation *e, const struct solved_equation *solved) {
    const struct ballmat *p = solved->p;
    const size_t n = p->rows;
    struct mag *d = memory_alloc(4 * n, sizeof *d), *v = d + 2 * n;
    for (size_t i = 0; i < n; i++) {
        d[i] = d[n + i] = v[n + i] = MAG_ZERO;
        v[i] = mag_div(MAG_ONE, mag_sqrt(solved->diagonal[i]));
    }
    for (size_t i = 0; i < n; i++)
        for (size_t k = p->start[i]; k < p->start[i + 1]; k++)
            mag_raise(&v[n + i], mag_mul(ballmat_upper_bound(p, k), v[p->col[k]]));
    struct ballmat transposed;
    ballmat_init_transpose(&transposed, &e->a);
    add_errors(d, &e->q, v, solved->parts);
    add_errors(d, &transposed, v + n, solved->parts);
    add_errors(d + n, &e->a, v, solved->parts);
    add_errors(d + n, &e->g, v + n, solved->parts);
    ballmat_clear(&transposed);
    for (size_t k = 0; k < 2 * n; k++)
        d[k] = mag_is_zero(v[k]) ? MAG_ZERO : mag_div(d[k], v[k]);
    return d;
}

/* W = ZᵀDZ in the scaled states. Returns a bound on the norm of its error. */
static struct mag init_weighted_square(struct mat *w, const struct block_loop *b,
                                       const struct ballmat *p, const struct mag *d, size_t order) {
    struct mag *weights = memory_alloc(2 * b->n, sizeof *weights);
    for (size_t i = 0; i < b->n; i++) {
        weights[i] = d[b->members[i]];
        weights[b->n + i] = d[order + b->members[i]];
    }
    struct ballmat square, weighted, z;
    ballmat_init_diagonal(&weighted, weights + b->n, b->n, b->prec);
    ballmat_mul_right(&weighted, p);
    ballmat_init_transpose(&z, p);
    ballmat_round(&z, b->prec);
    ballmat_init_symmetric_mul(&square, &z, &weighted);
    ballmat_clear(&weighted);
    ballmat_init_diagonal(&weighted, weights, b->n, b->prec);
    ballmat_add(&square, 1, &weighted);
    block_loop_rescale(&square, b, 1);
    mat_init_midpoints(w, &square, b->prec);
    const struct mag error = radius_total(ballmat_radius_norm(&square));
    BALLMAT_CLEAR(&square, &weighted, &z);
    free(weights);
    return error;
}

/* Y is computed with the closed loop at hand, which differs a little from the exact one. */
static void bound_block(void *context, size_t k) {
    const struct analysis *a = context;
    const struct block_loop b = block_loop_of(a->solved, k);
    const struct scaled_loop *loop = b.loop;
    const struct certificate *c = &loop->certificate;
    const struct mag drift = mag_scale(mag_mul(c->inverse_norm, loop->closed_error), 2);
    const struct mag room = mag_sub_lower(MAG_ONE, drift);
    struct mat w, y;
    struct mag error =
        mag_mul(c->inverse_norm, init_weighted_square(&w, &b, &a->solved->blocks[k].p, a->d,
                                                      a->solved->parts->size));
    mat_init(&y, b.n, b.n, b.prec);
    if (!mag_is_zero(mat_norm(&w))) {
        certificate_add_solution(&y, c, &loop->closed, &w, b.bits);
        error = mag_add(error, certificate_error(c, &loop->closed, &y, &w, b.bits));
    }
    error = mag_div(mag_add(error, mag_mul(drift, mat_norm(&y))), room);
    for (size_t i = 0; i < b.n; i++)
        a->squares[b.members[i]] = mag_add(mat_magnitude(&y, i, i), error);
    a->norms[k] = (struct norms){mag_div(c->inverse_norm, room), loop->p_norm, loop->g_norm,
                                 mag_add(mat_norm(&y), error)};
    MAT_CLEAR(&w, &y);
}

static double scale_of(const struct solved_equation *solved, size_t i) {
    return (double)solved->blocks[solved->parts->part_of[i]].loop.scale[solved->parts->local[i]];
}

/* Bounds the norm of the errors of row i of a scaled A or G, times the root of the order. */
static struct mag row_error(const struct ballmat *m, size_t i, double column_sign,
                            const struct solved_equation *solved) {
    struct mag top = MAG_ZERO;
    for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
        mag_raise(&top, mag_mul_2exp(entry_error(m, i, k, solved->parts),
                                     column_sign * scale_of(solved, m->col[k])));
    const size_t order = partition_order(solved->coupled, solved->coupled->part_of[i]);
    return mag_scale(mag_mul_2exp(top, -scale_of(solved, i)), (double)order);
}

/* The norms of the whole of set k. */
static struct norms gather_norms(const struct analysis *a, const struct equation *e, size_t k) {
    const struct solved_equation *solved = a->solved;
    struct norms all = {MAG_ZERO, MAG_ZERO, MAG_ZERO, MAG_ZERO, MAG_ZERO, MAG_ZERO};
    for (size_t l = 0; l < partition_order(solved->coupled, k); l++) {
        const size_t i = partition_members(solved->coupled, k)[l];
        const struct norms *block = &a->norms[solved->parts->part_of[i]];
        mag_raise(&all.a_error, row_error(&e->a, i, 1, solved));
        mag_raise(&all.g_error, row_error(&e->g, i, -1, solved));
        if (solved->parts->local[i] > 0)
            continue;
        all.inverse = mag_max(all.inverse, block->inverse);
        all.p = mag_max(all.p, block->p);
        all.g = mag_max(all.g, block->g);
        all.first_order = mag_add(all.first_order, block->first_order);
    }
    return all;
}

/* Beyond the first order, the residual has the terms δCᵀδP + δP δC − δP G δP. If they make a
 * contraction of the ball of twice the first order, they also leave the loop stable. */
static struct mag bound_remainder(struct norms s) {
    const struct mag reach = mag_scale(s.first_order, 2);
    const struct mag linear = mag_add(s.a_error, mag_mul(s.g_error, s.p));
    const struct mag quadratic = mag_mul(mag_add(s.g, s.g_error), reach);
    const struct mag slope = mag_scale(mag_mul(s.inverse, mag_add(linear, quadratic)), 2);
    return mag_lt(mag_with_margin(slope), mag_2exp(-1)) ? mag_mul(slope, reach) : MAG_INFINITE;
}

void sensitivity_bound(struct mag *factors, const struct equation *e,
                       const struct solved_equation *solved) {
    const struct partition *coupled = solved->coupled;
    struct analysis a = {solved, find_weights(e, solved), factors,
                         memory_alloc(solved->parts->count, sizeof *a.norms)};
    solved_each_block(solved, bound_block, &a);
    for (size_t k = 0; k < coupled->count; k++) {
        const struct mag remainder = bound_remainder(gather_norms(&a, e, k));
        for (size_t l = 0; l < partition_order(coupled, k); l++) {
            const size_t i = partition_members(coupled, k)[l];
            factors[i] =
                mag_mul_2exp(mag_sqrt(mag_add(a.squares[i], remainder)), -scale_of(solved, i));
        }
    }
    free(a.d);
    free(a.norms);
}
