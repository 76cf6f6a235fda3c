/* Moves each end of the bracket by Newton's method, with the closed loop of the nominal solution,
 * until the bound on its residual has the right sign. Only that last test is part of the proof. */
#include "control/riccati/rounding/bracket.h"

#include "arith/dense/cholesky.h"
#include "arith/dense/product.h"
#include "base/memory.h"
#include "base/report.h"
#include "control/riccati/equation/gain.h"
#include "control/riccati/rounding/residual.h"

#include <stdlib.h>

enum {
    /* Each step aims past the right sign, by 2^−MARGIN_BITS of the spread of the residual. */
    MARGIN_BITS = 6,
    /* Where the spread has no such room, it aims past by a multiple of the identity. That may add
     * as much to each Y_ii, but need not be so small beside the largest of them. */
    FLOOR_RANGE_BITS = 16,
    /* One step is enough unless the terms of second order matter. The steps converge linearly, and
     * ever more slowly towards the edge where no digit is left. */
    MOST_STEPS = 40,
    /* An end that has gone this far beyond the size of P is not coming back. */
    RUNAWAY_BITS = 4,
};

struct search {
    const struct solved_equation *solved;
    struct residual_bounder bounder;
    bool discrete;
    mpfr_prec_t prec;
    struct ballmat starts; /* Σ z zᵀ over the motions for which the bracket is to be tightest */

    /* The step at hand: the residual's bound times the sign of the side, and by block the results.
     */
    struct ballmat excess, spread;
    int step;
    struct ballmat *pieces;
    struct mag *floors;
};

/* A discrete state is Fw with F = I/2 − C, where w is that of the continuous equation: see
 * cayley.h. So a Stein equation with W is a Lyapunov equation with FᵀWF, and its dual one with
 * FWFᵀ. */
static void apply_cayley(struct mat *m, const struct block_loop *b, bool transposed) {
    struct mat f, f_transposed, half;
    mat_init_set(&f, &b->loop->closed, m->prec);
    mat_add_diagonal(&f, -0.5);
    mat_init_transpose(&f_transposed, &f, m->prec);
    mat_init_mul(&half, m, transposed ? &f_transposed : &f, m->prec);
    mat_symmetric_mul(m, transposed ? &f : &f_transposed, &half);
    MAT_CLEAR(&f, &f_transposed, &half);
}

/* Block k of a form on the states, or with the sign −1 of a sum of products z zᵀ of states, as the
 * right-hand side of the block's Lyapunov equation. */
static void init_part(struct mat *part, const struct ballmat *whole, const struct search *s,
                      size_t k, long sign) {
    const struct block_loop b = block_loop_of(s->solved, k);
    struct ballmat block;
    ballmat_init_part(&block, whole, s->solved->parts, k);
    block_loop_rescale(&block, &b, sign);
    mat_init_midpoints(part, &block, b.prec + FLOOR_RANGE_BITS + MARGIN_BITS);
    ballmat_clear(&block);
    if (s->discrete)
        apply_cayley(part, &b, sign < 0);
}

/* Each unit vector over √P_ii starts a motion. For a gain these count little, and only keep every
 * state in view. */
static void init_starts(struct ballmat *starts, const struct given_system *given,
                        const struct solved_equation *solved, bool for_gain) {
    const size_t n = solved->p->rows;
    struct mag *squares = memory_alloc(n, sizeof *squares);
    const struct mag share = for_gain ? mag_scale(mag_2exp(-MARGIN_BITS), 1 / (double)n) : MAG_ONE;
    for (size_t i = 0; i < n; i++)
        squares[i] = mag_div(share, solved->diagonal[i]);
    ballmat_init_diagonal(starts, squares, n, solved->p->values.prec);
    free(squares);
    if (!for_gain)
        return;
    struct ballmat more;
    gain_init_starts(&more, given, solved->p);
    ballmat_add(starts, 1, &more);
    ballmat_clear(&more);
}

/* ∫ z zᵀ dt over those motions. */
static void find_gramian(void *context, size_t k) {
    const struct search *s = context;
    const struct block_loop b = block_loop_of(s->solved, k);
    struct certificate dual = b.loop->certificate;
    struct mat closed, starts, x;
    dual.solver.transposed = true;
    mat_init_transpose(&closed, &b.loop->closed, b.loop->closed.prec);
    init_part(&starts, &s->starts, s, k, -1);
    mat_init(&x, b.n, b.n, b.prec);
    certificate_add_solution(&x, &dual, &closed, &starts, b.bits);
    ballmat_init_dense(&s->pieces[k], &x);
    block_loop_rescale(&s->pieces[k], &b, 1);
    MAT_CLEAR(&closed, &starts, &x);
}

static void init_assembled(struct ballmat *whole, struct search *s,
                           void (*find_piece)(void *context, size_t k)) {
    const struct partition *parts = s->solved->parts;
    s->pieces = memory_alloc(parts->count, sizeof *s->pieces);
    solved_each_block(s->solved, find_piece, s);
    ballmat_init_from_parts(whole, s->pieces, parts, s->prec);
    for (size_t k = 0; k < parts->count; k++)
        ballmat_clear(&s->pieces[k]);
    free(s->pieces);
}

/* The multiple of the certificate's X, which solves the equation for the identity, that adds little
 * to the diagonal of Y. */
static struct mag choose_floor(const struct mat *y, const struct block_loop *b,
                               const struct search *s) {
    struct mag worst = MAG_ZERO, floor = MAG_INFINITE;
    for (size_t i = 0; i < b->n; i++)
        mag_raise(&worst, mag_div(mat_magnitude(y, i, i), block_loop_scale(b, s->solved, i)));
    mag_raise(&worst, mag_2exp(-(double)s->prec));
    for (size_t i = 0; i < b->n; i++) {
        const struct mag least =
            mag_mul_2exp(mag_mul(worst, block_loop_scale(b, s->solved, i)), -FLOOR_RANGE_BITS);
        floor = mag_min(floor, mag_div(mag_max(mat_magnitude(y, i, i), least),
                                       mat_magnitude(&b->loop->certificate.x, i, i)));
    }
    return mag_mul_2exp(floor, -MARGIN_BITS);
}

static void add_identity(struct mat *m, struct mag multiple) {
    MPFR_DECL_INIT(value, PREC_DOUBLE);
    mag_to_mpfr(value, 1, multiple);
    for (size_t i = 0; i < m->rows; i++)
        mpfr_add(mat_at(m, i, i), mat_at(m, i, i), value, MPFR_RNDN);
}

static void find_step(void *context, size_t k) {
    const struct search *s = context;
    const struct block_loop b = block_loop_of(s->solved, k);
    const struct certificate *c = &b.loop->certificate;
    const double bits = b.bits + FLOOR_RANGE_BITS + MARGIN_BITS;
    struct mat w, margin, y;
    init_part(&w, &s->excess, s, k, 1);
    init_part(&margin, &s->spread, s, k, 1);
    mat_axpy(&w, exp2(-MARGIN_BITS), &margin);
    mat_init(&y, b.n, b.n, w.prec);
    if (s->step == 0) {
        certificate_add_solution(&y, c, &b.loop->closed, &margin, c->gain_bits);
        s->floors[k] = choose_floor(&y, &b, s);
        mat_zero(&y);
    }
    add_identity(&w, s->floors[k]);
    certificate_add_solution(&y, c, &b.loop->closed, &w, bits);
    ballmat_init_dense(&s->pieces[k], &y);
    block_loop_rescale(&s->pieces[k], &b, -1);
    MAT_CLEAR(&w, &margin, &y);
}

/* Whether sign · m is proved positive definite, for a symmetric m that has the blocks of P. Its
 * entries may be rounded once. */
static bool is_definite(const struct ballmat *m, int sign, const struct partition *parts) {
    bool definite = true;
    for (size_t k = 0; definite && k < parts->count; k++) {
        struct ballmat part;
        struct mat block;
        ballmat_init_part(&part, m, parts, k);
        mat_init_midpoints(&block, &part, part.values.prec);
        mat_scale(&block, sign);
        definite = mat_is_positive_definite(&block);
        ballmat_clear(&part);
        mat_clear(&block);
    }
    return definite;
}

static bool has_run_away(const struct ballmat *end, const struct solved_equation *solved) {
    for (size_t i = 0; i < end->rows; i++)
        if (!mag_le(ballmat_entry_size(end, i, i), mag_mul_2exp(solved->diagonal[i], RUNAWAY_BITS)))
            return true;
    return false;
}

static bool bound_at(struct search *s, const struct ballmat *end, int side) {
    struct ballmat middle;
    BALLMAT_CLEAR(&s->excess, &s->spread);
    if (!residual_bound(&middle, &s->spread, &s->bounder, end))
        return false;
    ballmat_init_add(&s->excess, &s->spread, side, &middle);
    ballmat_clear(&middle);
    return true;
}

static void move(struct ballmat *end, int side, const struct ballmat *step) {
    ballmat_add(end, side, step);
    ballmat_symmetrise(end);
    ballmat_drop_radii(end);
}

/* Goes on from the first step, until the residual at `end` has the sign opposite to `side`. */
static bool settle(struct ballmat *end, int side, struct search *s) {
    for (s->step = 1; s->step <= MOST_STEPS && !has_run_away(end, s->solved); s->step++) {
        report_progress("order %zu: bounding the effect of the rounding, step %d", end->rows,
                        s->step);
        if (s->step > 1)
            residual_bounder_forget_sizes(&s->bounder);
        if (!bound_at(s, end, side))
            return false;
        if (is_definite(&s->excess, -1, s->solved->parts))
            return true;
        if (s->step == 1) /* The sizes of the channels were those at another P. */
            continue;
        struct ballmat step;
        init_assembled(&step, s, find_step);
        move(end, side, &step);
        ballmat_clear(&step);
    }
    return false;
}

/* The residual of the nominal solution is small beside the spread, so both ends share a first step.
 */
static bool find_ends(struct ballmat *lower, struct ballmat *upper, struct search *s) {
    struct ballmat step;
    ballmat_init_set(upper, s->solved->p, s->prec);
    ballmat_symmetrise(upper);
    ballmat_drop_radii(upper);
    ballmat_init_copy(lower, upper);
    if (!bound_at(s, upper, 1))
        return false;
    ballmat_clear(&s->excess);
    ballmat_init_copy(&s->excess, &s->spread);
    init_assembled(&step, s, find_step);
    move(upper, 1, &step);
    move(lower, -1, &step);
    ballmat_clear(&step);
    return settle(lower, -1, s) && settle(upper, 1, s);
}

bool bracket_find(struct order_interval *bracket, const struct given_system *given,
                  const struct solved_equation *solved, bool for_gain) {
    struct search s = {solved, .discrete = given->discrete, .prec = given->m.a.values.prec,
                       .floors = memory_alloc(solved->parts->count, sizeof *s.floors)};
    struct ballmat gramian, lower = {0}, upper = {0};
    *bracket = (struct order_interval){0};
    init_starts(&s.starts, given, solved, for_gain);
    init_assembled(&gramian, &s, find_gramian);
    ballmat_clear(&s.starts);
    bool found = residual_bounder_init(&s.bounder, given, solved->parts, &gramian) &&
                 find_ends(&lower, &upper, &s) &&
                 residual_keeps_inertia(&s.bounder, &lower, &upper);
    if (found) {
        order_interval_init(bracket, &lower, &upper);
        found = is_definite(&bracket->half_width, 1, solved->parts);
    }
    if (!found)
        order_interval_clear(bracket);
    residual_bounder_clear(&s.bounder);
    BALLMAT_CLEAR(&gramian, &lower, &upper, &s.excess, &s.spread);
    free(s.floors);
    return found;
}
