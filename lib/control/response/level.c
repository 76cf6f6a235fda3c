/* With R = γ²I − DᵀD and F = A + BR⁻¹DᵀC, the level γ is a singular value at s = iν just when s is
 * an eigenvalue of the Hamiltonian pencil
 *
 *     s [E 0; 0 Eᵀ] − [F  BR⁻¹Bᵀ; −Cᵀ(I + DR⁻¹Dᵀ)C  −Fᵀ]
 *
 * (Boyd, Balakrishnan and Kabamba, Math. Control Signals Systems 2, 1989). */
#include "control/response/level.h"

#include "arith/ball/algebra.h"
#include "numerics/eigen/search.h"

enum { GUARD_BITS = 64 };

struct hamiltonian {
    const struct loop *loop;
    mpfr_srcptr level;
    mpfr_prec_t bits;
    bool *too_close;
};

static bool init_inverse_of_r(struct ballmat *inverse, const struct ballmat *d, mpfr_srcptr level) {
    struct ballmat r;
    ballmat_init_identity(&r, d->cols, d->values.prec);
    for (size_t k = 0; k < r.count; k++) {
        mpfr_sqr(ballmat_value(&r, k), level, MPFR_RNDN);
        r.radius[k].rounding = mag_mul_2exp(mag_of(ballmat_value(&r, k)), -(double)r.values.prec);
    }
    ballmat_addmul_transposed(&r, -1, d, d);
    const bool regular = ballmat_init_inverse(inverse, &r) == INVERTED;
    ballmat_clear(&r);
    return regular;
}

/* It overwrites the system. */
static void init_pencil(struct ballmat *e, struct ballmat *a, struct descriptor *s,
                        const struct ballmat *inverse) {
    struct ballmat fed, gain, upper, lower, transpose, zero;
    ballmat_init_transpose(&fed, &s->d);
    ballmat_mul_right(&fed, &s->c);
    ballmat_init_mul(&gain, inverse, &fed);
    ballmat_addmul(&s->a.kept, 1, &s->b, &gain);
    ballmat_init_zero(&zero, s->e.rows, s->e.cols, s->e.values.prec);
    ballmat_init_copy(&lower, &zero);
    ballmat_addmul_transposed(&lower, -1, &s->c, &s->c);
    ballmat_addmul_transposed(&lower, -1, &fed, &gain);
    ballmat_transpose(&s->b);
    ballmat_init_copy(&upper, inverse);
    ballmat_congruence(&upper, &s->b);
    ballmat_init_transpose(&transpose, &s->a.kept);
    ballmat_negate(&transpose);
    ballmat_init_quadrants(a, &s->a.kept, &upper, &lower, &transpose);
    ballmat_clear(&transpose);
    ballmat_init_transpose(&transpose, &s->e);
    ballmat_init_quadrants(e, &s->e, &zero, &zero, &transpose);
    BALLMAT_CLEAR(&fed, &gain, &upper, &lower, &transpose, &zero);
}

static bool load(struct factored *m, const void *context, mpfr_prec_t prec, struct error *err) {
    const struct hamiltonian *h = context;
    struct descriptor system;
    struct ballmat inverse = {0}, e, a;
    /* R cancels if the peak is at infinity. */
    const bool cancels = h->loop->d.rows > 0 || system_is_discrete(&h->loop->system);
    const mpfr_prec_t least = cancels ? 2 * h->bits + GUARD_BITS : 0;
    bool ok =
        axis_system_init(&system, h->loop, REFERENCE_TO_OUTPUTS, prec > least ? prec : least, err);
    *h->too_close = ok && !init_inverse_of_r(&inverse, &system.d, h->level);
    ok = ok && !*h->too_close;
    if (ok) {
        init_pencil(&e, &a, &system, &inverse);
        ok = axis_init_quotient(m, &e, &a, err);
        BALLMAT_CLEAR(&e, &a);
    }
    descriptor_clear(&system);
    ballmat_clear(&inverse);
    return ok;
}

bool level_init_eigenvalues(struct poles *eigenvalues, const struct loop *loop, mpfr_srcptr level,
                            mpfr_prec_t bits, struct error *err) {
    bool too_close = false;
    const struct hamiltonian h = {loop, level, bits, &too_close};
    /* The search follows a real part down to three times the bits of its goal. */
    return poles_init(eigenvalues, (struct matrix_source){&h, load}, (struct poles_goal){bits / 2},
                      err) ||
           too_close;
}
