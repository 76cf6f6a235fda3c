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

/* With δ = ω − ω₀, the kernel changes by 2Wδ/((W − ω₀)(W − ω₀ − δ)). */
void induction_change_at_sensors(struct mat *out, const struct induction *in,
                                 const struct mat *sensors, const struct mat *zeta) {
    struct grid *grid = in->grid;
    grid_set(grid, zeta);
    mat_zero(out);
    for (size_t j = 0; j < grid->points; j++) {
        const double x = *mat_at_d(&grid->values, 0, j), y = *mat_at_d(&grid->values, 1, j);
        const double gamma = *mat_at_d(&grid->flat, 0, j), c = cos(gamma), s = sin(gamma);
        const double half = sin(x / 2), grown = expm1(-y), weight = 2 * in->weights.d[j];
        const double e_re = grown - 2 * half * half * (1 + grown), e_im = sin(x) * (1 + grown);
        const double d_re = c * e_re - s * e_im, d_im = c * e_im + s * e_re;
        const double *w_re = mat_at_d(sensors, 0, 0), *w_im = mat_at_d(sensors, 1, 0);
        double *v_re = mat_at_d(out, 0, 0), *v_im = mat_at_d(out, 1, 0);
#pragma omp simd
        for (size_t k = 0; k < sensors->cols; k++) {
            const double a = w_re[k] - c, b = w_im[k] - s;
            const double p_re = w_re[k] * d_re - w_im[k] * d_im,
                         p_im = w_re[k] * d_im + w_im[k] * d_re;
            const double q_re = a * (a - d_re) - b * (b - d_im),
                         q_im = a * (b - d_im) + b * (a - d_re);
            const double scale = weight / (q_re * q_re + q_im * q_im);
            v_re[k] += (p_re * q_re + p_im * q_im) * scale;
            v_im[k] += (p_im * q_re - p_re * q_im) * scale;
        }
    }
}
