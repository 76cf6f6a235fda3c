/* The tests that end a nonlinear run. */
#include "plants/sheet/plant/shape.h"

/* The spectrum is judged in this many bands of wavenumbers, the last of which is its tail. */
enum { BANDS = 8 };

/* A coefficient this far below the rounding of the points has received none of it. */
enum { EMPTY_BITS = 30 };

/* The largest tail, against the whole, of a sheet that the grid still resolves. */
static const double RESOLVED = 1e-3;

/* From this slope on, the products of wavenumbers are as large as their factors. */
static const double STEEP = 0.5;

/* On its way to a singularity the spectrum falls like n^−5/2, and aliasing lifts its tail less than
 * twofold. A tail that stands this far above a lower band has another origin. */
static const double RISING = 4;

/* Rounding errors are of about the same size at all wavenumbers. A peak that stands this far above
 * a lower band from the beginning is part of the shape. */
static const double DELIBERATE = 100;

/* Points that have closed in to this share of their spacing show that a singularity is forming. */
static const double CROWDED = 0.25;

/* The strength of the sheet is the inverse of a side's length. Where surface tension takes it
 * through zero, one side grows without bound. Such a place holds little circulation, so the grid
 * loses the sheet long before. The strength counts as lost on such a grid if a side has grown from
 * the ordinary stretch to the suspect one within a short time, or is past that as the run breaks
 * down, or reaches the conclusive one. */
static const double ORDINARY_STRETCH = 3, SUSPECT_STRETCH = 4, CONCLUSIVE_STRETCH = 10,
                    SHORT_TIME = 0.5;

static const struct ending
    UNBOUNDED = {"blow-up", "unbounded", "the displacement exceeds the period"},
    SINGULAR = {"blow-up", "singular", "the sheet turns singular"},
    ROUGH = {"blow-up", "rounding",
             "the spectrum rises towards the top wavenumbers, so this has grown from the rounding "
             "or truncation of x0 or of --start, not from its shape; give it more digits, or "
             "remove its top wavenumbers with --cutoff",
             .from_start = true},
    WITHOUT_STRENGTH = {"blow-up", "strength",
                        "the strength of the sheet is about to change sign, as far as this grid "
                        "can tell; the model of surface tension does not hold beyond that"},
    TOO_STEEP = {"blow-up", "unresolved",
                 "the initial condition is too steep for the grid to resolve; try more "
                 "wavenumbers, as with --modes"},
    BROKEN_UP = {"blow-up", "unresolved",
                 "the sheet has broken up on the scale of the grid; with surface tension that "
                 "need not be a singularity, so try more wavenumbers, as with --modes"},
    STALLED = {"blow-up", "stalled",
               "the motion has become too fast for the time steps to follow, for a reason that "
               "its shape does not show",
               .unexplained = true};

static bool loses_strength(const struct shape_watch *w, const struct physics *physics,
                           bool broken) {
    const bool sudden = w->t - w->t_unstretched < SHORT_TIME;
    return physics->changes_strength &&
           w->polygon.longest_side > (broken || sudden ? SUSPECT_STRETCH : CONCLUSIVE_STRETCH);
}

/* The largest coefficient of the wavenumbers last − width + 1 … last. */
static struct mag band(const struct mat *state, size_t last, size_t width) {
    const struct mat part = mat_view(state, 0, PER_MODE * (last + 1 - width), 1, PER_MODE * width);
    return mat_weighted_max(&part, NULL);
}

static size_t band_width(size_t modes) {
    return (modes + BANDS - 1) / BANDS;
}

/* Whether the wavenumbers up to `top` end in a tail that is steep enough to matter. */
static bool tail_is_steep(const struct mat *zeta, size_t top) {
    return mag_lt(mag_scale(mat_weighted_max(zeta, NULL), RESOLVED),
                  mag_scale(band(zeta, top, band_width(top)), (double)top));
}

/* Whether, of the wavenumbers up to `top`, a band in the upper half is `factor` times a lower one.
 * A band spans at least the leading wavenumber, because a symmetric sheet has only the multiples of
 * that. */
static bool spectrum_rises(const struct shape_watch *w, const struct mat *zeta, size_t top,
                           double factor) {
    const size_t width = w->leading > band_width(top) ? w->leading : band_width(top);
    struct mag peak = MAG_ZERO;
    for (size_t last = top; last >= w->leading + width; last -= width) {
        const struct mag size = band(zeta, last, width);
        if (mag_lt(mag_scale(size, factor), peak))
            return true;
        if (2 * last > top)
            mag_raise(&peak, size);
    }
    return false;
}

/* The highest wavenumber that the rounding of a given initial condition can have reached. Fewer
 * points than the grid has leave the top wavenumbers empty. */
static size_t top_of_rounding(const struct shape_watch *w, const struct mat *initial,
                              const struct sheet *s) {
    const size_t modes = s->system.modes;
    if (s->resumed)
        return s->system.x0.rows > 0 || s->began_with_points ? modes : 0;
    size_t top = modes;
    while (s->began_with_points && top > 1 &&
           mag_le(band(initial, top, 1), mag_mul_2exp(s->point_rounding, -EMPTY_BITS)))
        top--;
    if (s->began_with_points && mag_le(band(initial, top, 1), s->point_rounding))
        return top;
    const struct mat upper =
        mat_view(initial, 0, PER_MODE * (modes / 2 + 1), 1, PER_MODE * (modes - modes / 2));
    const bool deliberate = spectrum_rises(w, initial, modes, DELIBERATE) &&
                            mag_lt(mag_scale(mat_weighted_max(initial, NULL), RESOLVED),
                                   mag_scale(mat_weighted_max(&upper, NULL), (double)modes));
    return (s->system.x0.rows > 0 || s->began_with_points) && !deliberate ? modes : 0;
}

void shape_watch_init(struct shape_watch *w, const struct feedback_loop *loop) {
    const struct mat initial = mat_view(&loop->initial, 0, 0, 1, loop->at.plant);
    *w = (struct shape_watch){
        .polygon = {.shortest_side = 1}, .leading = 1, .t_unstretched = -INFINITY};
    struct mag largest = MAG_ZERO;
    for (size_t n = 1; n < loop->at.plant / PER_MODE; n++)
        if (mag_lt(largest, band(&initial, n, 1))) {
            largest = band(&initial, n, 1);
            w->leading = n;
        }
    w->rough_top = top_of_rounding(w, &initial, sheet_of(loop));
}

static void review_spectrum(struct shape_watch *w, size_t modes, const struct mat *zeta,
                            const struct mat *error, double t) {
    const size_t width = band_width(modes);
    const struct mag tail = band(zeta, modes, width), whole = mat_weighted_max(zeta, NULL);
    w->unresolved =
        mag_lt(mag_scale(whole, RESOLVED), tail) && mag_lt(band(error, modes, width), tail);
    /* What the grid loses comes from products of the tail with the rest, so it is smaller by the
     * slope. A gentle sheet moves as its linear part does, which any grid has exactly. */
    const struct mag lost = mag_scale(tail, fmin(1, w->polygon.steepest / STEEP));
    if (w->unresolved && mag_lt(mag_scale(whole, RESOLVED), lost) && !*w->warning)
        snprintf(w->warning, sizeof w->warning,
                 "from t = %.4g the top wavenumbers are large: the grid no longer resolves the "
                 "sheet",
                 t);
    /* Only a tail that is steep enough to matter counts, and only while it lasts. */
    w->rises = w->rough_top > 0 && tail_is_steep(zeta, w->rough_top) &&
               (w->rises || spectrum_rises(w, zeta, w->rough_top, RISING));
}

void shape_review(struct ending *ending, struct shape_watch *w, struct velocity *v,
                  const struct mat *actuators, const struct mat *zeta, const struct mat *error,
                  double t) {
    if (mag_lt(MAG_ONE, velocity_excursion(v, zeta)))
        *ending = UNBOUNDED;
    w->polygon = polygon_inspect(&v->grid.values);
    review_spectrum(w, v->grid.how.modes, zeta, error, t);
    w->t = t;
    w->t_unstretched = w->polygon.longest_side < ORDINARY_STRETCH ? t : w->t_unstretched;
    const bool folded = physics_self_induction(&v->physics)->singular_at_fold && w->polygon.folded;
    if (folded && !ending->outcome)
        *ending = t == 0 ? TOO_STEEP : v->physics.changes_strength ? BROKEN_UP : SINGULAR;
    if (w->unresolved && loses_strength(w, &v->physics, folded))
        *ending = WITHOUT_STRENGTH;
    if (ending->outcome && w->rises)
        *ending = ROUGH;
    if (actuators->rows == 0)
        return;
    grid_set(&v->grid, zeta);
    const size_t reached = polygon_reaches(actuators, &v->grid.values);
    if (reached < actuators->rows) {
        *ending = (struct ending){"blow-up", "actuator"};
        snprintf(ending->reason, REASON_SIZE, "the sheet has reached actuator %zu", reached + 1);
    }
}

void shape_end_in_collapse(struct ending *ending, const struct shape_watch *w,
                           const struct physics *physics, bool racing) {
    const bool crowded =
        physics_self_induction(physics)->singular_at_fold && w->polygon.shortest_side < CROWDED;
    if (w->rises)
        *ending = ROUGH;
    else if (loses_strength(w, physics, true))
        *ending = WITHOUT_STRENGTH;
    else if (physics->changes_strength) /* surface tension prevents the singularity */
        *ending = !w->unresolved ? STALLED : w->t == 0 ? TOO_STEEP : BROKEN_UP;
    else
        *ending = racing || crowded ? SINGULAR : STALLED;
}
