/* By variation of constants, the deviation is the convolution of Φ(s)L with w, where Φ is the
 * nominal propagator. Give every function of s the weight e^(−αs), and let ‖·‖ be its L2 norm up to
 * the time t. If ‖w_a‖ ≤ θρ_a for each of the N errors, then by Cauchy and Schwarz
 *
 *     |δx_i(t)| ≤ θ e^(αt) Σ_a ρ_a ‖(ΦL)_ia‖ ≤ θ e^(αt) √(N G_ii),
 *
 * where G is the Gramian of the columns ρ_a L_a. Gramians come by doubling, G(2t) = G + ΦGΦᵀ, with
 * no absolute values. Any α is valid, and the rate of growth at mid-time is about the best.
 *
 * The Gramian of the initial conditions gives the norms ζ of the nominal signals, so ω = |Δ|ζ
 * bounds w to first order, and serves as ρ. The remainder is that of the small-gain theorem: errors
 * of size ρ move the signals by at most v, from the L1 norms of the kernel, and if |Δ|v ≤ γρ with γ
 * < 1, then θ = max(ω/ρ)/(1 − γ) (Desoer and Vidyasagar, Feedback Systems, chapter 3). What lies
 * beyond the first order is at most γ times the whole bound. In discrete time the integrals are
 * sums. */
#include "arith/ball/deviation.h"

#include "arith/ball/algebra.h"
#include "arith/ball/balance.h"
#include "arith/ball/exponential.h"
#include "arith/ball/partition.h"
#include "base/memory.h"

#include <stdlib.h>

enum {
    MOST_LEVELS = 256,
    MOST_WEIGHINGS = 3,
    SURE_BITS = 32, /* by which a Gramian should exceed its rounding */
    /* The Gramians may have this many times the entries of the propagator, or of a small matrix. */
    MOST_FILL = 16,
    SMALL_ENTRIES = 4096,
};

static const struct mag SMALL_GAIN = {-2};

struct ladder {
    const struct uncertain_flow *flow;
    mpfr_srcptr tick; /* NULL in discrete time */
    size_t levels;
    double slope;
    struct ballmat *powers; /* Φ over 2^j ticks, and in the end with its weight */
    bool imprecise;
};

static bool find_powers(struct ladder *l) {
    if (!l->tick)
        ballmat_init_copy(l->powers, &l->flow->f);
    bool ok = !l->tick || ballmat_init_exp(l->powers, &l->flow->f, l->tick);
    for (size_t j = 1; ok && j < l->levels; j++) {
        ballmat_init_mul(&l->powers[j], &l->powers[j - 1], &l->powers[j - 1]);
        ok = exponential_in_range(&l->powers[j]);
    }
    return ok;
}

/* The largest entry in the units `d`, among the columns at which a solution starts. */
static struct mag excited_size(const struct ballmat *m, const struct ballmat *initial,
                               const double *d) {
    struct mag size = MAG_ZERO;
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            if (initial->start[m->col[k]] < initial->start[m->col[k] + 1])
                mag_raise(&size, mag_mul_2exp(mag_of(ballmat_value(m, k)), d[m->col[k]] - d[i]));
    return size;
}

/* m *= 2^bits */
static void scale_by_bits(struct ballmat *m, double bits) {
    MPFR_DECL_INIT(exponent, 64);
    struct scratch scratch;
    mpfr_ptr factor = scratch_init(&scratch, m->values.prec);
    mpfr_set_d(exponent, bits, MPFR_RNDN);
    mpfr_exp2(factor, exponent, MPFR_RNDN);
    ballmat_scale(m, factor);
    scratch_clear(&scratch);
}

/* Takes α from the last three quarters of the time, and weighs the powers. */
static bool choose_slope(struct ladder *l) {
    const size_t last = l->levels - 1, early = last < 2 ? 0 : last - 2;
    double *d = memory_alloc(l->flow->f.rows, sizeof *d);
    balance_exponents(d, &l->flow->f);
    const double gain = mag_bits_over(excited_size(&l->powers[last], &l->flow->initial, d),
                                      excited_size(&l->powers[early], &l->flow->initial, d));
    const double slope = gain / (exp2((double)last) - exp2((double)early));
    free(d);
    l->slope = isfinite(slope) ? slope : 0;
    if (fabs(ldexp(l->slope, (int)last)) > EXPONENTIAL_RANGE_BITS)
        return false;
    for (size_t j = 0; j < last; j++)
        scale_by_bits(&l->powers[j], -ldexp(l->slope, (int)j));
    return true;
}

/* A bound on the size of the product of row i of a with row i of b. */
static struct mag bound_row_product(const struct ballmat *a, const struct ballmat *b, size_t i) {
    const double terms = (double)(b->start[i + 1] - b->start[i]);
    const struct mag own = mag_scale(mag_2exp(-(double)a->values.prec), terms + 1);
    struct mag error = MAG_ZERO;
    struct scratch scratch;
    mpfr_ptr sum = scratch_init(&scratch, a->values.prec);
    mpfr_set_zero(sum, 1);
    for (size_t q = b->start[i]; q < b->start[i + 1]; q++) {
        const size_t p = ballmat_find(a, i, b->col[q]);
        if (p == a->count)
            continue;
        const struct mag left = ballmat_upper_bound(a, p), right = ballmat_upper_bound(b, q);
        mpfr_fma(sum, ballmat_value(a, p), ballmat_value(b, q), sum, MPFR_RNDN);
        error = mag_add(error, mag_mul(right, mag_add(a->radius[p].rounding, mag_mul(own, left))));
        error = mag_add(error, mag_mul(left, b->radius[q].rounding));
    }
    error = mag_add(error, mag_of(sum));
    scratch_clear(&scratch);
    return error;
}

/* The diagonal of [I; R] g [I; R]ᵀ. */
static void bound_diagonal(struct mag *diagonal, const struct ballmat *g,
                           const struct ballmat *right) {
    struct ballmat product;
    for (size_t i = 0; i < g->rows; i++) {
        const size_t k = ballmat_find(g, i, i);
        diagonal[i] = k < g->count ? ballmat_upper_bound(g, k) : MAG_ZERO;
    }
    ballmat_init_mul(&product, right, g);
    for (size_t i = 0; i < right->rows; i++)
        diagonal[g->rows + i] = bound_row_product(&product, right, i);
    ballmat_clear(&product);
}

/* The Gramian of the first tick, with the largest weight that it has. */
static bool init_first_gramian(struct ballmat *g, const struct ladder *l,
                               const struct ballmat *columns) {
    struct ballmat transpose, weight, e;
    ballmat_init_transpose(&transpose, columns);
    ballmat_init_symmetric_mul(l->tick ? &weight : g, columns, &transpose);
    ballmat_clear(&transpose);
    if (!l->tick)
        return true;
    ballmat_init_transpose(&transpose, &l->flow->f);
    const bool ok = ballmat_init_exp_integral(&e, g, &transpose, &weight, l->tick);
    scale_by_bits(g, fmax(0, -2 * l->slope));
    BALLMAT_CLEAR(&transpose, &weight, &e);
    return ok;
}

/* Row j of `squares` gets the squared norms of the signals over the ticks that level j adds, summed
 * over the solutions that start from these columns. */
static bool init_squares(struct magmat *squares, struct ladder *l, const struct ballmat *columns) {
    const struct ballmat *right = &l->flow->right;
    struct ballmat g;
    magmat_init(squares, l->levels, columns->rows + right->rows);
    bool ok = init_first_gramian(&g, l, columns);
    bound_diagonal(squares->entries, &g, right);
    for (size_t j = 1; ok && j < l->levels; j++) {
        struct ballmat later, transpose, product;
        ballmat_init_transpose(&transpose, &l->powers[j - 1]);
        ballmat_init_mul(&product, &l->powers[j - 1], &g);
        ballmat_init_symmetric_mul(&later, &product, &transpose);
        bound_diagonal(magmat_at(squares, j, 0), &later, right);
        ballmat_add(&g, 1, &later);
        ok = exponential_in_range(&g);
        BALLMAT_CLEAR(&later, &transpose, &product);
    }
    l->imprecise = l->imprecise || mag_lt(mag_mul_2exp(ballmat_norm(&g), -SURE_BITS),
                                          ballmat_radius_norm(&g).rounding);
    ballmat_clear(&g);
    return ok;
}

/* No signal joins two parts, so the Gramians need no entries between them. */
static void init_parts(struct partition *parts, const struct uncertain_flow *flow) {
    const struct ballmat *right = &flow->right;
    partition_init(parts, flow->f.rows);
    partition_join_stored(parts, &flow->f);
    for (size_t i = 0; i < right->rows; i++)
        for (size_t k = right->start[i]; k < right->start[i + 1]; k++)
            partition_join(parts, right->col[k], right->col[right->start[i]]);
    partition_finish(parts);
}

static bool is_affordable(const struct ladder *l, const struct partition *parts) {
    double entries = 0;
    for (size_t k = 0; k < parts->count; k++)
        entries += (double)partition_order(parts, k) * (double)partition_order(parts, k);
    return entries <= MOST_FILL * (double)(SMALL_ENTRIES + l->powers[l->levels - 1].count);
}

/* The initial conditions, with a copy of the first column for each part. */
static void init_split(struct ballmat *split, const struct ballmat *initial,
                       const struct partition *parts) {
    ballmat_init_copy(split, initial);
    split->cols += parts->count;
    for (size_t i = 0; i < split->rows; i++)
        for (size_t k = split->start[i]; k < split->start[i + 1]; k++)
            split->col[k] =
                (uint32_t)(split->col[k] ? parts->count + split->col[k] : parts->part_of[i]);
}

/* Entry a of |Δ| sizes. */
static struct mag bound_error(const struct ballmat *errors, size_t a, const struct mag *sizes) {
    struct mag sum = MAG_ZERO;
    for (size_t k = errors->start[a]; k < errors->start[a + 1]; k++)
        if (!mag_is_zero(errors->radius[k].data))
            sum = mag_add(sum, mag_mul(errors->radius[k].data, sizes[errors->col[k]]));
    return sum;
}

/* The least θ with |Δ| sizes ≤ θρ. */
static struct mag share_of(const struct mag *rho, const struct ballmat *errors,
                           const struct mag *sizes) {
    struct mag share = MAG_ZERO;
    for (size_t a = 0; a < errors->rows; a++) {
        const struct mag error = bound_error(errors, a, sizes);
        if (!mag_is_zero(error))
            mag_raise(&share, mag_div(error, rho[a]));
    }
    return share;
}

/* The columns √N ρ_a L_a, or a little more. */
static void init_weighted_left(struct ballmat *columns, const struct ballmat *left,
                               const struct mag *rho) {
    struct ballmat weights;
    double count = 0;
    for (size_t a = 0; a < left->cols; a++)
        count += !mag_is_zero(rho[a]);
    ballmat_init(&weights, left->cols, left->cols, left->cols, left->values.prec);
    for (size_t a = 0; a < left->cols; a++)
        if (!mag_is_zero(rho[a]))
            mag_to_mpfr(ballmat_push(&weights, a, a, ZERO_RADIUS), sqrt(count),
                        mag_with_margin(rho[a]));
    ballmat_finish(&weights);
    ballmat_init_mul(columns, left, &weights);
    ballmat_clear(&weights);
}

/* Turns the squares of each level into the norms up to its end. */
static void accumulate(struct magmat *squares) {
    for (size_t k = squares->cols; k < squares->rows * squares->cols; k++)
        squares->entries[k] = mag_add(squares->entries[k], squares->entries[k - squares->cols]);
    for (size_t k = 0; k < squares->rows * squares->cols; k++)
        squares->entries[k] = mag_sqrt(squares->entries[k]);
}

/* In discrete time an error first shows a tick after it is made. */
static struct mag delay_factor(const struct ladder *l) {
    return l->tick ? MAG_ONE : mag_2exp(-l->slope);
}

/* Row j of `v` gets the norms by which errors of size ρ move the signals, up to level j. Over each
 * level the L1 norm of the kernel is at most its L2 norm times the root of the length. */
static void init_moves(struct magmat *v, const struct ladder *l, const struct magmat *squares,
                       const struct mag *rho) {
    const struct ballmat *through = &l->flow->through;
    magmat_init(v, squares->rows, squares->cols);
    for (size_t i = 0; i < through->rows; i++)
        for (size_t k = through->start[i]; k < through->start[i + 1]; k++)
            magmat_add_entry(v, 0, l->flow->f.rows + i,
                             mag_mul(ballmat_upper_bound(through, k), rho[through->col[k]]));
    for (size_t j = 0; j < v->rows; j++) {
        const struct mag length =
            mag_mul_2exp(l->tick ? mag_of(l->tick) : MAG_ONE, j ? (double)j - 1 : 0);
        for (size_t b = 0; b < v->cols; b++)
            *magmat_at(v, j, b) = mag_add(
                *magmat_at(v, j ? j - 1 : 0, b),
                mag_mul(delay_factor(l), mag_sqrt(mag_mul(length, *magmat_at(squares, j, b)))));
    }
}

static void lower(struct mag *bound, struct mag factor, struct mag size) {
    *bound = mag_min(*bound, mag_with_margin(mag_mul(factor, size)));
}

/* Lowers the bounds to those that the weights ρ prove. Returns false, with better weights, if the
 * remainder is large for only some errors: a signal that vanishes in the nominal system may need a
 * weight too. */
static bool try_weights(struct deviation *d, struct ladder *l, const struct magmat *nominal,
                        struct mag *rho) {
    const struct ballmat *errors = &l->flow->errors;
    const size_t last = l->levels - 1;
    struct ballmat columns;
    struct magmat kernel, v;
    struct mag gamma = MAG_ZERO;
    init_weighted_left(&columns, &l->flow->left, rho);
    const bool in_range = init_squares(&kernel, l, &columns);
    init_moves(&v, l, &kernel, rho);
    accumulate(&kernel);
    for (size_t j = 0; in_range && j <= last; j++) {
        gamma = mag_with_margin(share_of(rho, errors, magmat_at(&v, j, 0)));
        const struct mag room = mag_sub_lower(MAG_ONE, gamma);
        if (mag_is_zero(room))
            continue;
        const struct mag theta = mag_div(share_of(rho, errors, magmat_at(nominal, j, 0)), room);
        const struct mag whole = mag_mul(theta, delay_factor(l));
        for (size_t i = 0; i < kernel.cols; i++) {
            lower(magmat_at(&d->levels[WHOLE_DEVIATION], j, i), whole, *magmat_at(&kernel, j, i));
            lower(magmat_at(&d->levels[BEYOND_FIRST_ORDER], j, i), mag_mul(whole, gamma),
                  *magmat_at(&kernel, j, i));
            if (j == last && i < d->norms.cols)
                lower(magmat_at(&d->norms, 1, i), theta, *magmat_at(&v, j, i));
        }
    }
    bool uneven = false;
    for (size_t a = 0; a < errors->rows; a++) {
        const struct mag wanted =
            mag_div(bound_error(errors, a, magmat_at(&v, last, 0)), SMALL_GAIN);
        uneven = uneven || mag_lt(wanted, rho[a]);
        rho[a] = mag_add(rho[a], wanted);
    }
    ballmat_clear(&columns);
    MAGMAT_CLEAR(&kernel, &v);
    return mag_le(gamma, SMALL_GAIN) || !uneven;
}

static bool find_bounds(struct deviation *d, struct ladder *l, const struct partition *parts) {
    const struct ballmat *errors = &l->flow->errors;
    const size_t n = l->flow->f.rows;
    struct ballmat columns;
    struct magmat nominal;
    struct mag *rho = memory_alloc(errors->rows, sizeof *rho);
    init_split(&columns, &l->flow->initial, parts);
    const bool ok = init_squares(&nominal, l, &columns);
    accumulate(&nominal);
    const struct mag *whole = magmat_at(&nominal, l->levels - 1, 0);
    for (size_t part = 0; part < 2; part++) {
        magmat_init(&d->levels[part], l->levels, nominal.cols);
        magmat_raise(&d->levels[part], MAG_INFINITE);
    }
    magmat_init(&d->norms, 2, n);
    magmat_raise(&d->norms, MAG_INFINITE);
    for (size_t a = 0; a < errors->rows; a++)
        rho[a] = bound_error(errors, a, whole);
    for (int k = 0; ok && k < MOST_WEIGHINGS && !try_weights(d, l, &nominal, rho);)
        k++;
    const struct mag unweighted = mag_2exp(fmax(0, l->slope * d->ticks));
    for (size_t i = 0; i < n; i++) {
        *magmat_at(&d->norms, 0, i) = mag_mul(unweighted, whole[i]);
        *magmat_at(&d->norms, 1, i) = mag_mul(unweighted, *magmat_at(&d->norms, 1, i));
    }
    ballmat_clear(&columns);
    MAGMAT_CLEAR(&nominal);
    free(rho);
    return ok;
}

/* A tick is a step of a discrete system, and is short on the time scale of a continuous one. */
static double count_doublings(const struct uncertain_flow *flow, struct horizon horizon) {
    double doublings = 0;
    if (horizon.duration)
        return fmax(2,
                    ceil(mag_mul(ballmat_balanced_norm(&flow->f), mag_of(horizon.duration)).log2));
    while (exp2(doublings) < (double)horizon.steps)
        doublings++;
    return doublings;
}

bool deviation_init(struct deviation *d, const struct uncertain_flow *flow,
                    struct horizon horizon) {
    const double doublings = count_doublings(flow, horizon);
    *d = (struct deviation){horizon.steps,
                            horizon.duration ? exp2(doublings) : (double)horizon.steps};
    if (doublings >= MOST_LEVELS)
        return false;
    struct partition parts;
    struct scratch scratch;
    mpfr_ptr tick = scratch_init(&scratch, horizon.duration ? mpfr_get_prec(horizon.duration) : 64);
    struct ladder l = {flow, horizon.duration ? tick : NULL, (size_t)doublings + 1};
    if (horizon.duration)
        mpfr_mul_2si(tick, horizon.duration, -(long)doublings, MPFR_RNDN);
    l.powers = memory_alloc(l.levels, sizeof *l.powers);
    init_parts(&parts, flow);
    const bool ok = find_powers(&l) && is_affordable(&l, &parts) && choose_slope(&l) &&
                    find_bounds(d, &l, &parts);
    d->slope = l.slope;
    d->imprecise = l.imprecise;
    for (size_t j = 0; j < l.levels; j++)
        ballmat_clear(&l.powers[j]);
    free(l.powers);
    partition_clear(&parts);
    scratch_clear(&scratch);
    return ok;
}

void deviation_clear(struct deviation *d) {
    MAGMAT_CLEAR(&d->levels[0], &d->levels[1], &d->norms);
}

bool deviation_at(struct mag *bounds, const struct deviation *d, enum deviation_part part,
                  uint64_t steps) {
    const struct magmat *levels = &d->levels[part];
    const double ticks = d->ticks * ((double)steps / (double)d->steps);
    size_t j = 0;
    while (exp2((double)j) * (double)d->steps < d->ticks * (double)steps * (1 + 0x1p-50) &&
           j + 1 < levels->rows)
        j++;
    bool proved = steps <= d->steps;
    for (size_t i = 0; proved && i < levels->cols; i++) {
        bounds[i] = steps ? mag_mul_2exp(*magmat_at(levels, j, i), d->slope * ticks) : MAG_ZERO;
        proved = mag_is_finite(bounds[i]);
    }
    return proved;
}
