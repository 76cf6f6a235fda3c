/* The sheet's grid, and the transforms to and from it. */
#include "plants/sheet/physics/grid.h"

#include "arith/number/complex.h"
#include "base/memory.h"
#include "plants/sheet/sums/pair_sum.h"

#include <stdlib.h>

void grid_init(struct grid *grid, struct discretisation how, mpfr_prec_t prec) {
    const size_t points = grid_points(how.modes), size = fourier_size(points);
    *grid = (struct grid){
        .how = how, .points = points, .prec = prec, .kernels = sheet_kernels_for(prec)};
    fourier_init(&grid->fourier, points, prec);
    fixed_fourier_init(&grid->fixed_fourier, &grid->fourier);
    pair_array_init(&grid->values, 2, points, prec);
    pair_array_init(&grid->flat, 2, points, prec);
    mat_init(&grid->conjugation, 1, size, prec);
    mat_init(&grid->coefficients, 1, size, prec);
    for (size_t k = 0; k < size; k++)
        if (k / PER_MODE <= how.modes || how.nyquist == NYQUIST_KEEP)
            mat_set_d(&grid->conjugation, 0, k, k % PER_MODE >= Y_RE ? -1 : 1);
    grid->wavenumbers = memory_alloc(size, sizeof *grid->wavenumbers);
    for (size_t k = 0, n = 0; k < size; k++, n = k / PER_MODE)
        grid->wavenumbers[k] = mag_of_double((double)n);
    mpfr_t gamma;
    mpfr_init2(gamma, prec + GRID_GUARD_BITS);
    for (size_t j = 0; j < points; j++) {
        set_turn(gamma, j, points);
        mat_set_mpfr(&grid->flat, 0, j, gamma);
    }
    mpfr_clear(gamma);
}

void grid_clear(struct grid *grid) {
    fixed_fourier_clear(&grid->fixed_fourier);
    fourier_clear(&grid->fourier);
    free(grid->wavenumbers);
    MAT_CLEAR(&grid->values, &grid->flat, &grid->conjugation, &grid->coefficients);
}

void grid_set(struct grid *grid, const struct mat *zeta) {
    if (!fixed_fourier_to_grid(&grid->values, &grid->fixed_fourier, zeta))
        fourier_to_grid(&grid->values, &grid->fourier, zeta);
}

void grid_set_centred(struct grid *grid, const struct mat *zeta) {
    struct mat mean = mat_view(&grid->coefficients, 0, 0, 1, PER_MODE);
    mat_set(&grid->coefficients, zeta);
    mat_zero(&mean);
    grid_set(grid, &grid->coefficients);
}

void grid_omega(struct mat *omega, struct grid *grid) {
    mat_axpy(&grid->values, 1, &grid->flat);
    grid->kernels->omega(omega, &grid->values);
}

void grid_init_self_weights(struct mat *weights, const struct grid *grid, size_t divisor) {
    mpfr_t weight;
    mpfr_init2(weight, grid->prec + GRID_GUARD_BITS);
    mat_init(weights, 1, grid->conjugation.cols, grid->prec);
    for (size_t k = PER_MODE; k < weights->cols; k++) {
        mat_get_mpfr(weight, &grid->conjugation, 0, k);
        mpfr_div_ui(weight, weight, divisor, MPFR_RNDN);
        mat_set_mpfr(weights, 0, k, weight);
    }
    mpfr_clear(weight);
}

void grid_add_transform(struct mat *rate, struct grid *grid, const struct mat *values,
                        const struct mat *weights) {
    if (!fixed_fourier_from_grid(&grid->coefficients, &grid->fixed_fourier, values))
        fourier_from_grid(&grid->coefficients, &grid->fourier, values);
    mat_mul_entries(&grid->coefficients, weights);
    mat_axpy(rate, 1, &grid->coefficients);
}
