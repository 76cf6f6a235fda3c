/* Estimates the sensitivity of P from one random change of the data within their radii, as in the
 * statistical condition estimates of Kenney and Laub (SIAM J. Sci. Comput. 15, 1994). To first
 * order, with C = A − GP,
 *
 *     Cᵀ δP + δP C + δQ + δAᵀP + P δA − P δG P = 0. */
#include "riccati/sensitivity.h"

#include "base/memory.h"
#include "dense/product.h"

#include <stdlib.h>

enum { NOISE_PREC = 64 }; /* only sizes matter, but they may lie beyond the range of a double */

static void init_noise(struct mat *noise, const struct ballmat *from, uint64_t *seed) {
    mat_init(noise, from->rows, from->cols, NOISE_PREC);
    mat_add_noise(noise, from, MAG_ONE, MAG_ZERO, seed);
}

/* shift = δP. The noise is as likely to have either sign, so that of δG is immaterial. */
static void init_shift(struct mat *shift, const struct equation *e, const struct mat *p,
                       const struct lyapunov *solver) {
    struct mat a, g, q;
    uint64_t seed = 1;
    init_noise(&a, &e->a, &seed);
    init_noise(&g, &e->g, &seed);
    init_noise(&q, &e->q, &seed);
    /* The right-hand side is M + Mᵀ, with M = δQ/2 + P(δA + δG P/2) and δG made symmetric. */
    mat_add_transpose(&g);
    mat_scale(&g, 0.25);
    mat_scale(&q, 0.5);
    mat_addmul(&a, &g, p);
    mat_addmul(&q, p, &a);
    mat_add_transpose(&q);
    mat_init(shift, p->rows, p->cols, NOISE_PREC);
    lyapunov_add_solution(shift, solver, &q);
    MAT_CLEAR(&a, &g, &q);
}

static struct mag relative_size(const struct mat *shift, const struct mat *p,
                                struct mag negligible) {
    const struct mag whole = mag_max(mat_norm(p), MAG_ONE);
    struct mag *root = memory_alloc(p->rows, sizeof *root), worst = MAG_ZERO;
    for (size_t i = 0; i < p->rows; i++) {
        const struct mag diagonal = mat_magnitude(p, i, i);
        root[i] = mag_sqrt(mag_lt(negligible, diagonal) ? diagonal : whole);
        for (size_t j = 0; j <= i; j++)
            mag_raise(&worst, mag_div(mag_div(mat_magnitude(shift, i, j), root[i]), root[j]));
    }
    free(root);
    return worst;
}

struct sensitivity sensitivity_estimate(const struct equation *e, const struct mat *p,
                                        const struct certificate *certificate,
                                        struct mag negligible) {
    const struct equation_norms norms = equation_norms(e);
    const struct mag residual = equation_term_bound(norms.data, mat_norm(p));
    if (mag_is_zero(residual))
        return (struct sensitivity){MAG_ZERO, false};
    struct mat shift;
    init_shift(&shift, e, p, &certificate->solver);
    const struct mag error = relative_size(&shift, p, negligible);
    mat_clear(&shift);
    /* A solution is sure to survive a change r of the residual if 4ℓ²‖G‖‖r‖ < 1: see newton.c. */
    const struct mag curvature =
        mag_mul(mag_scale(mag_sqr(certificate->inverse_norm), 4), norms.midpoints.g);
    return (struct sensitivity){error, mag_lt(MAG_ONE, mag_mul(curvature, residual))};
}
