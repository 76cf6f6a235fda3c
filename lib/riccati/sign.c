/* Newton's iteration Z ← (cZ + Z⁻¹/c)/2, with Byers's scale c = |det Z|^(−1/n), which no diagonal
 * scaling of Z affects. On [Aᵀ W; 0 −A] it keeps the block triangular form and takes W to 2X
 * (Roberts), so each further right-hand side costs only products. */
#include "riccati/sign.h"

#include "base/memory.h"
#include "base/report.h"
#include "dense/product.h"
#include "dense/solve.h"

#include <stdlib.h>

struct lyapunov_step {
    struct mat inverse, transposed; /* of Z */
    double scale;
};

static void record(struct lyapunov *l, const struct mat *inverse, double scale) {
    l->steps = memory_resize(l->steps, l->count + 1, sizeof *l->steps);
    struct lyapunov_step *step = &l->steps[l->count++];
    mat_init_set(&step->inverse, inverse, inverse->prec);
    mat_init_transpose(&step->transposed, inverse, inverse->prec);
    step->scale = scale;
}

static bool iterate(struct mat *z, struct lyapunov *log) {
    const double prec = (double)z->prec;
    struct mat next;
    mat_init(&next, z->rows, z->cols, z->prec);
    bool converged = false;
    double change = 0, log_det;
    /* An eigenvalue at an angle δ from the axis takes log2(1/δ) steps, and twice as many bits. */
    for (long step = 0; !converged && step < 40 + z->prec / 2; step++) {
        report_progress("order %zu at %ld bits: sign iteration %ld", z->rows, z->prec, step + 1);
        mat_set(&next, z);
        if (!mat_invert(&next, &log_det))
            break;
        const bool near = change < -7 && fabs(log_det) < 0.1;
        const double scale = near ? 1 : exp2(fmax(-900, fmin(900, -log_det / (double)z->rows)));
        if (log)
            record(log, &next, scale);
        mat_scale(&next, 0.5 / scale);
        mat_axpy(&next, 0.5 * scale, z);
        mat_axpy(z, -1, &next);
        const double before = change;
        change = mat_norm(z).log2 - mat_norm(&next).log2;
        mat_set(z, &next);
        /* Either the next change would be below the rounding, or rounding is all that is left. */
        converged = fabs(log_det) < 0.1 &&
                    (change < -prec / 2 || (change < -prec / 5 && change > before - 0.5));
    }
    mat_clear(&next);
    return converged;
}

bool sign_iterate(struct mat *z) {
    return iterate(z, NULL);
}

bool lyapunov_init(struct lyapunov *l, const struct mat *a, mpfr_prec_t prec) {
    const double size = mat_norm(a).log2;
    *l = (struct lyapunov){.prec = prec, .exponent = isfinite(size) ? lround(size) : 0};
    struct mat z;
    mat_init(&z, a->rows, a->cols, prec);
    mat_set_2exp(&z, a, -l->exponent);
    bool stable = iterate(&z, l);
    mat_add_diagonal(&z, 1);
    stable = stable && mat_norm(&z).log2 < -1;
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
    const double size = mat_norm(w).log2;
    if (!isfinite(size))
        return;
    struct mat y, half;
    mat_init(&y, w->rows, w->cols, l->prec);
    mat_init(&half, w->rows, w->cols, l->prec);
    mat_set_2exp(&y, w, -lround(size));
    for (size_t k = 0; k < l->count; k++) { /* Y ← (cY + Z⁻ᵀ Y Z⁻¹/c)/2 */
        const struct lyapunov_step *step = &l->steps[k];
        mat_mul(&half, &y, &step->inverse);
        mat_scale(&half, 0.5 / step->scale);
        mat_scale(&y, 0.5 * step->scale);
        mat_addmul(&y, &step->transposed, &half);
    }
    mat_add_transpose(&y);
    mat_add_2exp(x, &y, lround(size) - l->exponent - 2);
    mat_clear(&y);
    mat_clear(&half);
}
