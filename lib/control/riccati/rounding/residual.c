/* The residual at P is the stationary value, over u, of the form
 *
 *     xᵀQx + 2xᵀSu + uᵀRu + 2(Ax + Bu)ᵀPEx,    or in discrete time
 *     xᵀQx + 2xᵀSu + uᵀRu + (Ax + Bu)ᵀP(Ax + Bu) − xᵀEᵀPEx.
 *
 * Errors in the matrices change that form by a sum of products of two channels y_k. By Schur's
 * test this is at most Σ D_k y_k², with D_k = Σ_l |Δ_kl| v_l / v_k for any positive sizes v (Horn
 * and Johnson, Matrix Analysis, 2nd ed., section 6.1).
 *
 * Let u = −Kx + w, with the nominal gain of P, and let the part of that sum in w alone be θ times
 * the nominal form in w at most. A stationary value is monotone in the form as long as the inertia
 * in w stays. So if θ < 1, the residual changes by at most 1/(1 − θ) times the sum at w = 0.
 *
 * With a given gain no value is stationary. Then w = −δK x is one more error. */
#include "control/riccati/rounding/residual.h"

#include "arith/ball/neumann.h"
#include "arith/ball/order.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* The size of a channel that is exactly zero. It is below anything that a stream can hold. */
static const struct mag LEAST_SIZE = {-0x1p31};

/* A channel counts as at least this many times as large as the errors can make it, which keeps θ
 * near the inverse of this. More would overstate the terms of second order. */
static const double HEADROOM = 4;
enum { HEADROOM_ROUNDS = 2, PERRON_STEPS = 3 };

bool residual_bounder_init(struct residual_bounder *r, const struct given_system *given,
                           const struct partition *parts, const struct ballmat *gramian) {
    *r = (struct residual_bounder){given, parts, gramian};
    return given_system_init_standard(&r->nominal, &r->e_inverse, given, true) == INVERTED;
}

void residual_bounder_forget_sizes(struct residual_bounder *r) {
    for (size_t c = 0; c < CHANNELS; c++) {
        free(r->sizes[c]);
        r->sizes[c] = NULL;
    }
}

void residual_bounder_clear(struct residual_bounder *r) {
    residual_bounder_forget_sizes(r);
    given_system_clear(&r->nominal);
    ballmat_clear(&r->e_inverse);
}

/* The nominal system at one P. A channel that no error multiplies is left zero. */
struct point {
    struct ballmat residual;
    struct ballmat weight, inverse;       /* R, or R + BᵀPB; the inverse only for the best gain */
    struct ballmat pb, gain, rate, slope; /* PB, K, P(A − BK) and crossᵀ − weight · K */
    const struct ballmat *channels[CHANNELS];
};

static void point_clear(struct point *at) {
    BALLMAT_CLEAR(&at->residual, &at->weight, &at->inverse, &at->pb, &at->gain, &at->rate,
                  &at->slope);
}

static void init_weight(struct point *at, const struct given_system *nominal,
                        const struct ballmat *p) {
    ballmat_init_mul(&at->pb, p, &nominal->m.b);
    ballmat_init_copy(&at->weight, &nominal->m.r);
    if (nominal->discrete)
        ballmat_addmul_transposed(&at->weight, 1, &nominal->m.b, &at->pb);
}

/* The form is xᵀ residual x + 2xᵀ cross u + uᵀ weight u, and this puts u = −Kx into it. */
static bool apply_gain(struct point *at, const struct given_system *nominal,
                       const struct ballmat *cross) {
    if (nominal->k.start) {
        ballmat_init_copy(&at->gain, &nominal->k);
        ballmat_init_transpose(&at->slope, cross);
        ballmat_addmul(&at->slope, -1, &at->weight, &at->gain);
        ballmat_addmul_transposed(&at->residual, -1, &at->gain, &at->slope);
    } else if (ballmat_init_inverse(&at->inverse, &at->weight) == INVERTED) {
        ballmat_init_transpose(&at->gain, cross);
        ballmat_mul_left(&at->gain, &at->inverse);
        ballmat_init_zero(&at->slope, cross->cols, cross->rows, cross->values.prec);
    } else {
        return false;
    }
    ballmat_addmul(&at->residual, -1, cross, &at->gain);
    return true;
}

static bool point_init(struct point *at, const struct residual_bounder *r,
                       const struct ballmat *p) {
    const struct weighted_system *m = &r->nominal.m;
    const bool discrete = r->given->discrete;
    struct ballmat pa, cross;
    *at = (struct point){.channels = {&r->e_inverse, &at->gain, p, &at->rate, &at->slope}};
    init_weight(at, &r->nominal, p);
    ballmat_init_mul(&pa, p, &m->a);
    ballmat_init_copy(&cross, &m->s);
    ballmat_init_transpose(&at->residual, &pa);
    if (discrete) {
        ballmat_addmul_transposed(&cross, 1, &m->a, &at->pb);
        ballmat_mul_right(&at->residual, &m->a);
        ballmat_add(&at->residual, -1, p);
    } else {
        ballmat_add(&cross, 1, &at->pb);
        ballmat_add(&at->residual, 1, &pa);
    }
    ballmat_add(&at->residual, 1, &m->q);
    const bool ok = apply_gain(at, &r->nominal, &cross);
    if (ok && (discrete || r->given->e.count > 0)) {
        ballmat_replace(&at->rate, &pa);
        ballmat_addmul(&at->rate, -1, &at->pb, &at->gain);
    } else {
        ballmat_init_zero(&at->rate, p->rows, p->rows, p->values.prec);
    }
    BALLMAT_CLEAR(&pa, &cross);
    return ok;
}

/* The caller frees the array. */
static struct mag *zeros(size_t count) {
    struct mag *v = memory_alloc(count, sizeof *v);
    for (size_t k = 0; k < count; k++)
        v[k] = MAG_ZERO;
    return v;
}

/* The roots of the diagonal of ZXZᵀ. The caller frees the array. */
static struct mag *measure(const struct ballmat *z, const struct ballmat *gramian) {
    struct mag *sizes = memory_alloc(z->rows, sizeof *sizes);
    ballmat_form_diagonal(sizes, z, gramian);
    for (size_t k = 0; k < z->rows; k++)
        sizes[k] = mag_max(mag_sqrt(sizes[k]), LEAST_SIZE);
    return sizes;
}

enum factor { ERRORS, ERRORS_TRANSPOSED, VALUES, VALUES_TRANSPOSED };

/* y += |δm| x or |m| x, or the same with the transpose. */
static void add_product(struct mag *y, const struct ballmat *m, enum factor factor,
                        const struct mag *x) {
    const bool errors = factor == ERRORS || factor == ERRORS_TRANSPOSED;
    const bool transposed = factor == ERRORS_TRANSPOSED || factor == VALUES_TRANSPOSED;
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++) {
            const size_t to = transposed ? m->col[k] : i, from = transposed ? i : m->col[k];
            const struct mag size = errors ? m->radius[k].data : ballmat_upper_bound(m, k);
            if (!mag_is_zero(size))
                y[to] = mag_add(y[to], mag_mul(size, x[from]));
        }
}

/* The sizes v and the sums |Δ|v, by channel. */
struct weights {
    size_t count[CHANNELS];
    struct mag *v[CHANNELS], *sums[CHANNELS];
};

/* The error δA x + δB u multiplies one of the last two channels, and δE x the other. The products
 * of the two errors with P between them count as if those channels were larger. */
static void sum_errors(struct weights *w, const struct given_system *given,
                       const struct ballmat *p) {
    const struct weighted_system *m = &given->m;
    const enum channel of_a = given->discrete ? CHANNEL_RATE : CHANNEL_COSTATE;
    const enum channel of_e = given->discrete ? CHANNEL_COSTATE : CHANNEL_RATE;
    for (size_t c = 0; c < CHANNELS; c++) {
        free(w->sums[c]);
        w->sums[c] = zeros(w->count[c]);
    }
    const struct mag *x = w->v[CHANNEL_STATE], *u = w->v[CHANNEL_INPUT];
    add_product(w->sums[of_a], &m->a, ERRORS, x);
    add_product(w->sums[of_a], &m->b, ERRORS, u);
    add_product(w->sums[of_e], &given->e, ERRORS, x);

    struct mag *after_a = zeros(2 * p->rows), *after_e = after_a + p->rows;
    for (size_t i = 0; i < p->rows; i++) {
        after_a[i] = w->v[of_a][i];
        after_e[i] = w->v[of_e][i];
    }
    add_product(after_a, p, VALUES, w->sums[CHANNEL_RATE]);
    add_product(after_e, p, VALUES, w->sums[CHANNEL_COSTATE]);
    add_product(w->sums[CHANNEL_STATE], &m->q, ERRORS, x);
    add_product(w->sums[CHANNEL_STATE], &m->s, ERRORS, u);
    add_product(w->sums[CHANNEL_STATE], &m->a, ERRORS_TRANSPOSED, after_a);
    add_product(w->sums[CHANNEL_STATE], &given->e, ERRORS_TRANSPOSED, after_e);
    add_product(w->sums[CHANNEL_INPUT], &m->s, ERRORS_TRANSPOSED, x);
    add_product(w->sums[CHANNEL_INPUT], &m->r, ERRORS, u);
    add_product(w->sums[CHANNEL_INPUT], &m->b, ERRORS_TRANSPOSED, after_a);
    free(after_a);
}

/* |R⁻¹|(of_inputs + |PB|ᵀ of_rates): how far forces on those two channels move the best input. The
 * caller frees the array. */
static struct mag *input_shift(const struct point *at, const struct mag *of_inputs,
                               const struct mag *of_rates) {
    const size_t m = at->gain.rows;
    struct mag *shift = zeros(2 * m), *force = shift + m;
    for (size_t k = 0; k < m; k++)
        force[k] = of_inputs[k];
    add_product(force, &at->pb, VALUES_TRANSPOSED, of_rates);
    add_product(shift, &at->inverse, VALUES, force);
    return shift;
}

static void leave_headroom(struct weights *w, const struct point *at, const struct mag *shift) {
    struct mag *rates = zeros(w->count[CHANNEL_RATE]);
    add_product(rates, &at->pb, VALUES, shift);
    for (size_t k = 0; k < w->count[CHANNEL_INPUT]; k++)
        mag_raise(&w->v[CHANNEL_INPUT][k], mag_scale(shift[k], HEADROOM));
    for (size_t i = 0; i < w->count[CHANNEL_RATE]; i++)
        mag_raise(&w->v[CHANNEL_RATE][i], mag_scale(rates[i], HEADROOM));
    free(rates);
}

/* θ is the spectral radius of R⁻¹(D_input + BᵀP D_rate PB). Any positive vector bounds it, by the
 * most that the absolute values magnify an entry. `trial` is the first such vector. */
static struct mag bound_theta(const struct weights *w, const struct point *at, struct mag *trial) {
    const size_t m = w->count[CHANNEL_INPUT], n = w->count[CHANNEL_RATE];
    struct mag theta = MAG_INFINITE;
    for (int step = 0; step < PERRON_STEPS; step++) {
        struct mag *inputs = zeros(m + n), *rates = inputs + m, most = MAG_ZERO;
        for (size_t k = 0; k < m; k++) {
            mag_raise(&trial[k], LEAST_SIZE);
            inputs[k] = mag_mul(trial[k], w->sums[CHANNEL_INPUT][k]);
        }
        add_product(rates, &at->pb, VALUES, trial);
        for (size_t i = 0; i < n; i++)
            rates[i] = mag_mul(rates[i], w->sums[CHANNEL_RATE][i]);
        struct mag *image = input_shift(at, inputs, rates);
        for (size_t k = 0; k < m; k++) {
            mag_raise(&most, mag_is_finite(image[k]) ? mag_div(image[k], trial[k]) : MAG_INFINITE);
            trial[k] = image[k];
        }
        theta = mag_min(theta, most);
        free(image);
        free(inputs);
    }
    return theta;
}

static void divide_by_sizes(struct weights *w) {
    for (size_t c = 0; c < CHANNELS; c++)
        for (size_t k = 0; k < w->count[c]; k++)
            w->sums[c][k] = mag_with_margin(mag_div(w->sums[c][k], w->v[c][k]));
}

/* Leaves D in place of the sums, and returns θ. */
static struct mag weigh_best_gain(struct weights *w, const struct given_system *given,
                                  const struct point *at) {
    const struct ballmat *p = at->channels[CHANNEL_COSTATE];
    struct mag *shift = NULL;
    sum_errors(w, given, p);
    for (int round = 0; round < HEADROOM_ROUNDS; round++) {
        free(shift);
        shift = input_shift(at, w->sums[CHANNEL_INPUT], w->sums[CHANNEL_RATE]);
        leave_headroom(w, at, shift);
        sum_errors(w, given, p);
    }
    divide_by_sizes(w);
    const struct mag theta = bound_theta(w, at, shift);
    free(shift);
    return theta;
}

/* The same with θ = 0. The shift w = −δK x enlarges the inputs and the rates, and adds the terms
 * 2wᵀ slope + wᵀ weight w. Whatever multiplies it is charged to the states. */
static struct mag weigh_given_gain(struct weights *w, const struct given_system *given,
                                   const struct point *at) {
    const size_t m = w->count[CHANNEL_INPUT], n = w->count[CHANNEL_RATE];
    struct mag *shift = zeros(3 * m + n), *force = shift + m;
    struct weights shifted = *w;
    struct mag *inputs = shifted.v[CHANNEL_INPUT] = force + m;
    struct mag *rates = shifted.v[CHANNEL_RATE] = inputs + m;
    add_product(shift, &given->k, ERRORS, w->v[CHANNEL_STATE]);
    for (size_t k = 0; k < m; k++)
        inputs[k] = mag_add(w->v[CHANNEL_INPUT][k], shift[k]);
    memcpy(rates, w->v[CHANNEL_RATE], n * sizeof *rates);
    add_product(rates, &at->pb, VALUES, shift);
    sum_errors(&shifted, given, at->channels[CHANNEL_COSTATE]);
    memcpy(w->sums, shifted.sums, sizeof w->sums);

    for (size_t k = 0; k < m; k++) {
        force[k] = mag_add(w->sums[CHANNEL_INPUT][k], w->v[CHANNEL_SLOPE][k]);
        w->sums[CHANNEL_SLOPE][k] = shift[k];
    }
    add_product(force, &at->pb, VALUES_TRANSPOSED, w->sums[CHANNEL_RATE]);
    add_product(force, &at->weight, VALUES, shift);
    add_product(w->sums[CHANNEL_STATE], &given->k, ERRORS_TRANSPOSED, force);
    divide_by_sizes(w);
    free(shift);
    return MAG_ZERO;
}

/* sum += ZᵀDZ / room. A row of Z that is exactly zero may have any weight. */
static void add_weighted_square(struct ballmat *sum, const struct ballmat *z, struct mag *d,
                                struct mag room) {
    struct ballmat weighted, transposed, square;
    for (size_t k = 0; k < z->rows; k++)
        d[k] = z->start[k] < z->start[k + 1] ? mag_div(d[k], room) : MAG_ZERO;
    ballmat_init_diagonal(&weighted, d, z->rows, sum->values.prec);
    ballmat_mul_right(&weighted, z);
    ballmat_init_transpose(&transposed, z);
    ballmat_init_symmetric_mul(&square, &transposed, &weighted);
    ballmat_add(sum, 1, &square);
    BALLMAT_CLEAR(&weighted, &transposed, &square);
}

/* Replaces the symmetric ball by the midpoints of its blocks, and adds to `diagonal` what bounds
 * the rest. That is Schur's test again, with the sizes of the states. */
static void fold(struct ballmat *m, struct mag *diagonal, const struct residual_bounder *r) {
    const size_t *part_of = r->parts->part_of;
    struct mag *sizes = memory_alloc(m->rows, sizeof *sizes);
    struct ballmat kept;
    ballmat_symmetrise(m);
    for (size_t i = 0; i < m->rows; i++)
        sizes[i] = mag_max(mag_sqrt(ballmat_entry_size(r->gramian, i, i)), LEAST_SIZE);
    ballmat_init(&kept, m->rows, m->cols, m->count, m->values.prec);
    for (size_t i = 0; i < m->rows; i++)
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++) {
            const size_t j = m->col[k];
            const bool within = part_of[i] == part_of[j];
            const struct mag rest = within ? radius_total(m->radius[k]) : ballmat_upper_bound(m, k);
            diagonal[i] = mag_add(diagonal[i], mag_mul(rest, mag_div(sizes[j], sizes[i])));
            if (within)
                ballmat_push_value(&kept, i, j, ballmat_value(m, k), ZERO_RADIUS);
        }
    ballmat_finish(&kept);
    ballmat_replace(m, &kept);
    free(sizes);
}

/* Adding the diagonal rounds it, which a little more of it makes up for. */
static bool add_diagonal(struct ballmat *spread, struct mag *diagonal) {
    const mpfr_prec_t prec = spread->values.prec;
    for (size_t i = 0; i < spread->rows; i++) {
        const struct mag rounding = mag_mul_2exp(ballmat_entry_size(spread, i, i), -(double)prec);
        diagonal[i] = mag_with_margin(mag_add(diagonal[i], rounding));
        if (!mag_is_finite(diagonal[i]))
            return false;
    }
    struct ballmat added;
    ballmat_init_diagonal(&added, diagonal, spread->rows, prec);
    ballmat_add(spread, 1, &added);
    ballmat_drop_radii(spread);
    ballmat_clear(&added);
    return true;
}

static bool init_spread(struct ballmat *spread, struct residual_bounder *r,
                        const struct point *at) {
    struct weights w = {0};
    for (size_t c = 0; c < CHANNELS; c++) {
        w.count[c] = at->channels[c]->rows;
        if (!r->sizes[c])
            r->sizes[c] = measure(at->channels[c], r->gramian);
        w.v[c] = r->sizes[c];
    }
    const struct mag theta =
        (r->given->k.start ? weigh_given_gain : weigh_best_gain)(&w, r->given, at);
    const struct mag room = mag_sub_lower(MAG_ONE, mag_with_margin(theta));
    ballmat_init_zero(spread, at->residual.rows, at->residual.cols, at->residual.values.prec);
    for (size_t c = 0; c < CHANNELS; c++) {
        if (!mag_is_zero(room))
            add_weighted_square(spread, at->channels[c], w.sums[c], room);
        free(w.sums[c]);
    }
    return !mag_is_zero(room);
}

bool residual_bound(struct ballmat *middle, struct ballmat *spread, struct residual_bounder *r,
                    const struct ballmat *p) {
    struct point at;
    *middle = *spread = (struct ballmat){0};
    bool bounded = point_init(&at, r, p) && init_spread(spread, r, &at);
    if (bounded) {
        struct mag *diagonal = zeros(p->rows);
        ballmat_replace(middle, &at.residual);
        fold(middle, diagonal, r);
        fold(spread, diagonal, r);
        bounded = add_diagonal(spread, diagonal);
        free(diagonal);
    }
    if (!bounded)
        BALLMAT_CLEAR(middle, spread);
    point_clear(&at);
    return bounded;
}

/* On the way down, the weight is multiplied by I − tM, for t from 0 to 1. */
bool residual_keeps_inertia(const struct residual_bounder *r, const struct ballmat *lower,
                            const struct ballmat *upper) {
    if (!r->given->discrete || r->given->k.start)
        return true;
    struct point at = {0};
    struct ballmat m = {0};
    init_weight(&at, &r->nominal, upper);
    bool kept = ballmat_init_inverse(&at.inverse, &at.weight) == INVERTED;
    if (kept) {
        ballmat_init_add(&m, upper, -1, lower);
        ballmat_congruence(&m, &r->nominal.m.b);
        ballmat_mul_left(&m, &at.inverse);
        struct mag *bounds = ballmat_entry_bounds(&m, true);
        kept = neumann_converges(bounds, m.rows);
        free(bounds);
    }
    point_clear(&at);
    ballmat_clear(&m);
    return kept;
}
