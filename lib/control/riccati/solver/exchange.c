/* The exchange is an orthogonal symplectic matrix T. If Y is the stabilizing solution for the
 * Hamiltonian TᵀHT, then [U₁; U₂] = T [I; Y] spans the stable subspace of H, and P = U₂U₁⁻¹.
 * Newton's method proves Y, and ball arithmetic carries its error to P. */
#include "control/riccati/solver/exchange.h"

#include "arith/ball/load.h"
#include "arith/dense/solve.h"

#include <stdlib.h>

enum {
    /* The size of U₁⁻¹ is believed only if the error of Y leaves this many bits of it. */
    RESOLVED_BITS = 4,
    /* The radii of an inverse and a product grow with the order, and this allows for that. */
    MARGIN_BITS = 32,
};

static void init_exchange(struct ballmat *t, const bool *exchanged, size_t n, mpfr_prec_t prec) {
    ballmat_init(t, 2 * n, 2 * n, 2 * n, prec);
    for (size_t i = 0; i < 2 * n; i++) {
        const size_t partner = i < n ? i + n : i - n;
        const bool swap = exchanged[i < n ? i : partner];
        mpfr_set_si(ballmat_push(t, i, swap ? partner : i, ZERO_RADIUS), swap && i >= n ? -1 : 1,
                    MPFR_RNDN);
    }
    ballmat_finish(t);
}

static void init_exchanged(struct equation *exchanged, const struct equation *e,
                           const struct ballmat *t) {
    const size_t n = e->a.rows;
    struct ballmat h;
    equation_hamiltonian(&h, e);
    ballmat_congruence(&h, t);
    ballmat_init_window(&exchanged->a, &h, 0, 0, n, n);
    ballmat_negate(&h);
    ballmat_init_window(&exchanged->g, &h, 0, n, n, n);
    ballmat_init_window(&exchanged->q, &h, n, 0, n, n);
    ballmat_clear(&h);
}

static void init_basis(struct ballmat *u1, struct ballmat *u2, const struct ballmat *t,
                       const struct ballmat *y) {
    const size_t n = y->rows;
    struct ballmat u, half;
    ballmat_init_window(&u, t, 0, 0, 2 * n, n);
    ballmat_init_window(&half, t, 0, n, 2 * n, n);
    ballmat_addmul(&u, 1, &half, y);
    ballmat_init_window(u1, &u, 0, 0, n, n);
    ballmat_init_window(u2, &u, n, 0, n, n);
    BALLMAT_CLEAR(&u, &half);
}

static struct mag inverse_norm(const struct ballmat *m) {
    struct mat dense;
    mat_init_midpoints(&dense, m, m->values.prec);
    const struct mag norm = mat_invert(&dense, NULL) ? mat_norm(&dense) : MAG_INFINITE;
    mat_clear(&dense);
    return norm;
}

/* P = U₂U₁⁻¹, made symmetric. Returns its largest error relative to √(P_ii P_jj), which is infinite
 * if U₁ cannot be inverted or a diagonal entry cannot be told from zero. */
static struct mag init_quotient(struct ballmat *p, const struct ballmat *u1,
                                const struct ballmat *u2) {
    if (ballmat_init_inverse(p, u1) != INVERTED)
        return MAG_INFINITE;
    ballmat_mul_left(p, u2);
    ballmat_symmetrise(p);

    struct mag *scales = ballmat_local_scales(p, SCALE_DIAGONAL), error = MAG_ZERO;
    for (size_t k = 0; k < p->count; k++)
        mag_raise(&error, mag_div(radius_total(p->radius[k]), scales[k]));
    free(scales);
    return mag_lt(error, mag_2exp(-RESOLVED_BITS)) ? error : MAG_INFINITE;
}

/* Asks for the equation again, with this many more bits. */
static void fall_short(struct newton_result *result, mpfr_prec_t prec, double missing_bits) {
    result->outcome = NEWTON_SHORT;
    result->needed_prec = prec + (mpfr_prec_t)missing_bits + MARGIN_BITS;
}

/* The error of Y reaches P through U₁⁻¹ on either side. */
static void recover_solution(struct newton_result *result, const struct ballmat *u1,
                             const struct ballmat *u2, struct mag y_error,
                             struct newton_goal goal) {
    const mpfr_prec_t prec = u1->values.prec;
    const struct mag size = inverse_norm(u1);
    if (!mag_lt(mag_mul(size, y_error), mag_2exp(-RESOLVED_BITS))) {
        result->outcome = NEWTON_LARGE;
        result->needed_prec = 2 * prec;
        return;
    }
    /* The closed loop is about as ill-conditioned as P is large. */
    result->bits = newton_goal_bits(&goal, mag_bits_over(size, MAG_ONE));
    const struct mag allowed = mag_2exp(-(double)result->bits);
    const struct mag expected = mag_mul(mag_sqr(size), y_error);
    if (mag_lt(allowed, expected)) {
        fall_short(result, prec, mag_bits_over(expected, allowed));
        return;
    }
    result->error = init_quotient(&result->p, u1, u2);
    if (mag_le(result->error, allowed))
        result->outcome = NEWTON_SOLVED;
    else if (mag_is_finite(result->error))
        fall_short(result, prec, mag_bits_over(result->error, allowed));
}

static void unscale(struct ballmat *p, long *scale) {
    for (size_t i = 0; i < p->rows; i++)
        scale[i] = -scale[i];
    ballmat_scale_2exp(p, scale, scale);
}

void exchange_solve(struct newton_result *result, const struct equation *e,
                    struct newton_goal goal) {
    const mpfr_prec_t prec = e->a.values.prec;
    struct ballmat t;
    struct equation exchanged;
    struct newton_result y = {0};
    init_exchange(&t, result->exchanged, e->a.rows, prec);
    init_exchanged(&exchanged, e, &t);
    newton_solve(&y, &exchanged,
                 (struct newton_goal){goal.start_prec, prec, .to_rounding_level = true});
    result->outcome = NEWTON_FAILED;
    if (y.outcome == NEWTON_SOLVED) {
        struct ballmat u1, u2;
        init_basis(&u1, &u2, &t, &y.p);
        recover_solution(result, &u1, &u2, radius_total(ballmat_radius_norm(&y.p)), goal);
        BALLMAT_CLEAR(&u1, &u2);
    }
    if (result->outcome == NEWTON_SOLVED) {
        unscale(&result->p, result->loop.scale);
        ballmat_round(&result->p, result->bits + NEWTON_RESULT_GUARD_BITS);
        result->cheap_prec = prec; /* U₁ was inverted there */
        result->residual = y.residual;
        result->amplification = MAG_INFINITE;
    }
    newton_result_clear(&y);
    equation_clear(&exchanged);
    ballmat_clear(&t);
}
