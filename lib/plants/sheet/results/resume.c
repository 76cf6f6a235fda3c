/* Rebuilds the state of the loop from the blocks of its last sample. */
#include "plants/sheet/results/resume.h"

#include "base/report.h"
#include "io/stream/get.h"
#include "plants/sheet/loop/layout.h"
#include "plants/sheet/model/coordinates.h"

/* Times are written with 15 digits. A run shorter than this share of its time would lose its own.
 */
static const double SHORTEST_SHARE = 1e-7;

/* Sets one part of the state. The new grid may be finer, and then the old Nyquist mode stands for
 * two wavenumbers. */
static void restore(struct scenario *s, size_t first, const struct saved_run *earlier,
                    const struct mat *states, const struct mat *rest) {
    struct ballmat from_states;
    coordinates_from_states(&from_states, earlier->system.modes, s->given.state.prec);
    struct mat part = mat_view(&s->given.state, 0, first, 1, from_states.rows);
    struct mat nyquist = mat_view(&part, 0, part.cols - PER_MODE, 1, PER_MODE);
    saved_run_coefficients(&part, &from_states, states, rest, states->rows - 1);
    if (s->system.modes > earlier->system.modes)
        mat_scale(&nyquist, 0.5);
    ballmat_clear(&from_states);
}

/* The errors of the steps are relative to the whole of x or of y, so a small coefficient may be
 * wrong by all of its size, and it may grow faster than the large ones. But since the spectrum
 * falls, no error exceeds the largest coefficient from its wavenumber on. The first `damped`
 * coefficients are under control, which damps their errors and makes the steps respect each. */
static void set_radius_of_part(struct mat *radius, const struct mat *part, size_t damped,
                               struct mag of_steps, struct mag of_printing) {
    struct mag size[2] = {MAG_ZERO, MAG_ZERO}, envelope[2] = {MAG_ZERO, MAG_ZERO}; /* x, y */
    for (size_t k = 0; k < part->cols; k++)
        mag_raise(&size[k % PER_MODE >= Y_RE], mat_magnitude(part, 0, k));
    for (size_t k = part->cols; k-- > 0;) {
        const bool is_y = k % PER_MODE >= Y_RE;
        const struct mag entry = mat_magnitude(part, 0, k);
        mag_raise(&envelope[is_y], entry);
        const struct mag error = mag_mul(k < damped ? entry : size[is_y], of_steps);
        mag_to_mpfr(radius->m + k, 1,
                    mag_add(mag_min(error, envelope[is_y]), mag_mul(entry, of_printing)));
    }
}

static void init_radius(struct scenario *s, const struct saved_run *earlier,
                        const struct layout *at) {
    struct given_state *given = &s->given;
    const bool stays_controlled = saved_run_is_controlled(earlier, earlier->t.rows - 1) &&
                                  s->feedback != FEEDBACK_NONE && s->control_from <= s->t_start;
    const size_t damped = stays_controlled ? PER_MODE * (s->system.design_modes + 1) : 0;
    const bool estimated = earlier->simulated && !mag_is_zero(earlier->energy_error.about);
    const struct mag of_steps =
        estimated ? mag_min(earlier->state_error.about, mag_scale(earlier->energy_error.about, 0.5))
                  : earlier->state_error.about;
    const struct mag of_printing = digits_error(earlier->goal.input.carried + GUARD_DIGITS + 1);
    mat_init(&given->radius, 1, at->size, given->state.prec);
    for (size_t first = 0; first < at->size; first += at->part) {
        const struct mat part = layout_part(at, &given->state, first);
        struct mat radius = layout_part(at, &given->radius, first);
        set_radius_of_part(&radius, &part, damped, of_steps, of_printing);
    }
}

bool resume_check(const struct stream *stream, struct error *err) {
    if (!stream_peek(stream, "X"))
        return FAIL_INPUT(err, "--resume: there is no run to resume, since the input has no block "
                               "X; leave the option out to begin one");
    if (block_is_string(stream_peek(stream, "outcome"), "blow-up"))
        report_note(
            "the earlier run ended in a blow-up, so with the same equations and grid this one will "
            "end there too; to go on from before it, repeat it with a shorter --time");
    return true;
}

bool resume_scenario(struct scenario *s, const struct saved_run *earlier, bool own_control_from,
                     struct error *err) {
    const struct layout at = layout_of(s);
    const struct mat none = {0};
    if (earlier->x.rows == 0)
        return FAIL_INPUT(err, "--resume: the block X has no rows");
    const double t = mat_get_d(&earlier->t, earlier->t.rows - 1, 0);
    if (s->system.modes < earlier->system.modes)
        return FAIL_INPUT(err, "--resume: the run has %zu wavenumbers, so --modes cannot be %zu",
                          earlier->system.modes, s->system.modes);
    if (!(t >= 0 && s->time >= SHORTEST_SHARE * t))
        return FAIL_INPUT(err,
                          "--resume: the run stands at t = %g, so it cannot go on for --time %g", t,
                          s->time);
    mat_init(&s->given.state, 1, at.size, sheet_system_prec(&s->system, earlier->x.prec));
    restore(s, 0, earlier, &earlier->x, &earlier->rest);
    if (at.estimate && earlier->estimate.rows > 0)
        restore(s, at.estimate, earlier, &earlier->estimate, &none);

    /* A held control goes on with its sample and its clock, or else takes its first sample now. */
    const bool was_on = earlier->feedback != FEEDBACK_NONE;
    if (!own_control_from)
        s->control_from = was_on ? earlier->control_from : t;
    if (at.held && earlier->held.rows > 0 && s->control_from == earlier->control_from)
        restore(s, at.held, earlier, &earlier->held, &earlier->held_rest);
    else if (at.held)
        s->control_from = fmax(s->control_from, t);
    if (s->feedback == FEEDBACK_NONE)
        s->control_from = 0;

    s->given.digits = earlier->goal.input;
    s->given.intensity_error = earlier->intensity_error;
    s->given.began_with_points = earlier->from_points;
    s->t_start = t;
    s->time += t;
    if (earlier->goal.input.claimed > 0)
        init_radius(s, earlier, &at);
    return true;
}
