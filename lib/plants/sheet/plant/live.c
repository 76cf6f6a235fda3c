/* Finds the wavenumbers that may lie dormant, and sums the velocity on the coarsest grid that gives
 * the result of the full one. */
#include "plants/sheet/plant/live.h"

#include "base/memory.h"

#include <stdlib.h>

/* Products of two live wavenumbers do not alias onto a live one if the grid has this many points
 * for each (Orszag, J. Atmos. Sci. 28, 1971). The spare wavenumbers show whether more are driven.
 */
enum { POINTS_PER_MODE = 3, SPARE_MODES = 2, FEWEST_POINTS = 32 };

/* A wavenumber whose slope is within this many bits of the steepest has strong harmonics. */
enum { STRONG_BITS = 4 };

/* A wavenumber wakes when it is driven by this many times the estimated rounding error. That keeps
 * rounding itself from waking it, and stays within the margin of the error estimates. */
static const double WAKING_LEVEL = 4;

/* The highest wavenumber below `end` with a coefficient above `level`, or 0. */
static size_t highest_above(const struct mat *coefficients, size_t end, struct mag level) {
    size_t k = PER_MODE * end;
    while (k > PER_MODE && (mat_sign(coefficients, 0, k - 1) == 0 ||
                            mag_le(mat_magnitude(coefficients, 0, k - 1), level)))
        k--;
    return (k - 1) / PER_MODE;
}

/* Whether every entry links a coefficient of x with itself or with the same coefficient of y. */
static bool is_decoupled(const struct ballmat *linear) {
    for (size_t i = 0; i < linear->rows; i++)
        for (size_t k = linear->start[i]; k < linear->start[i + 1]; k++)
            if (linear->col[k] != i && linear->col[k] != (i ^ Y_RE) &&
                !mpfr_zero_p(ballmat_value(linear, k)))
                return false;
    return true;
}

static double entry(const struct ballmat *m, size_t i, size_t j) {
    const size_t k = ballmat_find(m, i, j);
    return k < m->count ? mat_get_d(&m->values, 0, k) : 0;
}

/* Raises the rates to the eigenvalues of the 2 × 2 blocks. Returns the highest unstable wavenumber.
 */
static size_t examine_blocks(double *rates, const struct ballmat *linear) {
    size_t unstable = 0;
    for (size_t n = 0; n < linear->rows / PER_MODE; n++) {
        rates[n] = n ? fmax(rates[n], rates[n - 1]) : rates[n];
        for (size_t x = PER_MODE * n + X_RE; x <= PER_MODE * n + X_IM; x++) {
            const size_t y = x + Y_RE;
            const double mean = (entry(linear, x, x) + entry(linear, y, y)) / 2;
            const double product = entry(linear, x, x) * entry(linear, y, y) -
                                   entry(linear, x, y) * entry(linear, y, x);
            const double gap = mean * mean - product;
            const double rate = gap < 0 ? sqrt(product) : fabs(mean) + sqrt(gap);
            rates[n] = isfinite(rate) ? fmax(rates[n], rate) : INFINITY;
            unstable = mean <= 0 && product >= 0 ? unstable : n;
        }
    }
    return unstable;
}

void live_init(struct live *live, const struct feedback_loop *loop, struct velocity *full,
               mpfr_prec_t prec) {
    const size_t nyquist = full->grid.how.modes + 1;
    *live = (struct live){.modes = nyquist, .full = full, .present = full};
    mat_init(&live->terms, 1, loop->at.plant, prec);
    if (full->grid.prec != prec) {
        mat_init(&live->wide_zeta, 1, loop->at.plant, full->grid.prec);
        mat_init(&live->wide_terms, 1, loop->at.plant, full->grid.prec);
    }
    /* The loop may have no terms but the sheet's own, and those the same on any grid fine enough.
     */
    if (!loop_is_bare(loop) || full->grid.how.quadrature != QUADRATURE_ALTERNATE ||
        !full->physics.converges_spectrally || !is_decoupled(&loop->closed) ||
        !is_decoupled(&loop->open))
        return;
    live->dormant = nyquist;
    live->rates = memory_alloc(nyquist + 1, sizeof *live->rates);
    if (loop->controller->control_from > 0)
        examine_blocks(live->rates, &loop->open);
    const size_t unstable = examine_blocks(live->rates, &loop->closed);
    live->modes = loop->controller->feedback != FEEDBACK_NONE ? unstable : 0;
    live_update(live, &loop->initial);
    live_update(live, &loop->initial_radius);
}

void live_clear(struct live *live) {
    for (size_t k = 0; k < COARSE_GRIDS; k++)
        velocity_clear(&live->coarse[k]);
    MAT_CLEAR(&live->terms, &live->wide_zeta, &live->wide_terms);
    free(live->rates);
}

static size_t live_in(const struct live *live, const struct mat *state) {
    const size_t highest = highest_above(state, live->dormant + 1, MAG_ZERO);
    return highest > live->modes ? highest : live->modes;
}

void live_update(struct live *live, const struct mat *state) {
    if (live_has_dormant(live))
        live->modes = live_in(live, state);
}

/* The spectrum of a symmetric sheet has gaps, which must not pass for its end. The next wavenumber
 * to be driven lies no further beyond the last than the highest strong one. */
static size_t spare_modes(const struct mat *zeta, size_t awake) {
    struct mag steepest = MAG_ZERO;
    size_t strong = 0;
    for (size_t k = PER_MODE; k < PER_MODE * (awake + 1); k++) {
        const size_t n = k / PER_MODE;
        const struct mag slope = mag_scale(mat_magnitude(zeta, 0, k), (double)n);
        mag_raise(&steepest, slope);
        strong = mag_lt(steepest, mag_mul_2exp(slope, STRONG_BITS)) ? n : strong;
    }
    return strong > SPARE_MODES ? strong : SPARE_MODES;
}

/* The coarsest grid for these wavenumbers. It has 2^k or 3·2^k points, unless it is the full one.
 */
static struct velocity *grid_for(struct live *live, size_t modes) {
    size_t k = 0, points = FEWEST_POINTS;
    for (; points <= POINTS_PER_MODE * modes; k++)
        points += points / (k % 2 ? 3 : 2);
    if (points >= live->full->grid.points)
        return live->full;
    if (live->coarse[k].grid.points == 0)
        velocity_init(&live->coarse[k], &live->full->physics,
                      (struct discretisation){points / 2 - 1, QUADRATURE_ALTERNATE, NYQUIST_DROP},
                      live->full->grid.prec);
    return &live->coarse[k];
}

static bool evaluate(struct live *live, const struct mat *zeta) {
    const size_t size = fourier_size(live->present->grid.points);
    const struct mat part = mat_view(zeta, 0, 0, 1, size);
    struct mat terms = mat_view(&live->terms, 0, 0, 1, size);
    if (live->wide_zeta.rows == 0) {
        mat_zero(&terms);
        return velocity_add_nonlinear(&terms, live->present, &part);
    }
    struct mat wide_zeta = mat_view(&live->wide_zeta, 0, 0, 1, size);
    struct mat wide_terms = mat_view(&live->wide_terms, 0, 0, 1, size);
    mat_set(&wide_zeta, &part);
    mat_zero(&wide_terms);
    const bool in_bounds = velocity_add_nonlinear(&wide_terms, live->present, &wide_zeta);
    mat_set(&terms, &wide_terms);
    return in_bounds;
}

static void add_kept(struct mat *rate, const struct live *live) {
    const struct mat terms = mat_view(&live->terms, 0, 0, 1, PER_MODE * (live->reach + 1));
    struct mat kept = mat_view(rate, 0, 0, 1, terms.cols);
    mat_axpy(&kept, 1, &terms);
}

bool live_add_nonlinear(struct mat *rate, struct live *live, const struct mat *zeta) {
    if (!live_has_dormant(live)) {
        live->present = live->full;
        live->reach = live->modes;
        return live_add_nearby(rate, live, zeta);
    }
    const size_t awake = live_in(live, zeta), spare = spare_modes(zeta, awake);
    live->reach = awake;
    do {
        /* A grid that proves too coarse has aliased, so it only tells which grid to try next. */
        live->present = grid_for(live, live->reach + spare);
        if (!evaluate(live, zeta))
            return false;
        const struct mag noise =
            mag_mul_2exp(live_rounding_noise(live, zeta), -(double)live->full->grid.prec);
        const size_t driven = highest_above(&live->terms, live->present->grid.how.modes + 2,
                                            mag_scale(noise, WAKING_LEVEL));
        live->reach = driven > awake ? driven : awake;
    } while (grid_for(live, live->reach + spare)->grid.points > live->present->grid.points);
    add_kept(rate, live);
    return true;
}

bool live_add_nearby(struct mat *rate, struct live *live, const struct mat *zeta) {
    if (!evaluate(live, zeta))
        return false;
    add_kept(rate, live);
    return true;
}

struct mag live_rounding_noise(const struct live *live, const struct mat *zeta) {
    const struct grid *grid = &live->present->grid;
    const struct mat part = mat_view(zeta, 0, 0, 1, fourier_size(grid->points));
    const struct mag size = mat_weighted_max(&part, NULL),
                     slope = mat_weighted_max(&part, grid->wavenumbers);
    /* Each coefficient stands for two wavenumbers, n and −n. */
    return physics_rounding_noise(&live->present->physics, grid, mag_scale(size, 2),
                                  mag_scale(slope, 2));
}
