/* The tests that end a nonlinear run. */
#include "plants/sheet/run/shape.h"

/* The spectrum is judged in this many bands of wavenumbers, the last of which is its tail. */
enum { BANDS = 8 };

/* A coefficient this far below the rounding of the points has received none of it. */
enum { EMPTY_BITS = 30 };

/* The largest tail, against the whole, of a sheet that the grid still resolves. */
static const double RESOLVED = 1e-3;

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
 * STRONG to WEAK within a short time, or is past WEAK as the run breaks down, or reaches WEAKEST.
 */
static const double STRONG = 3, WEAK = 4, WEAKEST = 10, SHORT_TIME = 0.5;

static bool loses_strength(const struct shape_watch *w, const struct dynamics *d, bool broken) {
    const bool sudden = w->t - w->t_strong < SHORT_TIME;
    return physics_changes_strength(&d->velocity.physics) &&
           w->polygon.longest_side > (broken || sudden ? WEAK : WEAKEST);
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
                              const struct scenario *s) {
    const size_t modes = s->system.modes;
    if (s->given.digits.claimed > 0) /* the run is resumed */
        return s->system.x0.rows > 0 || s->given.began_with_points ? modes : 0;
    size_t top = modes;
    while (s->given.from_points && top > 1 &&
           mag_le(band(initial, top, 1), mag_mul_2exp(s->given.rounding, -EMPTY_BITS)))
        top--;
    if (s->given.from_points && mag_le(band(initial, top, 1), s->given.rounding))
        return top;
    const struct mat upper =
        mat_view(initial, 0, PER_MODE * (modes / 2 + 1), 1, PER_MODE * (modes - modes / 2));
    const bool deliberate = spectrum_rises(w, initial, modes, DELIBERATE) &&
                            mag_lt(mag_scale(mat_weighted_max(initial, NULL), RESOLVED),
                                   mag_scale(mat_weighted_max(&upper, NULL), (double)modes));
    return (s->system.x0.rows > 0 || s->given.from_points) && !deliberate ? modes : 0;
}

void shape_watch_init(struct shape_watch *w, const struct feedback_loop *loop,
                      const struct scenario *s) {
    const struct mat initial = mat_view(&loop->initial, 0, 0, 1, loop->sheet_size);
    *w = (struct shape_watch){.polygon = {.shortest_side = 1}, .leading = 1, .t_strong = -INFINITY};
    struct mag largest = MAG_ZERO;
    for (size_t n = 1; n < loop->sheet_size / PER_MODE; n++)
        if (mag_lt(largest, band(&initial, n, 1))) {
            largest = band(&initial, n, 1);
            w->leading = n;
        }
    w->rough_top = top_of_rounding(w, &initial, s);
}

static void review_spectrum(struct shape_watch *w, struct trajectory *run, const struct scenario *s,
                            const struct mat *zeta, const struct mat *error, double t) {
    const size_t modes = s->system.modes, width = band_width(modes);
    const struct mag tail = band(zeta, modes, width), whole = mat_weighted_max(zeta, NULL);
    w->unresolved =
        mag_lt(mag_scale(whole, RESOLVED), tail) && mag_lt(band(error, modes, width), tail);
    if (w->unresolved)
        run->t_unresolved = fmin(run->t_unresolved, t);
    /* Only a tail that is steep enough to matter counts, and only while it lasts. */
    w->rises = w->rough_top > 0 && tail_is_steep(zeta, w->rough_top) &&
               (w->rises || spectrum_rises(w, zeta, w->rough_top, RISING));
}

void shape_review(struct shape_watch *w, struct trajectory *run, struct dynamics *d,
                  const struct mat *state, const struct mat *error, double t) {
    struct velocity *v = &d->velocity;
    const struct mat zeta = mat_view(state, 0, 0, 1, run->loop.sheet_size);
    review_spectrum(w, run, d->scenario, &zeta, error, t);
    if (mag_lt(MAG_ONE, velocity_excursion(v, &zeta)))
        run->ending = ENDED_UNBOUNDED;
    w->polygon = polygon_inspect(&v->grid.values);
    const size_t live = live_has_dormant(&d->live) ? d->live.modes : d->scenario->system.modes;
    d->nonlinear_rate = physics_nonlinear_rate(&v->physics, live, w->polygon.steepest);
    w->t = t;
    w->t_strong = w->polygon.longest_side < STRONG ? t : w->t_strong;
    const bool folded = physics_self_induction(&v->physics)->singular_at_fold && w->polygon.folded;
    if (folded && run->ending == ENDED_ON_TIME)
        run->ending =
            physics_changes_strength(&v->physics) || t == 0 ? ENDED_UNRESOLVED : ENDED_SINGULAR;
    if (w->unresolved && loses_strength(w, d, folded))
        run->ending = ENDED_WITHOUT_STRENGTH;
    if (run->ending != ENDED_ON_TIME && w->rises)
        run->ending = ENDED_FROM_ROUGHNESS;
    if (actuation_has_terms(&d->actuators)) {
        const struct mat *actuators = &run->loop.actuation.positions;
        grid_set(&v->grid, &zeta);
        run->actuator_reached = polygon_reaches(actuators, &v->grid.values);
        if (run->actuator_reached < actuators->rows)
            run->ending = ENDED_AT_ACTUATOR;
    }
}

enum ending shape_ending_of_collapse(const struct shape_watch *w, const struct dynamics *d,
                                     bool racing) {
    const bool sharp = physics_self_induction(&d->velocity.physics)->singular_at_fold;
    if (w->rises)
        return ENDED_FROM_ROUGHNESS;
    if (loses_strength(w, d, true))
        return ENDED_WITHOUT_STRENGTH;
    /* Surface tension prevents the singularity of the sharp sheet. */
    if (physics_changes_strength(&d->velocity.physics))
        return w->unresolved ? ENDED_UNRESOLVED : ENDED_STALLED;
    return racing || (sharp && w->polygon.shortest_side < CROWDED) ? ENDED_SINGULAR : ENDED_STALLED;
}
