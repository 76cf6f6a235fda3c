/* The sign of the Hamiltonian gives a first P in cheap arithmetic. Newton's method then doubles its
 * digits at each step. The step is a Lyapunov equation in C = A − GP, solved in the cheap
 * arithmetic and refined recursively, so that only matrix products see the full precision.
 *
 * The result is proved, not presumed. Suppose X ≻ 0 and ‖CᵀX + XC + I‖ ≤ 1/2. Then C is stable, and
 * the inverse of its Lyapunov operator has a norm of at most ℓ = 2‖X‖. If also the residual r has
 * 4ℓ²‖G‖‖r‖ < 1, Kantorovich's theorem puts the stabilizing solution within 2ℓ‖r‖ of P. Rounding
 * errors are counted into r.
 *
 * Throughout, a `double` that stands for a norm or an error is its base-2 logarithm. */
#include "riccati/newton.h"

#include "base/memory.h"
#include "base/report.h"
#include "dense/product.h"
#include "dense/solve.h"
#include "riccati/sign.h"

#include <stdlib.h>

enum { SPARE_BITS = 20, LEAST_GAIN = 6 };

struct newton {
    const struct equation *e;
    struct newton_goal goal;
    size_t n;
    mpfr_prec_t prec;
    long *scale;
    struct mat a, q, half_g; /* half_g = −G/2 */
    double a_size, g_size, q_size;
    struct radius a_radius, g_radius, q_radius;

    struct mat p, closed, residual; /* P, C and r */
    struct lyapunov solver;
    struct mat x;
    double inverse_size; /* ℓ */
    double condition;    /* ℓ‖C‖: the bits that a Lyapunov equation loses */
    double gain;         /* the bits by which one cheap solution reduces its residual */
};

static mpfr_prec_t prec_for(double bits) {
    return 64 * (mpfr_prec_t)ceil(fmax(bits, 1) / 64);
}

/* [I; P] spans the null space of sign(H) + I. */
static bool find_start(struct newton *w) {
    const size_t n = w->n;
    struct ballmat h;
    struct mat z, system;
    equation_hamiltonian(&h, w->e);
    const double size = ballmat_norm(&h).log2;
    ballmat_mul_2exp(&h, isfinite(size) ? -lround(size) : 0);
    mat_init_midpoints(&z, &h, w->goal.start_prec);
    ballmat_clear(&h);
    bool found = sign_iterate(&z);
    mat_add_diagonal(&z, 1);
    mat_init(&system, 2 * n, 2 * n, z.prec);
    for (size_t half = 0; half <= n; half += n) {
        struct mat to = mat_view(&system, 0, half, 2 * n, n);
        const struct mat from = mat_view(&z, 0, n - half, 2 * n, n);
        mat_set(&to, &from);
    }
    found = found && mat_solve_augmented(&system, n);
    struct mat solution = mat_view(&system, 0, n, n, n);
    mat_add_transpose(&solution);
    mat_scale(&solution, -0.5);
    mat_set(&w->p, &solution);
    MAT_CLEAR(&z, &system);
    return found && mat_norm(&w->p).log2 < INFINITY;
}

/* r = PM + (PM)ᵀ + Q with M = A − GP/2. */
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

/* q + 2ap + gp², which bounds the terms of r, or their errors. */
static double terms(double a, double g, double q, double p) {
    return magnitude_add(q, magnitude_add(1 + a + p, g + 2 * p));
}

/* out = W + XC + CᵀX */
static void init_lyapunov_residual(struct mat *out, const struct newton *w, const struct mat *x,
                                   const struct mat *right, double bits) {
    mat_init_mul(out, x, &w->closed, (mpfr_prec_t)(fmax(bits + w->condition, 44) + SPARE_BITS));
    mat_add_transpose(out);
    if (right)
        mat_axpy(out, 1, right);
    else
        mat_add_diagonal(out, 1);
}

/* Refines X until its defect is small, and learns from that how much one cheap solution gains. */
static bool find_certificate(struct newton *w) {
    const double cheap = (double)w->solver.prec;
    struct mat defect, step;
    double before = 0, defect_size = 0;
    mat_init_identity(&defect, w->n, 64);
    mat_init(&step, w->n, w->n, w->x.prec);
    w->gain = cheap;
    for (int round = 0; round < 6 && w->gain >= LEAST_GAIN && defect_size > -LEAST_GAIN; round++) {
        mat_zero(&step);
        lyapunov_add_solution(&step, &w->solver, &defect);
        mat_axpy(&w->x, 1, &step);
        w->inverse_size = 1 + mat_norm(&w->x).log2;
        w->condition = fmax(0, w->inverse_size + mat_norm(&w->closed).log2);
        if (!(w->condition < 2 * cheap))
            break;
        mat_clear(&defect);
        init_lyapunov_residual(&defect, w, &w->x, NULL, cheap);
        defect_size = fmax(mat_norm(&defect).log2, -cheap);
        if (round > 0)
            w->gain = fmin(w->gain, floor(before - mat_norm(&step).log2 - 2));
        else if (defect_size <= -2 * LEAST_GAIN)
            w->gain = floor(log2((double)w->n) / 2 - defect_size - 2);
        else
            defect_size = 0; /* too poor to judge by: see how the corrections shrink */
        before = mat_norm(&step).log2;
    }
    MAT_CLEAR(&defect, &step);
    return w->gain >= LEAST_GAIN && defect_size <= -LEAST_GAIN;
}

static bool prepare_solver(struct newton *w, mpfr_prec_t prec) {
    lyapunov_clear(&w->solver);
    mat_clear(&w->x);
    mat_init(&w->x, w->n, w->n, 2 * prec + 16);
    if (!lyapunov_init(&w->solver, &w->closed, prec) || !find_certificate(w))
        return false;
    struct mat rounded;
    mat_init(&rounded, w->n, w->n, w->condition + 8 < (double)prec ? prec : w->x.prec);
    mat_set_2exp(&rounded, &w->x, -lround(w->inverse_size));
    const bool positive = mat_is_positive_definite(&rounded);
    mat_clear(&rounded);
    return positive;
}

/* Whether X is still a certificate, now that C has been refined. */
static bool is_proved(const struct newton *w) {
    struct mat defect;
    init_lyapunov_residual(&defect, w, &w->x, NULL, 8);
    const bool proved = mat_norm(&defect).log2 < -1.1;
    mat_clear(&defect);
    return proved;
}

/* Adds to x the solution of CᵀX + XC + W = 0, to `bits` bits: the first half of them, and then the
 * rest from what that leaves. */
static void add_correction(struct mat *x, const struct newton *w, const struct mat *right,
                           double bits) {
    if (bits <= w->gain) {
        lyapunov_add_solution(x, &w->solver, right);
        return;
    }
    const double first_bits = w->gain * floor(ceil(bits / w->gain) / 2);
    struct mat first, rest;
    mat_init(&first, w->n, w->n, (mpfr_prec_t)fmax(64, first_bits + w->condition + 8));
    add_correction(&first, w, right, first_bits);
    init_lyapunov_residual(&rest, w, &first, right, bits);
    mat_axpy(x, 1, &first);
    mat_clear(&first);
    add_correction(x, w, &rest, bits - first_bits);
    mat_clear(&rest);
}

/* The size that an error in P is measured against, when no entry is further off than `bound`. A
 * diagonal entry that may be zero has no scale of its own: then it is that of the largest entry of
 * the unscaled P, and *some_zero is set. */
static double error_scale(const struct newton *w, double bound, bool *some_zero) {
    double smallest = INFINITY, largest = -INFINITY, lowest_scale = INFINITY;
    *some_zero = false;
    for (size_t i = 0; i < w->n; i++) {
        const double size = mat_magnitude(&w->p, i, i).log2;
        *some_zero = *some_zero || size <= bound + 2;
        smallest = size > bound + 2 ? fmin(smallest, size) : smallest;
        lowest_scale = fmin(lowest_scale, (double)w->scale[i]);
    }
    for (size_t i = 0; *some_zero && i < w->n; i++)
        for (size_t j = 0; j <= i; j++)
            if (mat_magnitude(&w->p, i, j).log2 > bound + 2)
                largest = fmax(largest, mat_magnitude(&w->p, i, j).log2 -
                                            (double)(w->scale[i] + w->scale[j]));
    if (!*some_zero)
        return smallest;
    if (isfinite(largest))
        return fmin(smallest, largest + 2 * lowest_scale);
    /* Nothing stands out of the error yet. But ‖Q‖ ≤ 2‖A‖‖P‖ + ‖G‖‖P‖² bounds P from below. */
    const double rate = magnitude_add(1 + w->a_size, (w->g_size + w->q_size) / 2);
    return isfinite(w->q_size) ? w->q_size - rate : 0;
}

/* The bound that the error must get under. */
static double tolerance(const struct newton *w, double bound) {
    bool some_zero;
    const double bits = (double)w->goal.bits, scale = error_scale(w, bound, &some_zero);
    const double accurate = scale - 1 - (some_zero ? 2 * bits + w->goal.depth : bits);
    return fmin(accurate, -3 - w->inverse_size - w->g_size); /* Kantorovich's condition */
}

/* Runs Newton's method until `bound` is small enough. */
static enum newton_outcome refine(struct newton *w, struct newton_result *result, double *bound) {
    double known = w->gain, last_step = INFINITY;
    for (int stalls = 0; stalls < 3;) {
        const double p_size = mat_norm(&w->p).log2, r_size = mat_norm(&w->residual).log2;
        const double size = terms(w->a_size, w->g_size, w->q_size, p_size);
        const double lost = size + log2((double)w->n) + 3;
        const double floor_of_noise = magnitude_add(
            lost - (double)w->prec, terms(w->a_radius.rounding.log2, w->g_radius.rounding.log2,
                                          w->q_radius.rounding.log2, p_size));
        const double noise = magnitude_add(floor_of_noise, lost - (double)w->residual.prec);
        *bound = 1 + w->inverse_size + magnitude_add(r_size, noise);
        const double allowed = tolerance(w, *bound), excess = *bound - allowed;
        result->residual = isfinite(size) ? r_size - size : size;
        if (excess <= 0)
            return NEWTON_SOLVED;
        if (magnitude_add(r_size, noise) < floor_of_noise + 2) {
            result->needed_prec = w->prec + (mpfr_prec_t)fmin(excess + 24, 2 * (double)w->prec);
            return NEWTON_SHORT;
        }

        report_progress("order %zu: refining, about %.0f digits", w->n, known / BITS_PER_DIGIT);
        const double useful = fmin(excess, r_size - floor_of_noise) + 6;
        const double wanted = fmin(useful, fmax(known, w->gain));
        struct mat step;
        mat_init(&step, w->n, w->n, prec_for(fmax(wanted, w->gain) + w->condition + SPARE_BITS));
        add_correction(&step, w, &w->residual, wanted);
        mat_axpy(&w->p, 1, &step);
        const double step_size = mat_norm(&step).log2, reference = fmax(p_size, 0);
        mat_clear(&step);
        if (!(step_size < INFINITY))
            break;
        stalls += !(step_size < last_step - 3); /* a step of zero is no progress either */
        last_step = step_size;
        const double had = fmin(fmax(reference - step_size, 0), (double)w->prec);
        known = had + fmin(had, fmax(wanted, w->gain));

        const double for_next_step = 2 * fmax(known, w->gain) + lost + w->inverse_size - reference;
        const double for_goal = lost + w->inverse_size - allowed;
        const double bits = fmax(fmin(for_next_step, for_goal), w->condition + 64) + 8;
        evaluate(w, bits < (double)w->prec ? (mpfr_prec_t)bits : w->prec);
    }
    return NEWTON_FAILED;
}

static void init_data_noise(struct mat *noise, const struct ballmat *from, uint64_t *seed) {
    mat_init(noise, from->rows, from->cols, 64);
    mat_add_noise(noise, from, MAG_ONE, MAG_ZERO, seed);
}

/* Moves the data at random within its rounding, and sees to first order what that does to P. */
static void probe_data(struct newton_result *result, const struct newton *w, double bound) {
    const double moved = terms(w->a_radius.data.log2, w->g_radius.data.log2, w->q_radius.data.log2,
                               mat_norm(&w->p).log2);
    result->data_error = -INFINITY;
    if (moved == -INFINITY)
        return;
    result->fragile = 2 + 2 * w->inverse_size + w->g_size + moved > 0;
    struct mat a, g, q, shift;
    uint64_t seed = 1;
    init_data_noise(&a, &w->e->a, &seed);
    init_data_noise(&g, &w->e->g, &seed);
    init_data_noise(&q, &w->e->q, &seed);
    mat_add_transpose(&g);
    mat_scale(&g, 0.25);
    mat_scale(&q, 0.5);
    mat_addmul(&a, &g, &w->p);
    mat_addmul(&q, &w->p, &a);
    mat_add_transpose(&q);
    mat_init(&shift, w->n, w->n, 64);
    lyapunov_add_solution(&shift, &w->solver, &q);

    double *root = memory_alloc(w->n, sizeof *root);
    for (size_t i = 0; i < w->n; i++) {
        const double size = mat_magnitude(&w->p, i, i).log2;
        root[i] = (size > bound + 2 ? size : fmax(mat_norm(&w->p).log2, 0)) / 2;
        for (size_t j = 0; j <= i; j++)
            result->data_error =
                fmax(result->data_error, mat_magnitude(&shift, i, j).log2 - root[i] - root[j]);
    }
    free(root);
    MAT_CLEAR(&a, &g, &q, &shift);
}

static void deliver(struct newton_result *result, struct newton *w, double bound) {
    bool some_zero;
    result->cheap_prec = w->solver.prec;
    result->error = bound + 1 - error_scale(w, bound, &some_zero);
    probe_data(result, w, bound);
    for (size_t i = 0; i < w->n; i++)
        for (size_t j = 0; j < w->n; j++) {
            mpfr_ptr entry = mat_at(&w->p, i, j);
            if (magnitude_of(entry) <= bound)
                mpfr_set_zero(entry, 1);
            mpfr_mul_2si(entry, entry, -w->scale[i] - w->scale[j], MPFR_RNDN);
        }
    ballmat_init_dense(&result->p, &w->p);
}

static void newton_init(struct newton *w, struct equation *e, struct newton_goal goal) {
    *w = (struct newton){.e = e, .goal = goal, .n = e->a.rows, .prec = e->a.values.prec};
    w->scale = equation_scale(e);
    mat_init_midpoints(&w->a, &e->a, w->prec);
    mat_init_midpoints(&w->q, &e->q, w->prec);
    mat_init_midpoints(&w->half_g, &e->g, w->prec);
    mat_scale(&w->half_g, -0.5);
    mat_init(&w->p, w->n, w->n, w->prec);
    w->a_size = ballmat_norm(&e->a).log2;
    w->g_size = ballmat_norm(&e->g).log2;
    w->q_size = ballmat_norm(&e->q).log2;
    w->a_radius = ballmat_radius_norm(&e->a);
    w->g_radius = ballmat_radius_norm(&e->g);
    w->q_radius = ballmat_radius_norm(&e->q);
}

void newton_solve(struct newton_result *result, struct equation *e, struct newton_goal goal) {
    struct newton w;
    double bound = 0;
    *result = (struct newton_result){.outcome = NEWTON_FAILED};
    newton_init(&w, e, goal);
    if (find_start(&w)) {
        const mpfr_prec_t prec = 2 * goal.start_prec + 30;
        evaluate(&w, prec < w.prec ? prec : w.prec);
        /* A Lyapunov equation may need more precision than the start did, and is half its order. */
        if (prepare_solver(&w, goal.start_prec) || prepare_solver(&w, prec))
            result->outcome = refine(&w, result, &bound);
    }
    if (result->outcome == NEWTON_SOLVED && !is_proved(&w))
        result->outcome = NEWTON_FAILED;
    if (result->outcome == NEWTON_SOLVED)
        deliver(result, &w, bound);
    lyapunov_clear(&w.solver);
    MAT_CLEAR(&w.a, &w.q, &w.half_g, &w.p, &w.closed, &w.residual, &w.x);
    free(w.scale);
}
