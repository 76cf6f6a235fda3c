/* Rebuilds the state of the loop from the blocks of its last sample. */
#include "plants/sheet/results/resume.h"

#include "plants/sheet/model/coordinates.h"
#include "sim/jumps.h"
#include "sim/run_blocks.h"

/* Sets one part of the state from row i. The new grid may be finer, and then the old Nyquist mode
 * stands for two wavenumbers. */
static void restore(struct mat part, const struct mat *states, const struct mat *rest, size_t i) {
    const size_t modes = states->cols / PER_WAVENUMBER;
    struct ballmat from_states;
    coordinates_from_states(&from_states, modes, part.prec);
    struct mat old = mat_view(&part, 0, 0, 1, from_states.rows);
    struct mat nyquist = mat_view(&old, 0, old.cols - PER_MODE, 1, PER_MODE);
    saved_run_coefficients(&old, &from_states, states, rest, i);
    if (part.cols > old.cols)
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

static void init_radius(struct resumption *given, const struct saved_run *earlier,
                        const struct layout *at, size_t damped) {
    const bool estimated = earlier->simulated && !mag_is_zero(earlier->energy_error.about);
    const struct mag of_steps =
        estimated ? mag_min(earlier->state_error.about, mag_scale(earlier->energy_error.about, 0.5))
                  : earlier->state_error.about;
    const struct mag of_printing = digits_error(earlier->goal.input.carried + GUARD_DIGITS + 1);
    mat_init(&given->radius, 1, at->size, given->state.prec);
    for (size_t first = 0; first < at->size; first += first ? at->part : at->plant) {
        const struct mat part = layout_part(at, &given->state, first);
        struct mat radius = layout_part(at, &given->radius, first);
        set_radius_of_part(&radius, &part, damped, of_steps, of_printing);
    }
}

/* Under a longer delay than before, the sample in force stands for those that are missing. */
static void restore_samples(struct mat *state, const struct layout *at, const struct controller *c,
                            const struct saved_run *earlier, double t) {
    struct mat held = layout_part(at, state, at->held);
    restore(held, &earlier->held, &earlier->held_rest, earlier->held.rows - 1);
    for (size_t age = 0; at->queue && age <= (size_t)c->delay; age++) {
        struct mat queued = layout_part(at, state, jumps_queued(at, c, t, age));
        if (age < earlier->pending.rows)
            restore(queued, &earlier->pending, &earlier->pending_rest, age);
        else
            mat_set(&queued, &held);
    }
}

bool resume_sheet(struct run_options *o, struct controller *c, struct sheet *s,
                  const struct saved_run *earlier, bool own_control_from, struct error *err) {
    const struct layout at = layout_of(&s->plant, c);
    const struct mat none = {0};
    struct mat *state = &o->earlier.state;
    if (earlier->x.rows == 0)
        return FAIL_INPUT(err, "--resume: the block X has no rows");
    const size_t last = earlier->x.rows - 1;
    if (s->system.modes < earlier->system.modes)
        return FAIL_INPUT(err, "--resume: the run has %zu wavenumbers, so --modes cannot be %zu",
                          earlier->system.modes, s->system.modes);
    if (saved_run_seen(earlier)->cols / PER_WAVENUMBER > coordinates_modes(at.part) && at.seen)
        return FAIL_INPUT(err, "--resume: the run's controller has more states than this one");
    if (!resume_clock(o, c, &earlier->controller, mat_get_d(&earlier->t, last, 0), own_control_from,
                      earlier->held.rows > 0, err))
        return false;
    mat_init(state, 1, at.size, loop_prec(&s->plant, c, earlier->x.prec));
    restore(layout_part(&at, state, 0), &earlier->x, &earlier->rest, last);
    if (at.estimate && earlier->estimate.rows > 0)
        restore(layout_part(&at, state, at.estimate), &earlier->estimate, &none, last);
    if (at.held && earlier->held.rows > 0 && c->control_from == earlier->controller.control_from)
        restore_samples(state, &at, c, earlier, o->t_start);

    o->earlier.digits = earlier->goal.input;
    o->earlier.intensity_error = earlier->intensity_error;
    s->resumed = true;
    s->began_with_points = earlier->from_points;
    const bool stays_controlled = saved_run_is_controlled(earlier, last) &&
                                  c->feedback != FEEDBACK_NONE && c->control_from <= o->t_start;
    if (earlier->goal.input.claimed > 0)
        init_radius(&o->earlier, earlier, &at, stays_controlled ? PER_MODE + c->k.cols : 0);
    return true;
}
