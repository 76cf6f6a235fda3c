/* Spectral derivatives of the sheet, and its curvature. With s = |z_γ|² − 1 = x′(2 + x′) + y′²,
 *
 *     e = |z_γ| − 1 = s/(1 + √(1 + s)),    g = |z_γ|³ − 1 = s + e(1 + s),
 *     κ − y″ = (y″x′ − y′x″ − g y″)/(1 + g),
 *
 * and none of these subtracts numbers of order one. */
#include "plants/sheet/physics/curvature.h"

void curvature_init(struct curvature *c, size_t points, mpfr_prec_t prec) {
    const size_t size = fourier_size(points);
    mat_init(&c->slope, 2, points, prec);
    mat_init(&c->second, 2, points, prec);
    mat_init(&c->stretch, 1, points, prec);
    mat_init(&c->kappa, 1, points, prec);
    mat_init(&c->nonlinear, 1, points, prec);
    mat_init(&c->coefficients, 1, size, prec);
    mat_init(&c->factors, 1, size, prec);
    for (size_t k = 0; 2 * (k / PER_MODE) < points && k < size; k++) {
        const size_t n = k / PER_MODE;
        mat_set_d(&c->factors, 0, k, k % 2 ? (double)n : -(double)n);
    }
}

void curvature_clear(struct curvature *c) {
    MAT_CLEAR(&c->slope, &c->second, &c->stretch, &c->kappa, &c->nonlinear, &c->coefficients,
              &c->factors);
}

/* Multiplies each coefficient by in: its two parts change places, and take the factors ∓n. */
static void differentiate(struct curvature *c) {
    struct mat column = mat_view(&c->coefficients, 0, 0, c->coefficients.cols, 1);
    column.stride = 1;
    for (size_t k = 0; k < column.rows; k += 2)
        mat_swap_rows(&column, k, k + 1);
    mat_mul_entries(&c->coefficients, &c->factors);
}

static void set_point_double(const struct curvature *c, size_t j) {
    const double dx = *mat_at_d(&c->slope, 0, j), dy = *mat_at_d(&c->slope, 1, j);
    const double ddx = *mat_at_d(&c->second, 0, j), ddy = *mat_at_d(&c->second, 1, j);
    const double s = dx * (2 + dx) + dy * dy, e = s / (1 + sqrt(1 + s)), g = s + e * (1 + s);
    c->stretch.d[j] = e;
    c->nonlinear.d[j] = (ddy * dx - dy * ddx - g * ddy) / (1 + g);
    c->kappa.d[j] = ddy + c->nonlinear.d[j];
}

/* The results serve as the only workspace: `kappa` holds s and then g. */
static void set_point_mpfr(const struct curvature *c, size_t j) {
    mpfr_srcptr dx = mat_at(&c->slope, 0, j), dy = mat_at(&c->slope, 1, j);
    mpfr_srcptr ddx = mat_at(&c->second, 0, j), ddy = mat_at(&c->second, 1, j);
    mpfr_ptr e = c->stretch.m + j, s = c->kappa.m + j, rest = c->nonlinear.m + j;
    mpfr_add_ui(s, dx, 2, MPFR_RNDN);
    mpfr_fmma(s, s, dx, dy, dy, MPFR_RNDN);
    mpfr_add_ui(rest, s, 1, MPFR_RNDN);
    mpfr_sqrt(e, rest, MPFR_RNDN);
    mpfr_add_ui(e, e, 1, MPFR_RNDN);
    mpfr_div(e, s, e, MPFR_RNDN);
    mpfr_fma(s, e, rest, s, MPFR_RNDN);
    mpfr_sub(rest, dx, s, MPFR_RNDN);
    mpfr_fmms(rest, ddy, rest, dy, ddx, MPFR_RNDN);
    mpfr_add_ui(s, s, 1, MPFR_RNDN);
    mpfr_div(rest, rest, s, MPFR_RNDN);
    mpfr_add(c->kappa.m + j, ddy, rest, MPFR_RNDN);
}

void curvature_set(struct curvature *c, const struct fourier *fourier, const struct mat *zeta) {
    mat_set(&c->coefficients, zeta);
    differentiate(c);
    fourier_to_grid(&c->slope, fourier, &c->coefficients);
    differentiate(c);
    fourier_to_grid(&c->second, fourier, &c->coefficients);
    for (size_t j = 0; j < c->slope.cols; j++)
        (mat_is_double(&c->slope) ? set_point_double : set_point_mpfr)(c, j);
}
