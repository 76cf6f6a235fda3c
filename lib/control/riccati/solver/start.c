/* The sign function method for Riccati equations (Byers, Linear Algebra Appl. 85, 1987). */
#include "control/riccati/solver/start.h"

#include "arith/dense/product.h"
#include "arith/dense/qr.h"
#include "arith/dense/solve.h"
#include "base/memory.h"
#include "control/riccati/lyapunov/sign.h"

#include <stdlib.h>

bool start_init_annihilator(struct mat *z, const struct equation *e, mpfr_prec_t prec) {
    const size_t n = e->a.rows;
    const long exponent = -mag_exponent(
        mag_max(ballmat_norm(&e->a), mag_max(ballmat_norm(&e->g), ballmat_norm(&e->q))));
    mat_init(z, 2 * n, 2 * n, prec);
    struct mat a = mat_view(z, 0, 0, n, n), g = mat_view(z, 0, n, n, n),
               q = mat_view(z, n, 0, n, n);
    struct mat transposed = mat_view(z, n, n, n, n), lower = mat_view(z, n, 0, n, 2 * n);
    mat_set_midpoints(&a, &e->a, exponent);
    mat_set_midpoints(&g, &e->g, exponent);
    mat_set_midpoints(&q, &e->q, exponent);
    mat_transpose(&transposed, &a);
    mat_scale(&g, -1);
    mat_scale(&lower, -1);
    const bool converged = sign_iterate(z);
    mat_add_diagonal(z, 1);
    return converged;
}

/* With Z = [Z₁ Z₂], this is the overdetermined system Z₂P = −Z₁. */
bool start_solve(struct mat *p, const struct mat *z) {
    const size_t n = p->rows;
    struct mat system;
    mat_init(&system, 2 * n, 2 * n, z->prec);
    for (size_t half = 0; half <= n; half += n) {
        struct mat to = mat_view(&system, 0, half, 2 * n, n);
        const struct mat from = mat_view(z, 0, n - half, 2 * n, n);
        mat_set(&to, &from);
    }
    const bool regular = mat_solve_augmented(&system, n);
    struct mat solution = mat_view(&system, 0, n, n, n);
    mat_add_transpose(&solution);
    mat_scale(&solution, -0.5);
    mat_set(p, &solution);
    mat_clear(&system);
    return regular && mag_is_finite(mat_norm(p));
}

/* The longest row among those of the states that are not yet decided, and of their costates. */
static size_t longest_row(const struct mat *rows, const bool *decided) {
    struct mag longest = MAG_ZERO;
    size_t best = 0;
    for (size_t k = 0; k < rows->rows; k++) {
        const struct mat row = mat_row(rows, k);
        const struct mag length = mat_norm(&row);
        if (!decided[k % (rows->rows / 2)] && mag_le(longest, length)) {
            longest = length;
            best = k;
        }
    }
    return best;
}

/* The unknowns of start_solve multiply one column of Z from each pair of a state and its costate.
 * Those columns should be far from dependent, so they are chosen by Gram-Schmidt with pivoting. */
bool *start_choose_exchanges(const struct mat *z) {
    const size_t n = z->rows / 2;
    bool *exchanged = memory_alloc(n, sizeof *exchanged);
    bool *decided = memory_alloc(n, sizeof *decided);
    struct mat columns, direction;
    mat_init_transpose(&columns, z, PREC_DOUBLE);
    mat_init(&direction, 1, columns.cols, PREC_DOUBLE);
    for (size_t step = 0; step < n; step++) {
        const size_t k = longest_row(&columns, decided);
        decided[k % n] = true;
        exchanged[k % n] = k < n;
        const struct mat chosen = mat_row(&columns, k);
        mat_set(&direction, &chosen);
        if (qr_orthonormalise(&direction, &(struct mat){0}, NULL, MAG_ZERO))
            qr_project_out(&columns, &direction, NULL);
    }
    MAT_CLEAR(&columns, &direction);
    free(decided);
    return exchanged;
}
