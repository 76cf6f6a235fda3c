/* With θ = Δγ, ξ = Re Δζ and D = 1 − cos θ + δ², the integrand is ln(1 + u₁ + u₂), where
 *
 *     D u₁ = ξ sin θ,    D u₂ = 2 sinh²(Δy/2) + 2 cos θ sin²(ξ/2) + sin θ (sin ξ − ξ).
 *
 * The terms u₁ add up to zero, so they are left out, and all that remains is of second order in ζ.
 * The sum for a sharp sheet takes every other pair, which avoids the diagonal and converges as fast
 * as the sum over all pairs does for blobs. */
#include "plants/sheet/results/hamiltonian.h"

/* Below this the two series that follow are exact to rounding. Above it the differences that they
 * stand for lose no more than two digits. */
static const double SMALL = 1.0 / 32;

/* ln(1 + u) − u */
static double log_remainder(double u) {
    enum { LAST_POWER = 12 };
    if (fabs(u) >= SMALL)
        return log1p(u) - u;
    double sum = 0;
#pragma GCC unroll 16
    for (int k = LAST_POWER; k >= 2; k--)
        sum = 1.0 / k - u * sum;
    return -u * u * sum;
}

/* sin ξ − ξ, given sin ξ. */
static double sine_remainder(double xi, double sine) {
    const double square = xi * xi;
    return fabs(xi) >= SMALL ? sine - xi
                             : xi * square * (-1.0 / 6 + square * (1.0 / 120 - square / 5040));
}

/* The rows of a table with the functions of half the displacement at each point. Those of the
 * differences follow from them by the addition theorems. */
enum { SIN, COS, SINH, COSH, FUNCTIONS };

/* The sum over the pairs of points that are `gap` apart. */
static double sum_at_gap(const struct mat *zeta, const struct mat *half, size_t gap, double delta) {
    const size_t points = zeta->cols;
    const double theta = 2 * M_PI * (double)gap / (double)points;
    const double sin_theta = sin(theta), cos_theta = cos(theta);
    const double over_d = 1 / (2 * sin(theta / 2) * sin(theta / 2) + delta * delta);
    const double *s = mat_at_d(half, SIN, 0), *c = mat_at_d(half, COS, 0);
    const double *sh = mat_at_d(half, SINH, 0), *ch = mat_at_d(half, COSH, 0);
    double sum = 0;
    for (size_t k = 0; k < points; k++) {
        const size_t j = k + gap < points ? k + gap : k + gap - points;
        const double xi = zeta->d[j] - zeta->d[k], rise = sh[j] * ch[k] - ch[j] * sh[k];
        const double sine = s[j] * c[k] - c[j] * s[k], cosine = c[j] * c[k] + s[j] * s[k];
        const double second = over_d * (2 * (rise * rise + cos_theta * sine * sine) +
                                        sin_theta * sine_remainder(xi, 2 * sine * cosine));
        sum += second + log_remainder(over_d * sin_theta * xi + second);
    }
    return sum;
}

double hamiltonian_interaction(const struct mat *zeta, double delta) {
    const size_t points = zeta->cols, stride = delta == 0 ? 2 : 1;
    struct mat half;
    mat_init(&half, FUNCTIONS, points, PREC_DOUBLE);
    for (size_t j = 0; j < points; j++) {
        const double x = *mat_at_d(zeta, 0, j) / 2, y = *mat_at_d(zeta, 1, j) / 2;
        *mat_at_d(&half, SIN, j) = sin(x), *mat_at_d(&half, COS, j) = cos(x);
        *mat_at_d(&half, SINH, j) = sinh(y), *mat_at_d(&half, COSH, j) = cosh(y);
    }
    double sum = 0;
    for (size_t gap = 1; 2 * gap <= points; gap += stride) /* the larger gaps repeat these */
        sum += (2 * gap < points ? 2 : 1) * sum_at_gap(zeta, &half, gap, delta);
    mat_clear(&half);
    const double spacing = 2 * M_PI / (double)points;
    return 0 - sum * (double)stride * spacing * spacing / (8 * M_PI);
}
