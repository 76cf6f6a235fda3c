/* The velocities between the sheet and points off it. A row of vortices of circulation G at w + 2πk
 * induces V = (G/4πi) cot((z − w)/2) = (G/4π) (ω + W)/(ω − W), with ω = e^{iz} and W = e^{iw}. A
 * source of intensity g has G = ig. */
#include "plants/sheet/physics/induction.h"

#include "arith/number/complex.h"
#include "plants/sheet/sums/fixed_point.h"

void induction_init(struct induction *in, struct grid *grid) {
    in->grid = grid;
    pair_array_init(&in->omega, 2, grid->points, grid->prec);
    mat_init(&in->weights, 1, grid->points, grid->prec);
    mpfr_t weight; /* G/4π, where each point carries G = 2π/points */
    mpfr_init2(weight, grid->prec + GRID_GUARD_BITS);
    mpfr_set_ui(weight, 1, MPFR_RNDN);
    mpfr_div_ui(weight, weight, 2 * grid->points, MPFR_RNDN);
    for (size_t j = 0; j < grid->points; j++)
        mat_set_mpfr(&in->weights, 0, j, weight);
    mpfr_clear(weight);
}

void induction_clear(struct induction *in) {
    MAT_CLEAR(&in->omega, &in->weights);
}

void induction_init_positions(struct mat *omega, const struct induction *in,
                              const struct mat *positions) {
    struct mat w;
    mat_init_transpose(&w, positions, in->grid->prec);
    mat_init(omega, 2, positions->rows, w.prec);
    in->grid->kernels->omega(omega, &w);
    mat_clear(&w);
}

void induction_init_unit_strength(struct mat *unit, const struct induction *in) {
    mpfr_t value;
    mpfr_init2(value, in->grid->prec + GRID_GUARD_BITS);
    set_turn(value, 2, 1);
    mpfr_ui_div(value, 1, value, MPFR_RNDN);
    mat_init(unit, 1, 1, in->grid->prec);
    mat_set_mpfr(unit, 0, 0, value);
    mpfr_clear(value);
}

void induction_set_sheet(struct induction *in, const struct mat *zeta) {
    grid_set(in->grid, zeta);
    grid_omega(&in->omega, in->grid);
}

static void sum_cotangents(struct mat *out, const struct grid *grid, const struct mat *targets,
                           const struct mat *vortices, const struct mat *weights) {
    if (!fixed_cotangent_sum(out, targets, vortices, weights))
        grid->kernels->cotangents(out, targets, vortices, weights);
}

void induction_add_actuators(struct mat *rate, struct induction *in, const struct mat *actuators,
                             const struct mat *strengths, bool sources) {
    struct grid *grid = in->grid;
    sum_cotangents(&grid->values, grid, &in->omega, actuators, strengths);
    if (sources) { /* multiply by i */
        struct mat real = mat_row(&grid->values, 0);
        mat_swap_rows(&grid->values, 0, 1);
        mat_scale(&real, -1);
    }
    grid_add_transform(rate, grid, &grid->values, &grid->conjugation);
}

void induction_at_sensors(struct mat *out, const struct induction *in, const struct mat *sensors) {
    sum_cotangents(out, in->grid, sensors, &in->omega, &in->weights);
}
