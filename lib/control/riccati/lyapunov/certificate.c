/* Solves Lyapunov equations by iterative refinement of a cheap solver (Higham, Accuracy and
 * Stability of Numerical Algorithms, 2nd ed., chapter 12), so that only matrix products see the
 * full precision. The first such equation gives the certificate, and measures the solver. */
#include "control/riccati/lyapunov/certificate.h"

#include "arith/dense/cholesky.h"
#include "arith/dense/product.h"

enum {
    /* A solver that gains less than this at each use is too slow to refine with. The defect of X is
     * also brought this far below 1, which leaves room for C to change. */
    LEAST_GAIN_BITS = 6,
    GAIN_MARGIN_BITS = 2, /* the gain is measured on one right-hand side, and others may do worse */
    MOST_ROUNDS = 6,      /* an X that needs more is found sooner at a higher precision */
    LEAST_PREC = 64,      /* one limb: less saves nothing, and PREC_DOUBLE would not be MPFR */
    COARSE_BITS = 8,      /* enough where only a sign or a rough size is wanted */
    X_GUARD_BITS = 16,    /* X sums several corrections, each of which is rounded */
};

/* The defect must be below 1/2. This is a little less, as its norm is itself rounded. */
static const struct mag LARGEST_DEFECT = {-1.1};

/* out = W + YC + CᵀY, accurate enough to find `bits` bits of Y from. If `w` is NULL, W = I. */
static void init_defect(struct mat *out, const struct certificate *c, const struct mat *closed,
                        const struct mat *y, const struct mat *w, double bits) {
    const double prec = fmax(bits + c->condition_bits + CERTIFICATE_SPARE_BITS, LEAST_PREC);
    mat_init_mul(out, y, closed, (mpfr_prec_t)prec);
    mat_add_transpose(out);
    if (w)
        mat_axpy(out, 1, w);
    else
        mat_add_diagonal(out, 1);
}

/* Refines X until its defect is small, and learns from that how much one cheap solution gains. */
static bool refine_x(struct certificate *c, const struct mat *closed) {
    const size_t n = closed->rows;
    const double cheap_bits = (double)c->solver.prec;
    const struct mag identity_norm = mag_sqrt(mag_of_double((double)n));
    const struct mag small = mag_2exp(-LEAST_GAIN_BITS);
    struct mat defect, step;
    struct mag step_before = MAG_ONE, defect_norm = MAG_ONE;
    mat_init_identity(&defect, n, LEAST_PREC);
    mat_init(&step, n, n, c->x.prec);
    c->gain_bits = cheap_bits;
    for (int round = 0;
         round < MOST_ROUNDS && c->gain_bits >= LEAST_GAIN_BITS && mag_lt(small, defect_norm);
         round++) {
        mat_zero(&step);
        lyapunov_add_solution(&step, &c->solver, &defect);
        mat_axpy(&c->x, 1, &step);
        c->inverse_norm = mag_scale(mat_norm(&c->x), 2);
        c->condition_bits =
            fmax(0, mag_bits_over(mag_mul(c->inverse_norm, mat_norm(closed)), MAG_ONE));
        if (!(c->condition_bits < 2 * cheap_bits)) /* X itself has too few bits */
            break;
        mat_clear(&defect);
        init_defect(&defect, c, closed, &c->x, NULL, cheap_bits);
        defect_norm = mag_max(mat_norm(&defect), mag_2exp(-cheap_bits));
        if (round > 0)
            c->gain_bits = fmin(c->gain_bits, floor(mag_bits_over(step_before, mat_norm(&step)) -
                                                    GAIN_MARGIN_BITS));
        else if (mag_le(defect_norm, mag_sqr(small)))
            c->gain_bits = floor(mag_bits_over(identity_norm, defect_norm) - GAIN_MARGIN_BITS);
        else /* A large first defect says little, so go on and see how the corrections shrink. */
            defect_norm = MAG_ONE;
        step_before = mat_norm(&step);
    }
    MAT_CLEAR(&defect, &step);
    return c->gain_bits >= LEAST_GAIN_BITS && mag_le(defect_norm, small);
}

bool certificate_find(struct certificate *c, const struct mat *closed, mpfr_prec_t prec) {
    const size_t n = closed->rows;
    certificate_clear(c);
    mat_init(&c->x, n, n, 2 * prec + X_GUARD_BITS);
    if (!lyapunov_init(&c->solver, closed, prec) || !refine_x(c, closed))
        return false;
    return mat_is_positive_definite(&c->x);
}

void certificate_clear(struct certificate *c) {
    lyapunov_clear(&c->solver);
    mat_clear(&c->x);
}

bool certificate_holds(const struct certificate *c, const struct mat *closed) {
    struct mat defect;
    init_defect(&defect, c, closed, &c->x, NULL, COARSE_BITS);
    const bool holds = mag_lt(mat_norm(&defect), LARGEST_DEFECT);
    mat_clear(&defect);
    return holds;
}

/* Finds the first half of the bits, and then the rest from the defect that those leave. Most of the
 * products are then at a small fraction of the precision. */
void certificate_add_solution(struct mat *y, const struct certificate *c, const struct mat *closed,
                              const struct mat *w, double bits) {
    if (bits <= c->gain_bits) {
        lyapunov_add_solution(y, &c->solver, w);
        return;
    }
    const double first_bits = c->gain_bits * floor(ceil(bits / c->gain_bits) / 2);
    struct mat first, rest;
    mat_init(&first, y->rows, y->cols,
             (mpfr_prec_t)fmax(LEAST_PREC, first_bits + c->condition_bits + COARSE_BITS));
    certificate_add_solution(&first, c, closed, w, first_bits);
    init_defect(&rest, c, closed, &first, w, bits);
    mat_axpy(y, 1, &first);
    mat_clear(&first);
    certificate_add_solution(y, c, closed, &rest, bits - first_bits);
    mat_clear(&rest);
}

struct mag certificate_error(const struct certificate *c, const struct mat *closed,
                             const struct mat *y, const struct mat *w, double bits) {
    struct mat defect;
    init_defect(&defect, c, closed, y, w, bits);
    const struct mag rounding = mag_mul_2exp(mat_norm(w), -bits - COARSE_BITS);
    const struct mag error = mag_mul(c->inverse_norm, mag_add(mat_norm(&defect), rounding));
    mat_clear(&defect);
    return error;
}
