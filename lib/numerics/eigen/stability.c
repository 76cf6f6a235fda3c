/* Discs decide for every eigenvalue off the boundary of stability. The search for poles proves
 * those on the imaginary axis, and the Cayley transform (M + I)⁻¹(M − I) takes the unit circle
 * there. */
#include "numerics/eigen/stability.h"

enum {
    VERDICT_BITS = 48, /* for the digits of a message */
    DEEP_BITS =
        400, /* how close to the unit circle an eigenvalue is followed without exact arithmetic */
};

enum stability pole_stability(const struct poles *poles, size_t k, bool discrete) {
    const struct mat *values = &poles->values;
    struct mag error = pole_error(poles, k);
    struct scratch scratch;
    mpfr_ptr excess = scratch_init(&scratch, values->prec);
    if (discrete) {
        mpfr_hypot(excess, mat_at(values, k, 0), mat_at(values, k, 1), MPFR_RNDN);
        error = mag_add(error, mag_mul_2exp(mag_of(excess), -(double)values->prec));
        mpfr_sub_ui(excess, excess, 1, MPFR_RNDN);
    } else {
        mpfr_set(excess, mat_at(values, k, 0), MPFR_RNDN);
    }
    const bool certain = mag_lt(error, mag_of(excess)) || (!discrete && poles->bounds[k].imaginary);
    const enum stability stability = !certain               ? STABILITY_UNKNOWN
                                     : mpfr_sgn(excess) < 0 ? STABLE
                                                            : NOT_STABLE;
    scratch_clear(&scratch);
    return stability;
}

enum stability poles_stability(size_t *which, const struct poles *poles, bool discrete) {
    enum stability worst = STABLE;
    *which = 0;
    for (size_t k = 0; k < poles_count(poles); k++) {
        const enum stability own = pole_stability(poles, k, discrete);
        if (own > worst) {
            worst = own;
            *which = k;
        }
    }
    return worst;
}

static void add_identity(struct ratmat *m, int sign) {
    struct ratmat identity;
    ratmat_init(&identity, m->rows, m->rows);
    for (size_t i = 0; i < m->rows; i++)
        mpq_set_ui(ratmat_at(&identity, i, i), 1, 1);
    ratmat_add_at(m, 0, 0, sign, &identity);
    ratmat_clear(&identity);
}

/* For an exact matrix of this order. *stability stays as it is if the numbers are too long. */
static bool decide_by_cayley(enum stability *stability, struct matrix_source source, size_t order,
                             struct error *err) {
    struct ratmat sum, transform;
    struct poles poles = {0};
    size_t which;
    bool ok = true;
    source.exact(&sum, source.context, selection_all(order));
    source.exact(&transform, source.context, selection_all(order));
    add_identity(&sum, 1);
    add_identity(&transform, -1);
    if (!sum.too_wide && !ratmat_solve(&sum, &transform)) {
        *stability = NOT_STABLE; /* −1 is an eigenvalue */
    } else if (!sum.too_wide && !transform.too_wide) {
        ok =
            poles_init(&poles, rational_source(&transform), (struct poles_goal){VERDICT_BITS}, err);
        *stability = poles_stability(&which, &poles, false);
    }
    poles_clear(&poles);
    RATMAT_CLEAR(&sum, &transform);
    return ok;
}

static bool is_exact(const struct poles *poles) {
    for (size_t k = 0; k < poles_count(poles); k++)
        if (!mag_is_zero(poles->bounds[k].radius.data))
            return false;
    return true;
}

bool stability_decide(struct stability_verdict *verdict, struct matrix_source source, bool discrete,
                      struct error *err) {
    struct poles poles;
    size_t which;
    bool ok = poles_init(&poles, source, (struct poles_goal){VERDICT_BITS}, err);
    if (ok && discrete && poles_stability(&which, &poles, true) == STABILITY_UNKNOWN) {
        poles_clear(&poles);
        ok = poles_init(&poles, source, (struct poles_goal){DEEP_BITS}, err);
    }
    poles_sort(&poles, discrete, poles.values.prec);
    *verdict = (struct stability_verdict){poles_stability(&which, &poles, discrete)};
    if (ok && discrete && verdict->stability == STABILITY_UNKNOWN && source.exact &&
        is_exact(&poles))
        ok = decide_by_cayley(&verdict->stability, source, poles_count(&poles), err);
    if (ok && verdict->stability != STABLE)
        verdict->pole = pole_text(&poles, which);
    poles_clear(&poles);
    return ok;
}
