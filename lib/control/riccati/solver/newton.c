/* Newton's method for the Riccati equation (Kleinman, IEEE Trans. Automat. Control 13, 1968).
 *
 * The sign of the Hamiltonian gives a first P in cheap arithmetic. Each step then doubles its
 * digits, by solving a Lyapunov equation in the closed loop C = A − GP.
 *
 * The result is proved. The certificate shows that C is stable, and bounds the inverse of its
 * Lyapunov operator by ℓ. If the residual r has 4ℓ²‖G‖‖r‖ < 1, Kantorovich's theorem puts the
 * stabilizing solution within 2ℓ‖r‖ of P. Rounding errors are counted into r. */
#include "control/riccati/solver/newton.h"

#include "arith/dense/product.h"
#include "base/memory.h"
#include "base/report.h"
#include "control/riccati/solver/start.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* A quantity is told from zero only if it exceeds its error bound by this much. */
    DISTINCT_BITS = 2,
    /* The residual of order n is rounded by about n units, in each of its few products and sums. */
    RESIDUAL_ROUNDING_BITS = 3,
    /* Newton's method should gain far more than this. After MOST_STALLS steps that do not, the
     * start was too poor, or there is no solution. */
    LEAST_PROGRESS_BITS = 3,
    MOST_STALLS = 3,
    /* These aim past what seems enough, since just missing it would cost another step, another
     * evaluation of the residual, or forming the whole equation again. */
    STEP_MARGIN_BITS = 6,
    RESIDUAL_MARGIN_BITS = 8,
    EQUATION_MARGIN_BITS = 24,
    /* The residual keeps at least this many bits beyond those that the Lyapunov equation loses. */
    LEAST_RESIDUAL_BITS = 64,
    /* With these bits, updating a residual adds little to its rounding, and an update is made if
     * the residual has lost no more of its margin. */
    UPDATE_GUARD_BITS = 4,
    /* The first residual has twice the bits of the start, which one step can use, and these. */
    FIRST_RESIDUAL_GUARD_BITS = 30,
    /* A first P in double that has lost this many bits to its own size is worth an exchange. */
    LARGE_BITS = 16,
    /* Guard digits cover a condition number of this many bits as they are. */
    MODERATE_CONDITION_BITS = 30,
};

struct newton {
    const struct equation *e;
    struct newton_goal goal;
    size_t n;
    mpfr_prec_t prec;        /* of the equation */
    long *scale;             /* from equation_scale */
    struct mat a, q, half_g; /* half_g = −G/2 */
    struct equation_norms norms;

    struct mat p, closed, residual; /* P, C and r */
    struct certificate certificate;
    struct mag bound; /* on the error of any entry of P */
};

mpfr_prec_t newton_goal_bits(const struct newton_goal *goal, double condition_bits) {
    return goal->bits +
           lround(goal->condition_share * fmax(0, condition_bits - MODERATE_CONDITION_BITS));
}

/* Computes C, and r = PM + (PM)ᵀ + Q with M = A − GP/2. */
static void evaluate(struct newton *w, mpfr_prec_t prec) {
    struct mat half_gp;
    MAT_CLEAR(&w->closed, &w->residual);
    mat_init_mul(&half_gp, &w->half_g, &w->p, prec);
    mat_init_set(&w->closed, &w->a, prec);
    mat_axpy(&w->closed, 1, &half_gp);
    mat_init_mul(&w->residual, &w->p, &w->closed, prec);
    mat_add_transpose(&w->residual);
    mat_axpy(&w->residual, 1, &w->q);
    mat_axpy(&w->closed, 1, &half_gp);
    mat_clear(&half_gp);
}

/* The same after the step δ has been added to P, if r was computed accurately enough before it:
 * r grows by δM + (δM)ᵀ, with M = C − Gδ/2. These products need fewer bits, as δ is small. */
static void update(struct newton *w, const struct mat *step) {
    const double saved_bits = fmax(0, mag_bits_over(mat_norm(&w->p), mat_norm(step)));
    const mpfr_prec_t prec =
        (mpfr_prec_t)fmax((double)w->residual.prec - saved_bits, LEAST_RESIDUAL_BITS) +
        UPDATE_GUARD_BITS;
    struct mat half_gd, change;
    mat_init_mul(&half_gd, &w->half_g, step, prec);
    mat_axpy(&w->closed, 1, &half_gd);
    mat_init_mul(&change, step, &w->closed, prec);
    mat_add_transpose(&change);
    mat_axpy(&w->residual, 1, &change);
    mat_axpy(&w->closed, 1, &half_gd);
    MAT_CLEAR(&half_gd, &change);
}

/* An entry of P that is no larger than this may be zero. */
static struct mag negligible_entry(const struct newton *w) {
    return mag_mul_2exp(w->bound, DISTINCT_BITS);
}

/* The size that an error in P is measured against: its smallest diagonal entry. One that may be
 * zero gives no scale. Then *some_zero is set, and the largest entry of the unscaled P counts as
 * well. */
static struct mag error_scale(const struct newton *w, bool *some_zero) {
    const struct mag negligible = negligible_entry(w);
    struct mag smallest = MAG_INFINITE, largest = MAG_ZERO;
    long lowest_scale = w->scale[0];
    *some_zero = false;
    for (size_t i = 0; i < w->n; i++) {
        const struct mag size = mat_magnitude(&w->p, i, i);
        *some_zero = *some_zero || mag_le(size, negligible);
        smallest = mag_lt(negligible, size) ? mag_min(smallest, size) : smallest;
        lowest_scale = w->scale[i] < lowest_scale ? w->scale[i] : lowest_scale;
    }
    if (!*some_zero)
        return smallest;
    for (size_t i = 0; i < w->n; i++)
        for (size_t j = 0; j <= i; j++) {
            const struct mag size = mat_magnitude(&w->p, i, j);
            if (mag_lt(negligible, size))
                mag_raise(&largest, mag_mul_2exp(size, -(double)(w->scale[i] + w->scale[j])));
        }
    if (mag_is_regular(largest))
        return mag_min(smallest, mag_mul_2exp(largest, 2 * (double)lowest_scale));
    /* No entry exceeds the error yet. But ‖Q‖ ≤ 2‖A‖‖P‖ + ‖G‖‖P‖² bounds P from below. */
    const struct term_norms *norms = &w->norms.midpoints;
    const struct mag rate = mag_add(mag_scale(norms->a, 2), mag_sqrt(mag_mul(norms->g, norms->q)));
    return mag_is_regular(norms->q) ? mag_div(norms->q, rate) : MAG_ONE;
}

/* The sizes by which the present P is judged. */
struct assessment {
    struct mag p, residual;
    struct mag terms;         /* of the residual, before they cancel */
    struct mag rounding;      /* the residual's rounding error is this times the unit roundoff */
    struct mag noise_floor;   /* its error at the full precision of the equation */
    struct mag true_residual; /* a bound that includes its error as it was computed */
};

static struct assessment assess(const struct newton *w) {
    struct assessment now = {.p = mat_norm(&w->p), .residual = mat_norm(&w->residual)};
    now.terms = equation_term_bound(w->norms.midpoints, now.p);
    now.rounding = mag_mul_2exp(mag_scale(now.terms, (double)w->n), RESIDUAL_ROUNDING_BITS);
    now.noise_floor = mag_add(mag_mul_2exp(now.rounding, -(double)w->prec),
                              equation_term_bound(w->norms.rounding, now.p));
    const struct mag noise =
        mag_add(now.noise_floor, mag_mul_2exp(now.rounding, -(double)w->residual.prec));
    now.true_residual = mag_add(now.residual, noise);
    return now;
}

/* The error that the goal allows. Half of it is left for the entries that are set to zero in the
 * end. */
static struct mag wanted_error(const struct newton *w, const struct assessment *now) {
    if (w->goal.to_rounding_level)
        return mag_mul_2exp(mag_mul(w->certificate.inverse_norm, now->noise_floor),
                            RESIDUAL_MARGIN_BITS);
    bool some_zero;
    const struct mag half_scale = mag_scale(error_scale(w, &some_zero), 0.5);
    const double bits = (double)w->goal.bits;
    return mag_mul_2exp(half_scale, -(some_zero ? 2 * bits + w->goal.zero_test_bits : bits));
}

/* What the error bound must get under. A bound 2ℓ‖r‖ below 1/(8ℓ‖G‖) meets Kantorovich's condition
 * with a margin of 4. */
static struct mag tolerance(const struct newton *w, const struct assessment *now) {
    const struct mag convergent =
        mag_div(mag_div(mag_of_double(0.125), w->certificate.inverse_norm), w->norms.midpoints.g);
    return mag_min(wanted_error(w, now), convergent);
}

/* Adds to P Newton's correction, computed to `bits` bits, and returns that. */
static struct mat take_step(struct newton *w, double bits) {
    const struct certificate *c = &w->certificate;
    const double step_bits = fmax(bits, c->gain_bits) + c->condition_bits + CERTIFICATE_SPARE_BITS;
    struct mat step;
    mat_init(&step, w->n, w->n, GMP_NUMB_BITS * (mpfr_prec_t)ceil(step_bits / GMP_NUMB_BITS));
    certificate_add_solution(&step, c, &w->closed, &w->residual, bits);
    mat_axpy(&w->p, 1, &step);
    return step;
}

/* The precision for the next residual: enough to double the `known_bits` of a P whose size is
 * `reference`, or to reach an error of `allowed` if that takes less. */
static mpfr_prec_t residual_prec(const struct newton *w, const struct assessment *now,
                                 double known_bits, struct mag reference, struct mag allowed) {
    const struct certificate *c = &w->certificate;
    /* Rounding the residual moves P by ℓ times as much. */
    const struct mag magnified = mag_mul_2exp(now->rounding, 2 * fmax(known_bits, c->gain_bits));
    const double step_bits = mag_bits_over(mag_mul(magnified, c->inverse_norm), reference);
    const double goal_bits = mag_bits_over(mag_mul(now->rounding, c->inverse_norm), allowed);
    const double bits = fmax(fmin(step_bits, goal_bits), c->condition_bits + LEAST_RESIDUAL_BITS) +
                        RESIDUAL_MARGIN_BITS;
    return bits < (double)w->prec ? (mpfr_prec_t)bits : w->prec;
}

/* Runs Newton's method until the error bound is small enough. */
static enum newton_outcome refine(struct newton *w, struct newton_result *result) {
    const double gain_bits = w->certificate.gain_bits;
    double known_bits = gain_bits; /* a guess at how many of P are right */
    struct mag last_step = MAG_INFINITE;
    bool updated = false;
    for (int stalls = 0; stalls < MOST_STALLS;) {
        const struct assessment now = assess(w);
        w->bound = mag_mul(mag_scale(w->certificate.inverse_norm, 2), now.true_residual);
        const struct mag allowed = tolerance(w, &now);
        const double missing_bits = mag_bits_over(w->bound, allowed);
        result->residual = mag_is_regular(now.terms) ? mag_div(now.residual, now.terms) : now.terms;
        if (missing_bits <= 0)
            return NEWTON_SOLVED;
        if (mag_lt(now.true_residual, mag_mul_2exp(now.noise_floor, DISTINCT_BITS))) {
            result->needed_prec = w->prec + (mpfr_prec_t)fmin(missing_bits + EQUATION_MARGIN_BITS,
                                                              2 * (double)w->prec);
            return NEWTON_SHORT;
        }

        /* A step can at most double the bits that are known, and cannot get below the noise. */
        report_progress("order %zu: refining, about %.0f digits", w->n,
                        known_bits / BITS_PER_DIGIT);
        const double useful_bits =
            fmin(missing_bits, mag_bits_over(now.residual, now.noise_floor)) + STEP_MARGIN_BITS;
        const double wanted_bits = fmin(useful_bits, fmax(known_bits, gain_bits));
        struct mat correction = take_step(w, wanted_bits);
        const struct mag step = mat_norm(&correction);
        if (!mag_is_finite(step)) {
            mat_clear(&correction);
            break;
        }
        /* A second step of zero is no progress either. */
        stalls += !mag_lt(step, mag_mul_2exp(last_step, -LEAST_PROGRESS_BITS));
        last_step = step;

        /* The size of the step shows how many bits were right before it. */
        const struct mag reference = mag_max(now.p, MAG_ONE);
        const double had_bits = fmin(fmax(mag_bits_over(reference, step), 0), (double)w->prec);
        known_bits = had_bits + fmin(had_bits, fmax(wanted_bits, gain_bits));
        const mpfr_prec_t prec = residual_prec(w, &now, known_bits, reference, allowed);
        /* Never twice in a row, so that rounding errors do not pile up. */
        updated = !updated && prec <= w->residual.prec + UPDATE_GUARD_BITS &&
                  mag_lt(step, mag_mul_2exp(now.p, -LEAST_RESIDUAL_BITS));
        if (updated)
            update(w, &correction);
        else
            evaluate(w, prec);
        mat_clear(&correction);
    }
    return NEWTON_FAILED;
}

/* Undoes the scaling. Entries within the bound of zero become zero, which may double their error.
 * Without Q, a P that the bound cannot tell from zero is zero, since that solves the equation. */
static void init_unscaled(struct ballmat *p, const struct newton *w) {
    const mpfr_prec_t prec = w->goal.bits + NEWTON_RESULT_GUARD_BITS;
    const bool zero = w->e->q.count == 0 && mag_le(mat_norm(&w->p), w->bound);
    ballmat_init(p, w->n, w->n, zero ? 0 : w->n * w->n, prec);
    for (size_t i = 0; !zero && i < w->n; i++)
        for (size_t j = 0; j < w->n; j++) {
            const long exponent = -w->scale[i] - w->scale[j];
            const struct mag size = mat_magnitude(&w->p, i, j);
            const bool vanishes = mag_le(size, w->bound);
            const struct mag error =
                mag_add(w->bound, mag_mul_2exp(size, vanishes ? 0 : -(double)prec));
            mpfr_ptr entry = ballmat_push(
                p, i, j, (struct radius){MAG_ZERO, mag_mul_2exp(error, (double)exponent)});
            if (!vanishes)
                mpfr_mul_2si(entry, mat_at(&w->p, i, j), exponent, MPFR_RNDN);
        }
    ballmat_finish(p);
}

/* C = A − GP has the errors of the equation, of P, and of its own evaluation. */
static void bound_loop(struct scaled_loop *loop, const struct newton *w) {
    const struct term_norms size = w->norms.midpoints, rounding = w->norms.rounding;
    loop->p_norm = mag_add(mat_norm(&w->p), w->bound);
    loop->g_norm = mag_add(size.g, rounding.g);
    const struct mag terms =
        mag_scale(mag_add(size.a, mag_mul(size.g, loop->p_norm)), (double)w->n);
    loop->closed_error =
        mag_add(mag_add(rounding.a, mag_mul(rounding.g, loop->p_norm)),
                mag_add(mag_mul(size.g, w->bound),
                        mag_mul_2exp(terms, RESIDUAL_ROUNDING_BITS - (double)w->closed.prec)));
}

/* An error of the terms moves P by ℓ times as much. It may also break Kantorovich's condition, in
 * which the Frobenius norms of a full problem together overstate by about n³. */
static struct mag amplification(const struct newton *w, struct mag scale) {
    const struct mag moved = mag_mul(w->certificate.inverse_norm, assess(w).terms);
    const struct mag curvature = mag_scale(
        mag_mul(w->certificate.inverse_norm, w->norms.midpoints.g), pow((double)w->n, -3));
    return mag_mul(moved, mag_max(mag_div(MAG_ONE, scale), curvature));
}

/* Moves into the result what its outcome needs. */
static void deliver(struct newton_result *result, struct newton *w) {
    result->loop = (struct scaled_loop){w->scale, w->closed, w->certificate};
    if (result->outcome == NEWTON_SOLVED) {
        bool some_zero;
        const struct mag scale = error_scale(w, &some_zero);
        result->cheap_prec = w->certificate.solver.prec;
        result->bits = w->goal.bits;
        result->error = mag_div(mag_scale(w->bound, 2), scale);
        result->amplification = amplification(w, scale);
        init_unscaled(&result->p, w);
        bound_loop(&result->loop, w);
    }
    if (result->outcome == NEWTON_SHORT)
        result->unfinished = w->p;
    else
        mat_clear(&w->p);
    MAT_CLEAR(&w->a, &w->q, &w->half_g, &w->residual);
}

void newton_result_clear(struct newton_result *result) {
    ballmat_clear(&result->p);
    free(result->exchanged);
    free(result->loop.scale);
    MAT_CLEAR(&result->unfinished, &result->loop.closed);
    certificate_clear(&result->loop.certificate);
    *result = (struct newton_result){.outcome = NEWTON_FAILED};
}

static void newton_init(struct newton *w, struct equation *e, struct newton_goal goal) {
    *w = (struct newton){.e = e, .goal = goal, .n = e->a.rows, .prec = e->a.values.prec};
    w->scale = goal.to_rounding_level ? memory_alloc(w->n, sizeof *w->scale) : equation_scale(e);
    w->norms = equation_norms(e);
    mat_init_midpoints(&w->a, &e->a, w->prec);
    mat_init_midpoints(&w->q, &e->q, w->prec);
    mat_init_midpoints(&w->half_g, &e->g, w->prec);
    mat_scale(&w->half_g, -0.5);
    mat_init(&w->p, w->n, w->n, w->prec);
}

/* Takes over P and the certificate from an attempt that only lacked precision, if there was one. */
static bool resume(struct newton *w, struct newton_result *last) {
    if (last->unfinished.rows != w->n ||
        memcmp(last->loop.scale, w->scale, w->n * sizeof *w->scale) != 0)
        return false;
    mat_set(&w->p, &last->unfinished);
    w->certificate = last->loop.certificate;
    last->loop.certificate = (struct certificate){0};
    evaluate(w, w->prec);
    return true;
}

/* Finds a first P and its certificate. If that fails because P is large, it may set *exchanged. */
static bool begin(struct newton *w, bool **exchanged) {
    const mpfr_prec_t cheap = w->goal.start_prec, fine = 2 * cheap + FIRST_RESIDUAL_GUARD_BITS;
    struct mat z;
    const bool converged = start_init_annihilator(&z, w->e, cheap);
    const bool found = converged && start_solve(&w->p, &z);
    if (cheap != PREC_DOUBLE || !w->goal.may_exchange ||
        (found && mag_lt(mat_norm(&w->p), mag_2exp(LARGE_BITS))))
        mat_clear(&z);
    if (found)
        evaluate(w, fine < w->prec ? fine : w->prec);
    const bool certified = found && certificate_find(&w->certificate, &w->closed, cheap);
    if (converged && !certified && z.rows > 0)
        *exchanged = start_choose_exchanges(&z);
    mat_clear(&z);
    /* The Lyapunov equation may need more precision than the start did. It has half the order of
     * the Hamiltonian, so a second try at it is cheaper than a new start. */
    return certified ||
           (found && !*exchanged && certificate_find(&w->certificate, &w->closed, fine));
}

/* Refines P, and checks that the certificate covers the closed loop that this leads to. If that has
 * moved too far from the first, it gets a certificate of its own. */
static enum newton_outcome finish(struct newton *w, struct newton_result *result) {
    struct certificate *c = &w->certificate;
    w->goal.bits = newton_goal_bits(&w->goal, c->condition_bits);
    enum newton_outcome outcome = refine(w, result);
    if (outcome != NEWTON_SOLVED || certificate_holds(c, &w->closed))
        return outcome;
    outcome = certificate_find(c, &w->closed, c->solver.prec) ? refine(w, result) : NEWTON_FAILED;
    return outcome != NEWTON_SOLVED || certificate_holds(c, &w->closed) ? outcome : NEWTON_FAILED;
}

void newton_solve(struct newton_result *result, struct equation *e, struct newton_goal goal) {
    struct newton w;
    newton_init(&w, e, goal);
    const bool resumed = resume(&w, result);
    newton_result_clear(result);
    if (resumed || begin(&w, &result->exchanged))
        result->outcome = finish(&w, result);
    else if (result->exchanged)
        result->outcome = NEWTON_LARGE;
    deliver(result, &w);
}
