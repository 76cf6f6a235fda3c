/* The matrix sign function by Newton's iteration Z ← (cZ + Z⁻¹/c)/2, and Lyapunov equations by it.
 *
 * The scale c = |det Z|^(−1/n) is that of Byers (Linear Algebra Appl. 85, 1987), which no diagonal
 * scaling of Z affects. On [Aᵀ W; 0 −A] the iteration keeps the block triangular form and takes W
 * to twice the solution X (Roberts, Int. J. Control 32, 1980). So once the inverses are stored,
 * each further right-hand side costs only products. */
#include "control/riccati/lyapunov/sign.h"

#include "arith/dense/product.h"
#include "arith/dense/solve.h"
#include "base/memory.h"
#include "base/report.h"

#include <stdlib.h>

enum {
    /* An eigenvalue at an angle δ from the imaginary axis takes log2(1/δ) steps, and twice as many
     * bits. So prec/2 steps reach all that the precision can resolve, and these are for the rest.
     */
    EXTRA_STEPS = 40,
    /* Once Z changes by less than 2^−NEAR_BITS, scaling would only disturb quadratic convergence.
     */
    NEAR_BITS = 7,
    LARGEST_SCALE_BITS = 900, /* the scale is a double, and must not overflow */
    /* A change that has stopped shrinking is taken for rounding noise, provided that Z has at least
     * one in this many of its bits right. */
    STAGNANT_SHARE = 5,
};

/* A sign has |det Z| = 1, and Z is near one only if its determinant is within 7% of that. */
static const double UNIT_DETERMINANT_BITS = 0.1;

/* A step that gains less than this is not converging quadratically. */
static const double LEAST_PROGRESS_BITS = 0.5;

struct lyapunov_step {
    struct mat inverse, transposed; /* of Z */
    double scale;
};

static void store_step(struct lyapunov *l, const struct mat *inverse, double scale) {
    l->steps = memory_resize(l->steps, l->count + 1, sizeof *l->steps);
    struct lyapunov_step *step = &l->steps[l->count++];
    mat_init_set(&step->inverse, inverse, inverse->prec);
    mat_init_transpose(&step->transposed, inverse, inverse->prec);
    step->scale = scale;
}

/* Whether the next relative change would be below the rounding, or rounding is all that is left. */
static bool has_settled(struct mag change, struct mag change_before, double prec) {
    return mag_lt(change, mag_2exp(-prec / 2)) ||
           (mag_lt(change, mag_2exp(-prec / STAGNANT_SHARE)) &&
            mag_lt(mag_mul_2exp(change_before, -LEAST_PROGRESS_BITS), change));
}

/* Stores the steps in `solver`, unless that is NULL. */
static bool iterate(struct mat *z, struct lyapunov *solver) {
    struct mat next;
    mat_init(&next, z->rows, z->cols, z->prec);
    bool converged = false;
    struct mag change = MAG_ONE, determinant;
    for (long step = 0; !converged && step < EXTRA_STEPS + z->prec / 2; step++) {
        report_progress("order %zu at %ld bits: sign iteration %ld", z->rows, z->prec, step + 1);
        mat_set(&next, z);
        if (!mat_invert(&next, &determinant))
            break;
        const double determinant_bits = mag_bits_over(determinant, MAG_ONE);
        const bool unimodular = fabs(determinant_bits) < UNIT_DETERMINANT_BITS;
        const double scale_bits = fmax(
            -LARGEST_SCALE_BITS, fmin(LARGEST_SCALE_BITS, -determinant_bits / (double)z->rows));
        const double scale =
            unimodular && mag_lt(change, mag_2exp(-NEAR_BITS)) ? 1 : exp2(scale_bits);
        if (solver)
            store_step(solver, &next, scale);
        mat_scale(&next, 0.5 / scale);
        mat_axpy(&next, 0.5 * scale, z);
        mat_axpy(z, -1, &next);
        const struct mag change_before = change;
        change = mag_div(mat_norm(z), mat_norm(&next));
        mat_set(z, &next);
        converged = unimodular && has_settled(change, change_before, (double)z->prec);
    }
    mat_clear(&next);
    return converged;
}

bool sign_iterate(struct mat *z) {
    return iterate(z, NULL);
}

bool lyapunov_init(struct lyapunov *l, const struct mat *a, mpfr_prec_t prec) {
    *l = (struct lyapunov){.prec = prec, .exponent = mag_exponent(mat_norm(a))};
    struct mat z;
    mat_init(&z, a->rows, a->cols, prec);
    mat_set_2exp(&z, a, -l->exponent);
    bool stable = iterate(&z, l);
    mat_add_diagonal(&z, 1);
    stable = stable && mag_lt(mat_norm(&z), mag_2exp(-1)); /* the sign is −I */
    mat_clear(&z);
    return stable;
}

void lyapunov_clear(struct lyapunov *l) {
    for (size_t k = 0; k < l->count; k++) {
        mat_clear(&l->steps[k].inverse);
        mat_clear(&l->steps[k].transposed);
    }
    free(l->steps);
    *l = (struct lyapunov){0};
}

void lyapunov_add_solution(struct mat *x, const struct lyapunov *l, const struct mat *w) {
    const struct mag size = mat_norm(w);
    if (!mag_is_regular(size))
        return;
    struct mat y, half;
    mat_init(&y, w->rows, w->cols, l->prec);
    mat_init(&half, w->rows, w->cols, l->prec);
    mat_set_2exp(&y, w, -mag_exponent(size));
    for (size_t k = 0; k < l->count; k++) { /* Y ← (cY + Z⁻ᵀ Y Z⁻¹/c)/2 */
        const struct lyapunov_step *step = &l->steps[k];
        mat_mul(&half, &y, l->transposed ? &step->transposed : &step->inverse);
        mat_scale(&half, 0.5 / step->scale);
        mat_scale(&y, 0.5 * step->scale);
        mat_addmul(&y, l->transposed ? &step->inverse : &step->transposed, &half);
    }
    mat_add_transpose(&y); /* which makes it 4X */
    mat_add_2exp(x, &y, mag_exponent(size) - l->exponent - 2);
    mat_clear(&y);
    mat_clear(&half);
}
