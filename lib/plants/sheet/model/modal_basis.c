/* Goes from the modal basis to single actuators by one Fourier transform for both arrays. */
#include "plants/sheet/model/modal_basis.h"

#include "arith/dense/fourier.h"

/* The upper array is x, and the lower y. scales[0] = 1/√Nc and scales[1] = 1/√(2Nc). */
static void set_coefficients(struct mat *c, mpfr_srcptr modes, size_t pairs, mpfr_srcptr scales) {
    for (size_t q = 0; q < pairs; q++) {
        const size_t k = (q + 1) / 2;
        const bool single = k == 0 || 2 * k == pairs, sine = q > 0 && q % 2 == 0;
        for (size_t side = 0; side < 2; side++) {
            mpfr_ptr to = c->m + PER_MODE * k + (side ? Y_RE : X_RE) + sine;
            mpfr_mul(to, modes + 2 * q + side, scales + !single, MPFR_RNDN);
            mpfr_mul_si(to, to, sine ? -1 : 1, MPFR_RNDN);
        }
    }
}

void modal_to_actuators(struct mat *rows) {
    const size_t pairs = rows->cols / 2;
    struct fourier fourier;
    struct mat coefficients, grid, scales;
    fourier_init(&fourier, pairs, rows->prec);
    mat_init(&coefficients, 1, fourier_size(pairs), rows->prec);
    mat_init(&grid, 2, pairs, rows->prec);
    mat_init(&scales, 1, 2, rows->prec);
    for (size_t k = 0; k < 2; k++) {
        mpfr_set_ui(scales.m + k, (k + 1) * pairs, MPFR_RNDN);
        mpfr_rec_sqrt(scales.m + k, scales.m + k, MPFR_RNDN);
    }
    for (size_t i = 0; i < rows->rows; i++) {
        set_coefficients(&coefficients, mat_at(rows, i, 0), pairs, scales.m);
        fourier_to_grid(&grid, &fourier, &coefficients);
        for (size_t k = 0; k < rows->cols; k++)
            mpfr_set(mat_at(rows, i, k), mat_at(&grid, k % 2, k / 2), MPFR_RNDN);
    }
    MAT_CLEAR(&coefficients, &grid, &scales);
    fourier_clear(&fourier);
}

void modal_columns_to_actuators(struct ballmat *m) {
    struct mat dense;
    mat_init_midpoints(&dense, m, m->values.prec);
    modal_to_actuators(&dense);
    /* The change of basis is orthogonal, so no entry errs by more than the norm of its row. */
    struct ballmat turned;
    ballmat_init_dense(&turned, &dense);
    for (size_t i = 0; i < m->rows; i++) {
        struct mag square = MAG_ZERO;
        for (size_t k = m->start[i]; k < m->start[i + 1]; k++)
            square = mag_add(square, mag_sqr(m->radius[k].data));
        for (size_t k = turned.start[i]; k < turned.start[i + 1]; k++)
            turned.radius[k].data = mag_sqrt(square);
    }
    ballmat_replace(m, &turned);
    mat_clear(&dense);
}
