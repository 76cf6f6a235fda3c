/* The tests that end a nonlinear run. */
#include "sheet/run/shape.h"

/* The spectrum is judged in this many bands of wavenumbers, the last of which is its tail. */
enum { BANDS = 8 };

/* The largest tail, against the whole, of a sheet that the grid still resolves. */
static const double RESOLVED = 1e-3;

/* On its way to a singularity the spectrum falls like n^−5/2, and aliasing lifts its tail less than
 * twofold. A tail that stands this far above a lower band has another origin. */
static const double RISING = 4;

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

void shape_watch_init(struct shape_watch *w, const struct feedback_loop *loop) {
    *w = (struct shape_watch){.polygon = {.shortest_side = 1}, .leading = 1, .t_strong = -INFINITY};
    struct mag largest = MAG_ZERO;
    for (size_t n = 1; n < loop->sheet_size / PER_MODE; n++)
        if (mag_lt(largest, band(&loop->initial, n, 1))) {
            largest = band(&loop->initial, n, 1);
            w->leading = n;
        }
}

/* Whether a band in the upper half stands far above a lower one. A band spans at least the leading
 * wavenumber, because a symmetric sheet has only the multiples of that. */
static bool spectrum_rises(const struct shape_watch *w, const struct mat *zeta, size_t modes,
                           size_t width) {
    struct mag peak = MAG_ZERO;
    width = w->leading > width ? w->leading : width;
    for (size_t last = modes; last >= w->leading + width; last -= width) {
        const struct mag size = band(zeta, last, width);
        if (mag_lt(mag_scale(size, RISING), peak))
            return true;
        if (2 * last > modes)
            mag_raise(&peak, size);
    }
    return false;
}

static void review_spectrum(struct shape_watch *w, struct trajectory *run, const struct scenario *s,
                            const struct mat *zeta, const struct mat *error, double t) {
    const size_t modes = s->system.modes, width = (modes + BANDS - 1) / BANDS;
    const struct mag tail = band(zeta, modes, width), whole = mat_weighted_max(zeta, NULL);
    w->unresolved =
        mag_lt(mag_scale(whole, RESOLVED), tail) && mag_lt(band(error, modes, width), tail);
    if (w->unresolved)
        run->t_unresolved = fmin(run->t_unresolved, t);
    /* Only a tail that is steep enough to matter counts, and only while it lasts. */
    const bool steep = mag_lt(mag_scale(whole, RESOLVED), mag_scale(tail, (double)modes));
    w->rises = (s->system.x0.rows > 0 || s->given.from_points) && steep &&
               (w->rises || spectrum_rises(w, zeta, modes, width));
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
        run->ending = physics_changes_strength(&v->physics) ? ENDED_UNRESOLVED : ENDED_SINGULAR;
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
